// The imitated autopilots against logs of the real firmware. Each is given the commands that the real one was given.
// Axes are worked out here from their definitions, with none of the product's frame code.
import { readFileSync } from "node:fs";
import { Subject } from "rxjs";
import { describe, expect, test } from "vitest";
import { FrameSplitter } from "../../core/protocol/mavlink/codec.ts";
import { forEachTlogRecord } from "../../formats/logs/tlog.ts";
import { RehearsalAircraft } from "../../sim/mavlink/rehearsal.ts";
import { missionOf, scenarioOf, waypoint } from "../missions.js";
import { box, sceneOf } from "../shapes.js";
import { dataFile } from "./data.js";

/** The bearing of the scene's +y. No mirror or swap of axes leaves it as it is. */
const BEARING_RAD = (30 * Math.PI) / 180;
const [SET_MODE, TAKE_OFF, LAND, ARM, TRIGGER] = [176, 22, 21, 400, 203];
const field = sceneOf({ post: box([25, 25, 0], [26, 26, 1]) }, { groundZ: 0 });

const minus = (a, b) => a.map((value, axis) => value - b[axis]);
const apart = (a, b) => Math.hypot(...minus(a, b));
const nedOf = ({ x, y, z }) => [x, y, z];
const wrapRad = (angleRad) => Math.atan2(Math.sin(angleRad), Math.cos(angleRad));
const named = (frames, name) =>
  frames.filter((frame) => frame.name === name).map(({ timeS, fields }) => ({ timeS, ...fields }));
const latest = (samples, timeS) => samples.findLast((sample) => sample.timeS <= timeS) ?? samples[0];

/** +y points along the bearing, and +x a quarter turn clockwise from it. */
function nedOfScene([x, y, z]) {
  const xRad = BEARING_RAD + Math.PI / 2;
  return [x * Math.cos(xRad) + y * Math.cos(BEARING_RAD), x * Math.sin(xRad) + y * Math.sin(BEARING_RAD), -z];
}

/** The frames of each side, up to the order to land. */
function logOf(name) {
  const frames = [];
  let startS;
  forEachTlogRecord(readFileSync(dataFile("hardware", `mavlink/${name}.tlog`)), (timeS, frame) => {
    startS ??= timeS;
    if (frame) frames.push({ ...frame, timeS: timeS - startS });
  });
  const endS = frames.find(({ system, fields }) => system === 255 && fields.command === LAND)?.timeS ?? Infinity;
  const from = (id) => frames.filter(({ system, timeS }) => system === id && timeS < endS);
  return { ground: from(255), aircraft: from(1) };
}

/** The logged fixes are of another flight, so each is replaced by where the twin then is. */
async function replay(ground, { profile, kind, parameters }, untilS) {
  const scenario = scenarioOf({ positioning: { kind }, vehicle: { preset: "x500" } });
  const mission = missionOf(scenario, [[waypoint([0, 0, 0], 120), waypoint([0, 0, 2], 120)]]);
  const [batches, splitter, frames, truths] = [new Subject(), new FrameSplitter(), [], []];
  const write = (bytes) => frames.push(...splitter.push(bytes).map((frame) => ({ ...frame, timeS: twin.timeS })));
  const twin = await RehearsalAircraft.create(
    mission,
    field,
    { batches, write },
    { profile, parameters, seed: 1, northDeg: 30 },
  );
  const startM = twin.truth().positionM;
  for (const waiting = [...ground]; twin.timeS < untilS && !twin.collision; twin.advance()) {
    const truth = twin.truth();
    const [x, y, z] = nedOfScene(minus(truth.positionM, startM));
    truths.push({
      ...truth,
      timeS: twin.timeS,
      movedNedM: [x, y, z],
      gimbalPitchDeg: twin.guidance.state.gimbalPitchDeg,
    });
    while (waiting[0]?.timeS <= twin.timeS) {
      const frame = waiting.shift();
      const isFix = frame.name === "VISION_POSITION_ESTIMATE";
      batches.next([isFix ? { ...frame, fields: { ...frame.fields, x, y, z } } : frame]);
    }
  }
  twin.free();
  return { frames, truths };
}

const correlationOf = (pairs) => {
  const sum = (of) => pairs.reduce((total, pair) => total + of(pair), 0);
  return sum(([a, b]) => a * b) / Math.sqrt(sum(([a]) => a * a) * sum(([, b]) => b * b));
};

