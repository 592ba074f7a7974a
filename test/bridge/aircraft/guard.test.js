import { expect, test } from "vitest";
import { Guard } from "../../../bridge/aircraft/guard.ts";
import { restingAt } from "../../../core/protocol/bus/target.ts";
import { scriptedMission } from "./scripted.js";

// The limits are 1 m/s, 1 m/s² and 60°/s; the fence ends at x = 30; the margin is 0.2 m.
const guard = new Guard(scriptedMission("rtk", { keepOut: [{ min: [10, -5, 0], max: [20, 5, 9] }] }).scenario);
const at = (x) => [x, 0, 2];
const OUTSIDE = "it lies outside the fence or in a keep-out";

test.each([
  ["at the limits", 0, 0, { velocityMps: [1, 0, 0], accelMps2: [2.5, 0, 0], yawRateDegPerS: 60 }, undefined],
  ["too fast", 0, 0, { velocityMps: [0, 0, -1.4] }, "it asks for 1.4 m/s, over the limit of 1"],
  ["too hard", 0, 0, { accelMps2: [0, 5.5, 0] }, "it asks for too hard an acceleration"],
  ["turning too fast", 0, 0, { yawRateDegPerS: -100 }, "it asks for too fast a turn"],
  ["1.6 m away", 0, 1.6, {}, "it is too far from the aircraft"],
  ["with a distant refuge", 0, 0, { refugeM: at(1.6) }, "its place to stop is too far ahead"],
  ["within the margin of the fence", 29.5, 30.2, {}, undefined],
  ["beyond the fence", 29.5, 30.4, { refugeM: at(30) }, OUTSIDE],
  ["with its refuge beyond the fence", 29.5, 29.5, { refugeM: at(30.4) }, OUTSIDE],
  ["beside a keep-out", 9.5, 9.9, {}, undefined],
  ["in a keep-out", 9.5, 10.4, {}, OUTSIDE],
  ["with its refuge in a keep-out", 9.5, 9.5, { refugeM: at(10.4) }, OUTSIDE],
  ["that leads back from outside", 31, 30.8, {}, undefined],
  ["that leads further out", 31, 31.2, {}, OUTSIDE],
  ["that leads out of a keep-out", 11, 10.8, {}, undefined],
  ["that leads deeper into a keep-out", 11, 11.2, {}, OUTSIDE],
])("the objection to a target %s", (_, aircraftX, targetX, changes, objection) => {
  const target = { ...restingAt({ positionM: at(targetX), yawDeg: 0, gimbalPitchDeg: 0 }, 0), ...changes };
  expect(guard.objection(target, at(aircraftX))).toBe(objection);
});

test.each([
  [31.6, 2.4, 30.2, undefined],
  [0, 2.6, 0, "the aircraft flew at 2.6 m/s"],
  [0, 0, 1.6, "the aircraft strayed 1.6 m from its setpoint"],
  [31.8, 0, 31.8, "the aircraft left the fence or entered a keep-out"],
  [11.8, 0, 11.8, "the aircraft left the fence or entered a keep-out"],
])("an aircraft at x = %d and %d m/s, sent to x = %d, breaches: %s", (aircraftX, speedMps, targetX, breach) => {
  expect(guard.breach(at(aircraftX), [speedMps, 0, 0], at(targetX))).toBe(breach);
});
