// The bridge in the air: its watchdogs, and the signs of what it sends and reads.

import { describe, expect, test } from "vitest";
import { VehicleModeMachine } from "../../../bridge/aircraft/mode-machine.ts";
import { Steering } from "../../../bridge/aircraft/steering.ts";
import { restingAt } from "../../../core/protocol/bus/target.ts";
import { NedFrame } from "../../../core/protocol/mavlink/ned.ts";
import { MODE, Scripted, scriptedMission } from "./scripted.js";

const near = (fields) =>
  Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, expect.closeTo(value, 2)]));
const hovering = (kind) => Scripted.hovering({ mission: scriptedMission(kind) });
const reports = (changes) => (bed) => Object.assign(bed.aircraft, changes);
const pilotFallsSilent = (bed) => (bed.pilot = undefined);
const trackerFallsSilent = (bed) => (bed.trackerOffM = undefined);

test("a take-off sends setpoints for a second, asks for control, arms without force, and climbs 1 m", () => {
  const bed = new Scripted();
  bed.pilot = { mode: "follow" };
  expect(bed.run(1).aircraft).toMatchObject({ mode: MODE.hold, armed: false });
  bed.aircraft.follows = false;
  expect([bed.run(1).mode, bed.aircraft.mode]).toEqual(["arming", MODE.offboard]);
  expect(bed.sent.find(({ fields }) => fields.command === 400).fields).toMatchObject({ param1: 1, param2: 0 });
  expect(bed.last("SET_POSITION_TARGET_LOCAL_NED")).toMatchObject(near({ x: 0, y: 0, z: -1 }));
  expect([bed.run(15).mode, bed.aircraft.mode]).toEqual(["landing", MODE.land]);
});

test.each([
  ["nothing happens", "rtk", () => {}, 2, "following", "offboard"],
  ["the pilot falls silent", "rtk", pilotFallsSilent, 0.5, "holding", "offboard"],
  ["the pilot stays silent", "rtk", pilotFallsSilent, 61, "landing", "land"],
  ["the broker is lost", "rtk", ({ bridge }) => bridge.brokerLost(), 1, "holding", "offboard"],
  ["RTK falls to a plain fix", "rtk", reports({ gpsFix: 3 }), 0.5, "holding", "offboard"],
  ["positions stop", "rtk", reports({ withholds: ["LOCAL_POSITION_NED"] }), 0.5, "holding", "offboard"],
  ["the tracker falls silent", "lidar", trackerFallsSilent, 0.5, "holding", "offboard"],
  ["the tracker stays silent", "lidar", trackerFallsSilent, 6.2, "landing", "land"],
  ["the tracker jumps by 1.5 m", "lidar", (bed) => (bed.trackerOffM = [1.5, 0, 0]), 0.5, "holding", "offboard"],
  ["the position jumps by 0.7 m", "rtk", reports({ nedM: [0.7, 0, -1] }), 0.1, "manual", "hold"],
  ["the aircraft runs away", "rtk", reports({ nedMps: [3, 0, 0] }), 0.1, "manual", "hold"],
  ["a setpoint is too fast", "rtk", (bed) => (bed.pilot.target.velocityMps = [3, 0, 0]), 0.2, "holding", "offboard"],
  ["a person takes over", "rtk", reports({ mode: MODE.position }), 2, "manual", "position"],
  ["the autopilot lands", "rtk", reports({ mode: MODE.land }), 2, "landing", "land"],
  ["the autopilot disarms", "rtk", reports({ armed: false }), 0.1, "crashed", "offboard"],
  ["the operator quits", "rtk", ({ bridge }) => bridge.leave(), 0.1, "manual", "hold"],
  ["the operator quits with the tracker", "lidar", ({ bridge }) => bridge.leave(), 0.1, "landing", "land"],
])("in the air, when %s", (_, kind, event, afterS, mode, autopilotMode) => {
  const bed = hovering(kind);
  expect(bed.mode).toBe("following");
  event(bed);
  expect([bed.run(afterS).mode, bed.aircraft.mode]).toEqual([mode, MODE[autopilotMode]]);
});