/** How well a log's fields bear one another out under MAVLink's axes: near 1 if they do, and below 0 if one is flipped. */
function agreementsIn(frames) {
  const attitudes = named(frames, "ATTITUDE");
  const positions = named(frames, "LOCAL_POSITION_NED");
  const stepsOf = (samples) =>
    samples.slice(3).flatMap((to, index) => {
      const stepS = (to.time_boot_ms - samples[index].time_boot_ms) / 1000;
      return stepS > 0 && stepS < 2 ? [{ from: samples[index], middle: samples[index + 2], to, stepS }] : [];
    });
  const rate = (samples, value, reported, wrap = (change) => change) =>
    correlationOf(
      stepsOf(samples).map(({ from, middle, to, stepS }) => [wrap(to[value] - from[value]) / stepS, middle[reported]]),
    );
  // A rotorcraft speeds up forward with its nose down, and to the right with its right side down.
  const leans = stepsOf(positions).map(({ from, middle, to, stepS }) => {
    const { roll, pitch, yaw } = latest(attitudes, middle.timeS);
    const [north, east] = [(to.vx - from.vx) / stepS, (to.vy - from.vy) / stepS];
    const [cos, sin] = [Math.cos(yaw), Math.sin(yaw)];
    return { pitch: [north * cos + east * sin, -pitch], roll: [east * cos - north * sin, roll] };
  });
  return {
    vx: rate(positions, "x", "vx"),
    vy: rate(positions, "y", "vy"),
    vz: rate(positions, "z", "vz"),
    yawspeed: rate(attitudes, "yaw", "yawspeed", wrapRad),
    pitch: correlationOf(leans.map(({ pitch }) => pitch)),
    roll: correlationOf(leans.map(({ roll }) => roll)),
  };
}

/** The modes that an armed aircraft passed through. */
const modesIn = (frames) =>
  named(frames, "HEARTBEAT")
    .filter(({ autopilot, base_mode }) => autopilot !== 8 && base_mode & 128)
    .map(({ custom_mode }) => custom_mode)
    .filter((mode, index, modes) => mode !== modes[index - 1]);

/** North, east and down between two times, by latitude, longitude and height. */
function globalMoveIn(frames, fromS, toS) {
  const [from, to] = [fromS, toS].map((timeS) => latest(named(frames, "GLOBAL_POSITION_INT"), timeS));
  const metresPerUnit = 111_200 / 1e7;
  const eastward = Math.cos((from.lat / 1e7) * (Math.PI / 180));
  return [
    (to.lat - from.lat) * metresPerUnit,
    (to.lon - from.lon) * metresPerUnit * eastward,
    (from.relative_alt - to.relative_alt) / 1000,
  ];
}

describe.each([
  // These flights ran on the defaults, where PX4 goes to position mode and ArduCopter waits 3 s.
  { log: "px4_sitl_offboard", profile: "px4", kind: "rtk", parameters: { COM_OBL_RC_ACT: 0 }, arrivedS: 28 },
  { log: "px4_sitl_external_position", profile: "px4", kind: "lidar", arrivedS: 31 },
  { log: "arducopter_sitl_guided", profile: "ardupilot", kind: "rtk", parameters: { GUID_TIMEOUT: 3 }, arrivedS: 58 },
  { log: "arducopter_sitl_external_position", profile: "ardupilot", kind: "lidar", arrivedS: 39, readyS: 24 },
])("given the commands of $log", ({ log, arrivedS, readyS = 0, ...settings }) => {
  const { ground, aircraft: real } = logOf(log);
  const replayed = replay(ground, settings, real.at(-1).timeS);
  const standingS = named(ground, "COMMAND_LONG").findLast(({ command }) => command === ARM).timeS;
  const positionAt = (frames, timeS) => nedOf(latest(named(frames, "LOCAL_POSITION_NED"), timeS));

  test("it reports the place and the heading that the firmware did, and the twin is really there", async () => {
    const { frames, truths } = await replayed;
    expect(apart(positionAt(frames, arrivedS), positionAt(real, arrivedS))).toBeLessThan(0.7);
    const [yawRad, realYawRad] = [frames, real].map((each) => latest(named(each, "ATTITUDE"), arrivedS).yaw);
    expect(Math.abs(yawRad - realYawRad)).toBeLessThan(0.1);

    const { movedNedM, yawDeg } = latest(truths, arrivedS);
    expect(apart(movedNedM, minus(positionAt(frames, arrivedS), positionAt(frames, standingS)))).toBeLessThan(0.2);
    const [north, east] = nedOfScene([Math.cos((yawDeg * Math.PI) / 180), Math.sin((yawDeg * Math.PI) / 180), 0]);
    expect(Math.abs(Math.atan2(east, north) - realYawRad)).toBeLessThan(0.1);
  });

  test("its velocities, tilts and turns have the firmware's signs", async () => {
    const agreementsOf = (frames) => agreementsIn(frames.filter(({ timeS }) => timeS > standingS && timeS < arrivedS));
    const imitated = agreementsOf((await replayed).frames);
    // PX4 hardly rolled in these flights, so of the firmware's figures only the sign counts.
    for (const [name, agreement] of Object.entries(agreementsOf(real)))
      expect(Math.sign(agreement) * imitated[name], name).toBeGreaterThan(0.9);
  });

  test("it has a global position only where the firmware had one, and that moves with the local one", async () => {
    const { frames } = await replayed;
    const isPlaced = (each) => named(each, "GLOBAL_POSITION_INT").length > 0;
    expect(isPlaced(frames)).toBe(isPlaced(real));
    for (const each of [real, frames].filter(isPlaced)) {
      const localM = minus(positionAt(each, arrivedS), positionAt(each, standingS));
      expect(apart(globalMoveIn(each, standingS, arrivedS), localM)).toBeLessThan(0.4);
    }
  });

  test("it passes through the firmware's modes, its failsafe among them", async () => {
    expect(modesIn((await replayed).frames)).toEqual(modesIn(real));
  });

  // ArduCopter on outside positions is ready later than its imitation, and refuses to arm until then.
  test("it refuses and accepts as the firmware did once that was ready", async () => {
    const answersIn = (frames) =>
      named(frames, "COMMAND_ACK")
        .filter(({ command, timeS }) => timeS >= readyS && [SET_MODE, TAKE_OFF, ARM, TRIGGER].includes(command))
        .map(({ command, result }) => [command, result]);
    expect(answersIn(real).length).toBeGreaterThan(0);
    expect(answersIn((await replayed).frames)).toEqual(answersIn(real));
  });
});

