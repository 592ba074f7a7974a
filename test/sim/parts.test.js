import { describe, expect, test } from "vitest";
import { axesOf } from "../../core/math/frames.ts";
import { createRandom } from "../../core/math/random.ts";
import { restingAt } from "../../core/protocol/bus/target.ts";
import { resolveVehicle } from "../../scenarios/resolve-vehicle.ts";
import { Estimator } from "../../sim/autopilot/estimator.ts";
import { Atmosphere, drydenScales } from "../../sim/physics/wind.ts";
import { Rig } from "../../sim/rig.ts";
import { scenarioOf } from "../missions.js";

describe("wind", () => {
  test("has Dryden's scales at 10 m in 5 m/s", () => {
    const scales = drydenScales(10, 5);
    expect(scales.levelLengthM).toBeCloseTo(67.4, 1);
    expect(scales.verticalLengthM).toBeCloseTo(10, 6);
    expect(scales.levelSigmaMps).toBeCloseTo(0.944, 3);
    expect(scales.verticalSigmaMps).toBeCloseTo(0.5, 6);
  });

  test("has Dryden's variance and correlation along, across and up", () => {
    const stepS = 0.25;
    const atmosphere = new Atmosphere({ speedMps: 5, fromDeg: 270 }, createRandom(1));
    const samples = Array.from({ length: 300_000 }, () => atmosphere.step(10, stepS));
    // One scale length apart, the correlation is 1/e along the flow and half of that across it.
    const expected = [
      { mean: 5, sigma: 0.944, lengthM: 67.4, correlation: 1 / Math.E },
      { mean: 0, sigma: 0.944, lengthM: 67.4, correlation: 0.5 / Math.E },
      { mean: 0, sigma: 0.5, lengthM: 10, correlation: 0.5 / Math.E },
    ];
    expected.forEach(({ mean, sigma, lengthM, correlation }, axis) => {
      const gusts = samples.map((sample) => sample[axis] - mean);
      const moment = (lag) => gusts.reduce((sum, gust, at) => sum + gust * (gusts[at + lag] ?? 0), 0) / gusts.length;
      expect(Math.abs(Math.sqrt(moment(0)) / sigma - 1)).toBeLessThan(0.03);
      expect(Math.abs(moment(Math.round(lengthM / 5 / stepS)) / moment(0) - correlation)).toBeLessThan(0.03);
    });
  });
});

describe("the rig", () => {
  const still = { positionM: [0, 0, 0], velocityMps: [0, 0, 0], spinRadPerS: [0, 0, 0] };
  const body = { ...still, axes: axesOf({ yawDeg: 0, pitchDeg: 0, rollDeg: 0 }) };

  function photosAt(triggersS, gimbalPitchDeg) {
    const rig = new Rig(scenarioOf().cameras, 0, createRandom(1));
    const target = restingAt({ positionM: [0, 0, 0], yawDeg: 0, gimbalPitchDeg }, 0);
    const exposures = [];
    for (const [id, triggerS] of triggersS.entries()) rig.request({ id, camera: "gimbal", triggerS });
    for (let step = 1; step <= 300; step++) rig.step(step / 100, 0.01, target, body, body, exposures);
    return exposures.map(({ real }) => real);
  }

  test("a photo fired while the gimbal slews is mis-aimed and smeared; a later one is not", () => {
    const [early, late] = photosAt([0.2, 1.5], -90);
    expect(early.pitchDeg).toBeCloseTo(-120 * early.timeS, 2);
    expect(early.motion.turnRateDegPerS).toBeCloseTo(120, 2);
    expect(late).toMatchObject({ pitchDeg: -90, motion: { turnRateDegPerS: 0 } });
  });

  test("the gimbal stops at its limit", () => {
    expect(photosAt([2], 60)[0].pitchDeg).toBe(17);
  });

  test("the shutter has a delay, and a busy camera fires late or not at all", () => {
    const timesS = photosAt([1, 1.1, 1.2], 0).map(({ timeS }) => timeS);
    expect(timesS).toHaveLength(2);
    expect(Math.abs(timesS[0] - 1.08)).toBeLessThan(0.015);
    expect(Math.abs(timesS[1] - 1.58)).toBeLessThan(0.015);
  });
});

describe("a vehicle", () => {
  test("with a longer pole needs more room", () => {
    expect(resolveVehicle({ poleHeightM: 0.7 }).radiusM).toBe(0.7);
  });

  test.each([
    [{ massKg: 2 }, /massKg is 2, but the rotors can fly at most/],
    [{ radiusM: 0.1 }, /radiusM is 0.1, but/],
    [{ maxAccelMps2: 9 }, /35° of tilt gives at most 6.9/],
  ])("that cannot be, %j, is refused", (given, message) => {
    expect(() => resolveVehicle(given)).toThrow(message);
  });
});

test("a tracker's prediction, however unsure, lets no jump into the estimate", () => {
  // Predictions that come before any refusal still show that the tracker has not given up.
  for (const [firstPredicted, fixAgeS] of [
    [0, 2.2],
    [3, 3],
  ]) {
    const estimator = new Estimator([0, 0, 2], 0.1);
    for (let step = 0; step < 30; step++) {
      const coasting = step >= firstPredicted && step < firstPredicted + 8;
      estimator.predict([0, 0, 0]);
      estimator.correct({ positionM: [2, 0, 2], sigmaM: Array(3).fill(coasting ? 0.5 : 0.02), coasting }, 0);
    }
    expect([estimator.positionM, estimator.fixAgeS]).toEqual([[0, 0, 2], expect.closeTo(fixAgeS)]);
  }
});

test("with no fixes, a barometer keeps the height that a biased accelerometer would lose", () => {
  const heightAfterM = (hearsBarometer) => {
    const estimator = new Estimator([0, 0, 5], 0.1);
    for (let step = 0; step < 400; step++) {
      estimator.predict([0, 0, 0.02]);
      if (step < 200) estimator.correct({ positionM: [0, 0, 5], sigmaM: Array(3).fill(0.02) }, 0);
      // Its zero is the sea's, not the scene's.
      if (hearsBarometer) estimator.hearBarometer(493, 0.1, 0.1);
    }
    return estimator.positionM[2];
  };
  expect(heightAfterM(false)).toBeGreaterThan(5 + (0.02 * 20 ** 2) / 2);
  expect(heightAfterM(true)).toBeCloseTo(5, 0);
});