test("with no pilot it stops at the refuge, and lands once the charge is under half the reserve", () => {
  const bed = hovering();
  bed.pilot.target.refugeM = [0.5, 0, 1.1];
  bed.run(0.2).pilot = undefined;
  bed.aircraft.batteryPct = 11;
  expect([bed.run(3).mode, bed.aircraft.nedM[1]]).toEqual(["holding", expect.closeTo(0.5, 1)]);
  bed.aircraft.batteryPct = 9;
  expect(bed.run(0.1).mode).toBe("landing");
});

test("after a failsafe it follows again only once the pilot has said to hold, and the aircraft tells its place", () => {
  const bed = hovering();
  const target = {};
  const ask = (mode) => Object.assign(bed, { pilot: { mode, target } }).run(0.6).mode;
  bed.bridge.brokerLost();
  expect([ask("follow"), ask("hold"), ask("follow")]).toEqual(["holding", "holding", "following"]);
  bed.aircraft.gpsFix = 3;
  expect([ask("follow"), ask("hold"), ask("follow")]).toEqual(["holding", "holding", "following"]);
  bed.aircraft.withholds = ["LOCAL_POSITION_NED"];
  expect([ask("follow"), ask("hold")]).toEqual(["holding", "holding"]);
  target.refugeM = [1, 0, 1.1];
  expect([ask("follow"), bed.aircraft.nedM[1]]).toEqual(["holding", expect.closeTo(0)]);
});

test("an answer to a state that was never sent is not obeyed, and does not lock the pilot out", () => {
  const bed = hovering();
  bed.answer({ sequence: 1e6, timeS: bed.state.timeS });
  expect(bed.run(1).mode).toBe("following");
});

test("without the tracker the autopilot is sent its own estimate, as unsure, until a person takes over", () => {
  const bed = hovering("lidar");
  const fed = () => bed.sent.filter(({ name }) => name === "VISION_POSITION_ESTIMATE");
  trackerFallsSilent(bed);
  const before = fed(bed.run(1)).length;
  const reckoned = fed(bed.run(8)).slice(before);
  expect([reckoned.length, bed.mode]).toEqual([80, "landing"]);
  expect(reckoned.every(({ fields }) => fields.covariance[0] === 1)).toBe(true);
  expect(bed.state.fixAgeS).toBeGreaterThan(8.9);
  bed.aircraft.mode = MODE.position;
  const atTakeOver = fed(bed.run(0.5)).length;
  expect(fed(bed.run(2))).toHaveLength(atTakeOver);
});

test("fixes that jumped by a metre stay refused, however long the estimate has been without one", () => {
  const bed = hovering("lidar");
  bed.trackerOffM = [1, 0, 0];
  expect(bed.run(5).state.fixAgeS).toBeGreaterThan(4.9);
  bed.trackerOffM = [0, 0, 0];
  expect(bed.run(0.2).state.fixAgeS).toBeLessThan(0.2);
});

test("fixes that come half a second late count as none", () => {
  const bed = hovering("lidar");
  trackerFallsSilent(bed);
  for (let step = 0; step < 15; step++) {
    const message = { timeS: bed.run(0.05).steps / 20 - 0.5, positionM: [0, 0, 1.1], sigmaM: [0, 0, 0] };
    bed.bridge.readBus({ topic: "tracker/fix", message });
  }
  expect(bed.state.fixAgeS).toBeGreaterThan(0.6);
});

test("an aircraft steered by velocity is told to stand still while its position is not believed", () => {
  const moves = [];
  const modes = new VehicleModeMachine({
    scenario: scriptedMission().scenario,
    connection: { armed: true, clock: { nowS: 0 }, telemetry: {}, profile: { steering: "velocity" } },
    batteryPct: () => 90,
    locator: { reckon() {}, canReckon: false, fixAgeS: 1, positionM: [0, 0, 1], attitude: { yawDeg: 0 } },
    steering: {
      confirmMode() {},
      follow: () => moves.push("followed"),
      move: (velocityMps) => moves.push(velocityMps),
    },
  });
  modes.mode = "holding";
  modes.tick(0.05, 0);
  expect(moves).toEqual([[0, 0, 0]]);
});