test("the log of a physical aircraft has the same signs", () => {
  for (const [name, agreement] of Object.entries(agreementsIn(logOf("arducopter_real_2015").aircraft)))
    expect(agreement, name).toBeGreaterThan(0.3);
});

test.each([
  ["px4_sitl_offboard", "px4", 27.5],
  ["arducopter_sitl_guided", "ardupilot", 57.5],
])("a gimbal that is sent the attitude that %s reported at 45° down looks 45° down", async (log, profile, aimedS) => {
  const { ground, aircraft: real } = logOf(log);
  const { q } = latest(named(real, "GIMBAL_DEVICE_ATTITUDE_STATUS"), aimedS);
  const from = { system: 255, component: 190 };
  const orders = [
    { ...from, timeS: aimedS, name: "GIMBAL_MANAGER_SET_ATTITUDE", fields: { flags: 12, q } },
    {
      ...from,
      timeS: aimedS,
      name: "COMMAND_LONG",
      fields: { target_component: 1, command: 511, param1: 285, param2: 1e5 },
    },
  ];
  const before = ground.filter(({ timeS }) => timeS < aimedS);
  const { frames, truths } = await replay([...before, ...orders], { profile, kind: "rtk" }, aimedS + 0.9);
  expect(Math.abs(truths.at(-1).gimbalPitchDeg + 45)).toBeLessThan(2);
  expect(apart(named(frames, "GIMBAL_DEVICE_ATTITUDE_STATUS").at(-1).q, q)).toBeLessThan(0.03);
});

describe("by the source, which no log shows,", () => {
  const order = (timeS, name, fields) => ({ system: 255, component: 190, timeS, name, fields });
  const command = (timeS, id, param1, param2) =>
    order(timeS, "COMMAND_LONG", { target_component: 1, command: id, param1, param2 });

  test("ArduCopter refuses Brake once its position is lost", async () => {
    const { ground } = logOf("arducopter_sitl_external_position");
    const orders = [...ground.filter(({ timeS }) => timeS < 56), command(56, SET_MODE, 1, 17)];
    const { frames } = await replay(orders, { profile: "ardupilot", kind: "lidar" }, 56.5);
    expect(named(frames, "COMMAND_ACK").at(-1)).toMatchObject({ command: SET_MODE, result: 4 });
  });

  test("RosettaDrone's heartbeat hides DJI's own landing, and setpoints cancel it", async () => {
    const still = { type_mask: 0b101_1100_0111, vx: 0, vy: 0, vz: 0, yaw_rate: 0 };
    const setpoints = Array.from({ length: 200 }, (_, tick) =>
      order(6 + tick / 10, "SET_POSITION_TARGET_LOCAL_NED", still),
    );
    const orders = [command(1, SET_MODE, 1, 4), command(1, ARM, 1), command(1, TAKE_OFF), ...setpoints];
    const settings = { profile: "rosettadrone", kind: "rtk", parameters: { DJI_SERIOUS_BAT: 99 } };
    const { frames, truths } = await replay(orders, settings, 35);
    const [steered, left] = [25.5, 35].map((timeS) => latest(truths, timeS));
    expect(steered.batteryPct).toBeLessThan(98.5);
    expect([steered.positionM[2] > 1, left.positionM[2] < 0.3, modesIn(frames)]).toEqual([true, true, [4]]);
  });
});
