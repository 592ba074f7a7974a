// What real firmware does when something goes wrong in mid-flight, by the twin's truth.
import { describe, expect, test } from "vitest";
import { decodeFrame } from "../../core/protocol/mavlink/codec.ts";
import { autopilotClimbM } from "../../core/protocol/mavlink/own-return.ts";
import { AUTOPILOTS, RETURN_HEIGHT_M } from "./autopilots.js";
import { levelM, ON_GROUND_M, report, startFlight } from "./site.js";

const ABOVE_EAVES_M = 3;
/** The bridge stops its estimates within 5 s of the order to land, and ArduCopter gives its position up 8 s later. */
const DISARMS_WITHIN_S = 20;
/** Pre-flight allows for a return that begins this much nearer home. */
const NEARER_M = 1;

/** In the inspection, well off the ground and under way. */
const underWay = ({ track, heard }, more = () => true) =>
  track.until(
    (point) =>
      heard["pilot/event"]?.state === "inspecting" && point.positionM[2] > 1.5 && point.speedMps > 0.6 && more(point),
  );

/** Waits until the aircraft stands disarmed, and says how it came down. */
async function landing({ track, heard }, from) {
  const touch = await track.until(({ positionM }) => positionM[2] < ON_GROUND_M);
  const rest = await track.until(({ armed }) => !armed);
  expect(heard["twin/collision"]).toBeUndefined();
  return {
    fromM: from.positionM,
    modesAfterS: track.modesSince(from),
    downAfterS: touch.timeS - from.timeS,
    disarmedAfterS: rest.timeS - from.timeS,
    driftM: track.farthestM(from, rest, levelM),
    sinkMps: Math.max(...track.between(from, touch).map(({ velocityMps }) => -velocityMps[2])),
  };
}

describe.each(AUTOPILOTS)("$title", (autopilot) => {
  const { title, vehicle } = autopilot;
  const steered = { px4: "offboard", ardupilot: "guided" }[vehicle];

  test("lands when the tracker is lost", async () => {
    const flight = await startFlight(autopilot, "tracker");
    const from = await underWay(flight, ({ positionM }) => positionM[2] > ABOVE_EAVES_M);
    flight.parts.tracker.child.kill("SIGKILL");
    const landed = await landing(flight, from);
    report(`${title}, lost tracker`, { ...landed, notices: flight.notices });
    expect(Object.keys(landed.modesAfterS)[0]).toBe(steered);
    expect(landed.disarmedAfterS - landed.downAfterS).toBeLessThan(DISARMS_WITHIN_S);
  });

  test("keeps its place for a while without fixes, and then comes down by itself", async () => {
    const flight = await startFlight(autopilot, "tracker", { withRadio: true });
    const { track, parts, radio, station } = flight;
    await underWay(flight);
    parts.bridge.child.stdin.write("pause\n");
    await track.until(({ speedMps }) => speedMps < 0.1);
    const from = await track.after(3);
    // The autopilot goes on hearing the bridge's heartbeat and its last setpoint, and nothing else.
    let setpoint;
    radio.passes = (bytes, way) => {
      const name = way === "up" && decodeFrame(bytes).name;
      if (name === "SET_POSITION_TARGET_LOCAL_NED") setpoint ??= bytes;
      return way === "down" || name === "HEARTBEAT";
    };
    station.tenTimesASecond(() => setpoint && radio.toAircraft(setpoint));
    const gaveUp = await track.until(({ mode }) => mode !== steered);
    const held = { heldS: gaveUp.timeS - from.timeS, heldWithinM: track.farthestM(from, gaveUp) };
    report(`${title}, no fixes`, held);
    const landed = await landing(flight, from);
    report(`${title}, no fixes`, { ...landed, texts: station.texts.slice(-8) });
  });

  test("lands by itself when the bridge is killed", async () => {
    const flight = await startFlight(autopilot, "tracker");
    const from = await underWay(flight);
    flight.parts.bridge.child.kill("SIGKILL");
    const landed = await landing(flight, from);
    report(`${title}, killed bridge`, { ...landed, texts: flight.station.texts.slice(-8) });
  });

  test("lands by itself when the link is lost, and the bridge leaves it so when the link is back", async () => {
    const flight = await startFlight(autopilot, "tracker", { realTime: true, withRadio: true });
    const from = await underWay(flight);
    flight.radio.passes = () => false;
    const landed = await landing(flight, from);
    flight.radio.passes = () => true;
    const end = await flight.track.after(2);
    report(`${title}, lost link`, { ...landed, notices: flight.notices });
    expect(end.armed).toBe(false);
    expect(flight.notices.at(-1)).toMatch(/disarmed while the link was lost/);
  });

  test("holds when the link is lost on satellites", async () => {
    const flight = await startFlight(autopilot, "satellites", { realTime: true, withRadio: true });
    const { track, radio, notices, heard } = flight;
    const from = await underWay(flight);
    radio.passes = () => false;
    const settled = await track.after(6);
    await track.after(7);
    radio.passes = () => true;
    const end = await track.after(3);
    const figures = {
      modesAfterS: track.modesSince(from),
      stoppedWithinM: track.farthestM(from),
      stillWithinM: track.farthestM(settled),
    };
    report(`${title}, lost link on satellites`, { ...figures, notices });
    expect(end).toMatchObject({ armed: true, mode: { px4: "hold", ardupilot: "brake" }[vehicle] });
    expect(heard["vehicle/state"].mode).toBe("manual");
  });

  test("is left to a person who takes over from another ground station", async () => {
    const flight = await startFlight(autopilot, "tracker");
    const { track, station, notices, heard } = flight;
    await track.until(({ positionM }) => positionM[2] > 0.8);
    station.centreSticks();
    await underWay(flight);
    await station.setMode("position");
    const from = await track.until(({ mode }) => mode === "position");
    await track.until(() => heard["vehicle/state"].mode === "manual");
    const noticedS = track.now.timeS - from.timeS;
    const settled = await track.after(4);
    await track.after(15);
    const figures = {
      noticedS,
      modesAfterS: track.modesSince(from),
      stoppedWithinM: track.farthestM(from),
      stillWithinM: track.farthestM(settled),
    };
    report(`${title}, take-over`, { ...figures, notices });
    expect(noticedS).toBeLessThan(0.5);
    expect(Object.keys(figures.modesAfterS)).toEqual(["position"]);
    expect(notices).toContainEqual(expect.stringMatching(/a person took over/));
    await station.setMode("land");
    await landing(flight, track.now);
  });

  test("returns from near home lower than its set height, but no lower than pre-flight checks", async () => {
    const flight = await startFlight(autopilot, "satellites");
    const { track, station, notices } = flight;
    await track.until(({ positionM }) => levelM(positionM) > 5.5);
    await station.setMode("return");
    const from = await track.until(({ mode }) => mode !== steered);
    const landed = await landing(flight, from);
    const distanceM = levelM(from.positionM);
    const across = track
      .between(from)
      .filter(({ positionM }) => levelM(positionM) > 1 && levelM(positionM) < distanceM - 1);
    const heightsM = across.map(({ positionM }) => positionM[2] - track.now.positionM[2]);
    const figures = {
      distanceM,
      leastM: autopilotClimbM(distanceM - NEARER_M),
      lowestM: Math.min(...heightsM),
      highestM: Math.max(...heightsM),
      offHomeM: levelM(track.now.positionM),
    };
    report(`${title}, return`, { ...figures, ...landed, notices });
    expect(figures.lowestM).toBeGreaterThan(figures.leastM);
    expect(figures.highestM).toBeLessThan(RETURN_HEIGHT_M);
  });
});