test("only the operator may land an aircraft that a person has taken over", () => {
  const bed = hovering();
  bed.aircraft.mode = MODE.position;
  bed.run(0.1).pilot = { mode: "land" };
  expect(bed.run(1).aircraft.mode).toBe(MODE.position);
  bed.bridge.operate("land");
  expect(bed.aircraft.mode).toBe(MODE.land);
});

test("while the aircraft is silent in the air, so is the bridge, and the pilot sees a lost link", () => {
  const bed = hovering();
  bed.aircraft.withholds = ["ATTITUDE"];
  expect(bed.run(1).state.sequence).toBe(bed.run(1).state.sequence);
});

describe("with +y north", () => {
  test("a setpoint goes out in north, east and down, with its heading clockwise", () => {
    const bed = hovering();
    const rates = { velocityMps: [0.1, 0.2, 0.3], accelMps2: [0.4, 0.5, 0.6], yawRateDegPerS: 18 };
    bed.pilot.target = { timeS: 3, positionM: [0.3, 0.6, 1.5], yawDeg: 0, ...rates };
    expect(bed.run(0.5).last("SET_POSITION_TARGET_LOCAL_NED")).toMatchObject({
      ...near({ x: 0.6, y: 0.3, z: -1.4, vx: 0.2, vy: 0.1, vz: -0.3, afx: 0.5, afy: 0.4, afz: -0.6 }),
      ...near({ yaw: Math.PI / 2, yaw_rate: -Math.PI / 10 }),
      coordinate_frame: 1,
      type_mask: 0,
    });
  });

  test("the tracker's fix goes out in north, east and down, with its variances", () => {
    const bed = new Scripted({ mission: scriptedMission("lidar") });
    bed.trackerOffM = [1, 2, 3];
    const { covariance, ...fields } = bed.run(0.1).last("VISION_POSITION_ESTIMATE");
    expect(fields).toMatchObject(near({ x: 2, y: 1, z: -3 }));
    expect([0, 6, 11].map((diagonal) => Math.round(1000 * Math.sqrt(covariance[diagonal])))).toEqual([20, 20, 30]);
  });

  test("the autopilot's nose up, right side down and sinking are read as such", () => {
    const attitude = { roll: Math.PI / 18, pitch: Math.PI / 9, yaw: Math.PI / 6 };
    const { state } = new Scripted({}, { attitude, nedMps: [1, 2, 3] });
    expect(state).toMatchObject({ rollDeg: 10, pitchDeg: 20, yawDeg: 60, velocityMps: [2, 1, -3] });
  });

  test("a gimbal that looks 60° down has a negative y in its quaternion, as sent and as read", () => {
    const bed = hovering();
    bed.pilot.target.gimbalPitchDeg = -60;
    bed.aircraft.gimbalQ = [0.866025, 0, -0.5, 0];
    expect(bed.run(1).last("GIMBAL_MANAGER_SET_ATTITUDE").q).toEqual([
      expect.closeTo(0.866),
      0,
      expect.closeTo(-0.5),
      0,
    ]);
    expect(bed.state.gimbalPitchDeg).toBeCloseTo(-60);
  });

  test("an aircraft steered by velocity is sent toward its target, at 1 m/s and 45°/s at most", () => {
    let sent;
    const connection = { profile: { steering: "velocity" }, clock: { nowS: 0 }, send: (_, fields) => (sent = fields) };
    const locator = { frame: new NedFrame([0, 0, 0], 0), positionM: [0, 0, 0], attitude: { yawDeg: 170 } };
    new Steering(connection, locator).follow(restingAt({ positionM: [3, 0, 4], yawDeg: -150 }, 0));
    // RosettaDrone takes a positive vz as up.
    expect(sent).toMatchObject(near({ vx: 0, vy: 0.6, vz: 0.8, yaw_rate: -Math.PI / 4 }));
  });
});
