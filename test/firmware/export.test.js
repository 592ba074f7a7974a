// Real firmware flies an exported mission with no bridge, and is paused and resumed on the way.
import { readFileSync } from "node:fs";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFailed, onTestFinished, test } from "vitest";
import { openMission } from "../../app/open-scene.ts";
import { COMMAND } from "../../core/protocol/mavlink/constants.ts";
import { openLink, openUdpSocket } from "../../core/protocol/mavlink/link.ts";
import { parseLinkAddress } from "../../core/protocol/mavlink/link-address.ts";
import { TICK_S } from "../../core/schema/messages.ts";
import { ITEM } from "../../formats/missions/mavlink-items.ts";
import { parsePlan } from "../../formats/missions/qgc-plan.ts";
import { HilAircraft } from "../../sim/mavlink/hil.ts";
import { onceover } from "../onceover.js";
import { resultOf } from "../yard.js";
import { AUTOPILOTS, PORTS, startFirmware } from "./autopilots.js";
import { GroundStation } from "./ground-station.js";
import { clearedYard, levelM, report, Track } from "./site.js";

const MISSION_START = 300;
/** Time for the estimator to settle on its satellites. */
const BOOT_S = 45;
/** An untuned position loop overshoots its speed a little, as an estimate. */
const OVERSHOOT = 1.25;

/** With no bridge to keep in step with, the twin runs in this process, as fast as the firmware answers. */
async function startTwin({ vehicle, hil }, { mission, scene }, flight) {
  const payloadLink = await openLink(parseLinkAddress(`udp://127.0.0.1:${PORTS.cameras}`));
  const address = { ...parseLinkAddress(hil), listens: true };
  const link = vehicle === "px4" ? await openLink(address) : undefined;
  const servoSocket = link ? undefined : await openUdpSocket(address);
  const aircraft = await HilAircraft.create(mission, scene, { seed: mission.seed, link, payloadLink, servoSocket });
  let stopped = false;
  const run = async () => {
    for (let step = 1; !stopped && !aircraft.collision; step++) {
      flight.photos.push(...(await aircraft.advance()));
      if (step % Math.round(TICK_S / aircraft.stepS) === 0) flight.track.add(aircraft.truth(), flight.station);
      await (flight.station ? setImmediate() : sleep(1));
    }
    flight.track.added.error(new Error(`The aircraft crashed: ${JSON.stringify(aircraft.collision)}`));
  };
  const running = run();
  onTestFinished(async () => {
    stopped = true;
    await running;
    for (const open of [link, payloadLink, servoSocket]) open?.close();
    aircraft.free();
  });
}

/** Each "NAME to VALUE" of the export's advice. A name that this release lacks is ignored by the firmware. */
const advisedIn = (texts) =>
  Object.fromEntries(
    [...texts.join(" ").matchAll(/\b([A-Z]+_[A-Z_]+) to (\d+(?:\.\d+)?)/g)].map(([, name, value]) => [name, value]),
  );

function peaksOf(points) {
  const peak = (speedOf) => Math.max(...points.map(({ velocityMps }) => speedOf(velocityMps)));
  return {
    levelMps: peak((velocityMps) => levelM(velocityMps)),
    upMps: peak(([, , up]) => up),
    downMps: peak(([, , up]) => -up),
  };
}

