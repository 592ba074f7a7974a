// The desk rehearsal as four processes on Mosquitto: the twin as aircraft and LiDAR, tracker, bridge and pilot.

import { filter, firstValueFrom } from "rxjs";
import { expect, onTestFinished, test } from "vitest";
import { mqttNetwork } from "../../app/mqtt/client.ts";
import { distance } from "../../core/math/frames.ts";
import { messagesOn } from "../../core/protocol/bus/bus.ts";
import { readFlightLog } from "../../report/recorder/read-log.ts";
import { PRESETS } from "../../scenarios/presets.ts";
import { folderWith } from "../folder.js";
import { onceover, startOnceover } from "../onceover.js";
import { freeUdpUrl, planAndClear, resultOf, YARD_LIDAR, yardFolder } from "../yard.js";
import { freeUrl, startMosquitto } from "./mosquitto.js";
import { RACES_SOCKETS } from "./retry.js";

async function startRehearsal(folder, vehicle) {
  const [brokerUrl, link, lidar] = [await freeUrl(), await freeUdpUrl(), await freeUdpUrl()];
  const broker = { child: await startMosquitto(brokerUrl) };
  const part = (command, ...flags) =>
    startOnceover([command, "mission.json", "--broker", brokerUrl, "--json", ...flags], folder);
  const tracker = part("tracker", "--source", lidar);
  await tracker.says(/listens/);
  const sim = part("sim", "--vehicle", vehicle, "--link", link, "--lidar-to", lidar, "--speed", "1000");
  const bridge = part("bridge", "--vehicle", vehicle, "--link", link, "--clock", "aircraft", "--wait", "300", "--arm");
  await bridge.says(/arms as soon as a pilot asks/);
  const bus = await mqttNetwork(brokerUrl, "uav")(["vehicle/state", "vehicle/notice"]);
  onTestFinished(() => bus.close());
  const pilot = part("fly", "--vehicle", "remote", "--out", "rehearsal");
  const state = (test) => firstValueFrom(messagesOn(bus, "vehicle/state").pipe(filter(test)));
  return { broker, tracker, sim, bridge, pilot, bus, state };
}

test("uav-flight in rehearsal is within a point of the direct flight", {
  ...RACES_SOCKETS,
  timeout: 1_800_000,
}, async () => {
  const path = folderWith();
  await planAndClear("uav-flight", path());
  const direct = await resultOf(onceover(["fly", "mission.json", "--json"], path()));
  const { sim, bridge, pilot, bus } = await startRehearsal(path(), "px4");
  messagesOn(bus, "vehicle/notice").subscribe(({ text }) => /resume/.test(text) && pilot.child.stdin.write("resume\n"));
  const { stdout, stderr } = await pilot.ended;
  const rehearsed = JSON.parse(stdout);
  console.log(stderr.match(/^At .*/gm) ?? "No failsafe acted.");
  expect(rehearsed.flown).toMatchObject({ completed: true, collisions: 0 });
  expect(rehearsed.flown.minClearanceM).toBeGreaterThan(0.55);
  console.table({ direct: direct.flown, rehearsed: rehearsed.flown }, [
    "coveragePct",
    "ofInspectablePct",
    "minClearanceM",
    "trackingRmsM",
    "durationS",
  ]);
  expect(Math.abs(rehearsed.flown.coveragePct - direct.flown.coveragePct)).toBeLessThan(1);
  expect(await resultOf(sim.ended)).toMatchObject({ collisions: 0, armed: false });
  expect(await resultOf(bridge.ended)).toEqual({ armed: true, mode: "grounded" });
});

test.for([
  { victim: "pilot", vehicle: "ardupilot", reaction: /Holding: the pilot's setpoints stopped/ },
  { victim: "tracker", vehicle: "px4", reaction: /Holding: the tracker gives no fix/ },
  {
    victim: "broker",
    vehicle: "rosettadrone",
    reaction: /Holding: the (broker was lost|pilot's setpoints stopped|tracker gives no fix)/,
  },
  {
    victim: "broker",
    vehicle: "px4",
    reaction: /Holding: the (broker was lost|pilot's setpoints stopped|tracker gives no fix)/,
  },
])(
  "killing the $victim over a $vehicle aircraft ends in a hold, then a landing",
  RACES_SOCKETS,
  async ({ victim, vehicle, reaction }) => {
    // Only the walls, since over the roof the aircraft would be at the very edge of the station's fan.
    const targets = [{ min: [3, -2, 0], max: [7, 2, 2] }];
    // RosettaDrone's gimbal needs time between photos.
    const cameras = PRESETS.x500.cameras.map((camera) => ({ ...camera, minIntervalS: 2.5 }));
    const path = yardFolder({ positioning: YARD_LIDAR, targets, ...(vehicle === "rosettadrone" && { cameras }) });
    await planAndClear("yard.json", path());
    const parts = await startRehearsal(path(), vehicle);
    const moving = ({ mode, positionM, velocityMps }) =>
      mode === "following" && Math.hypot(...velocityMps) > 0.6 && distance(positionM, [0, 0, 0]) > 3;
    await parts.state(moving);
    parts[victim].child.kill("SIGKILL");

    await parts.bridge.says(reaction);
    await parts.bridge.says(/Landing: /);
    expect(await resultOf(parts.bridge.ended)).toEqual({ armed: true, mode: "grounded" });
    parts.sim.child.kill("SIGINT");
    const { collisions, armed, positionM } = await resultOf(parts.sim.ended);
    expect({ collisions, armed }).toEqual({ collisions: 0, armed: false });
    expect(positionM[2]).toBeLessThan(0.3);
    if (victim === "pilot") expect((await readFlightLog(path("rehearsal/unfinished-flight.mcap"))).cutOff).toBe(true);
  },
);