async function flyPaused(autopilot, advised) {
  const path = await clearedYard("distant");
  const { title, vehicle } = autopilot;
  const exported = await resultOf(onceover(["export", "mission.json", "--autopilot", vehicle, "--json"], path()));
  const { items, home } = parsePlan(readFileSync(path(exported.files[0].path), "utf8"));
  // ArduCopter keeps item 0 for home.
  const homeItem = { command: ITEM.waypoint, frame: 0, params: [0, 0, 0, 0, ...Object.values(home)] };
  const uploaded = vehicle === "px4" ? items : [homeItem, ...items];
  const site = await openMission(path("mission.json"));
  const flight = { track: new Track(), photos: [] };
  const { track } = flight;
  await startTwin(autopilot, site, flight);
  const advice = advisedIn([...exported.settings, ...(advised ? exported.dangers : [])]);
  const firmware = startFirmware(autopilot, false, advice);
  onTestFailed(() => console.log(firmware.output.stdout.slice(-3000), flight.station?.texts.join("\n"), track.now));
  const station = await GroundStation.connect(autopilot);
  flight.station = station;
  station.sendHeartbeats();
  await track.until(({ timeS }) => timeS > BOOT_S);
  await station.upload(uploaded);
  await station.setMode(vehicle === "px4" ? "mission" : "guided");
  await station.command(COMMAND.arm, 1);
  await station.command(MISSION_START);
  const start = await track.until(({ positionM }) => positionM[2] > 0.3);

  // Halfway along the long leg home, so that there is room to gain speed after the pause, onwards or back.
  const legs = uploaded
    .map((item, seq) => ({ ...item, seq }))
    .filter(({ command, seq }) => seq > 0 && command === ITEM.waypoint);
  const lengthsM = legs.map(({ params: [, , , , lat, lon] }, at) => {
    const [lastLat, lastLon] = legs[Math.max(0, at - 1)].params.slice(4);
    return 111_000 * Math.hypot(lat - lastLat, (lon - lastLon) * Math.cos((lat * Math.PI) / 180));
  });
  const longest = lengthsM.findLastIndex((lengthM) => lengthM > Math.max(...lengthsM) / 2);
  const [legM, { seq }] = [lengthsM[longest], legs[longest]];
  const inLeg = () => station.latest.MISSION_CURRENT.seq === seq;
  await track.until(({ velocityMps }) => inLeg() && levelM(velocityMps) > 0.4);
  await track.after(legM / 2 / site.mission.scenario.vehicle.maxSpeedMps);
  await station.setMode(vehicle === "px4" ? "hold" : "brake");
  const paused = track.now;
  const resumed = await track.after(5);
  await station.setMode("mission");
  const arrived = await track.until(() => station.latest.MISSION_CURRENT.seq > seq);
  await track.until(({ armed }) => !armed);

  const figures = {
    plannedMps: site.mission.scenario.vehicle.maxSpeedMps,
    clearanceM: site.mission.scenario.inspection.clearanceM,
    legM,
    pausedMps: resumed.speedMps,
    before: peaksOf(track.between(start, paused)),
    resumedLeg: peaksOf(track.between(resumed, arrived)),
    later: peaksOf(track.between(arrived)),
    leastClearanceM: Math.min(...track.points.map(({ positionM }) => site.scene.surfaceDistanceM(positionM))),
    photos: flight.photos.filter(({ real }) => real.camera === site.mission.scenario.cameras[0].name).length,
    plannedPhotos: items.filter(({ command }) => command === ITEM.imageCapture).length,
    offHomeM: levelM(track.now.positionM, site.mission.scenario.home),
  };
  report(`${title}, paused export${advised ? ", set as advised" : ""}`, { ...figures, advice });
  return figures;
}

describe.each(AUTOPILOTS)("$title", (autopilot) => {
  test("keeps to the plan's speed after a pause, if it is set as the export says", async () => {
    const { plannedMps, before, resumedLeg, later, ...flown } = await flyPaused(autopilot, true);
    const fastestMps = Math.max(...[before, resumedLeg, later].flatMap(Object.values));
    expect(fastestMps).toBeLessThan(OVERSHOOT * plannedMps);
    expect(flown.leastClearanceM).toBeGreaterThan(flown.clearanceM);
    // PX4 resumes at the waypoint before. There it repeats the last trigger, and then takes that photo again.
    expect(flown.photos - flown.plannedPhotos).toBe({ px4: 2, ardupilot: 0 }[autopilot.vehicle]);
  });

  test("flies faster than the plan at its default speeds, as the export warns", async () => {
    const { plannedMps, before, resumedLeg, later } = await flyPaused(autopilot, false);
    expect(Math.max(...[before, resumedLeg, later].flatMap(Object.values))).toBeGreaterThan(OVERSHOOT * plannedMps);
  });
});
