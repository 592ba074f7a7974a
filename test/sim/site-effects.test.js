// What the structure does to the twin's positioning, compass, wind and thrust.
import { describe, expect, test } from "vitest";
import { norm, subtract } from "../../core/math/frames.ts";
import { createRandom } from "../../core/math/random.ts";
import { windAtMps } from "../../core/schema/scenario/aircraft.ts";
import { PRESETS } from "../../scenarios/presets.ts";
import { Estimator } from "../../sim/autopilot/estimator.ts";
import { ceilingEffect, groundEffect, SurfaceEffect } from "../../sim/physics/surface-effect.ts";
import { SiteWind } from "../../sim/physics/wakes.ts";
import { headingBoundDeg, SteelDisturbance } from "../../sim/sensors/compass.ts";
import { PositionSensor } from "../../sim/sensors/position-sensor.ts";
import { porch, scenarioOf } from "../missions.js";
import { box, sceneOf } from "../shapes.js";

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const tallWall = sceneOf({ wall: box([0, -300, 0], [1, 300, 25]) }, { groundZ: 0 });

function sensorOf(positioning, scene, startM, seed = 1) {
  const scenario = scenarioOf({ positioning });
  const sensor = PositionSensor.of({
    scene,
    scenario,
    startM,
    timeOfDayS: 431 * seed,
    errorScale: 1,
    random: createRandom(seed),
  });
  let timeS = 0;
  /** Stays at a place for a while, and gives the state at each tenth of a second. */
  const stay = (positionM, durationS) =>
    seeds(10 * durationS).map(() => {
      timeS += 0.1;
      sensor.measure(timeS, positionM, 0.1);
      return sensor.quality.state;
    });
  return { sensor, stay };
}

describe("satellites", () => {
  test("a fix is lost at once under a roof, and takes 5 to 30 s to come back", () => {
    const scene = porch();
    const regainsS = seeds(12).map((seed) => {
      const { stay } = sensorOf({ kind: "rtk" }, scene, [-5, 0, 1], seed);
      expect(new Set(stay([-5, 0, 1], 1))).toEqual(new Set(["fixed"]));
      expect(new Set(stay([7, 0, 5], 1))).toEqual(new Set(["none"]));
      const states = stay([-5, 0, 1], 32);
      expect([...new Set(states)]).toEqual(["none", "float", "fixed"]);
      return states.indexOf("fixed") / 10;
    });
    expect([Math.min(...regainsS) >= 4.9, Math.max(...regainsS) <= 30, Math.max(...regainsS) > 20]).toEqual([
      true,
      true,
      true,
    ]);
  });

  test("a float solution's swing is not taken for motion", () => {
    const deck = sceneOf({ deck: box([-300, -6, 20], [300, 6, 21]) }, { groundZ: 0 });
    const speedsMps = seeds(20).flatMap((seed) => {
      const { sensor } = sensorOf({ kind: "rtk" }, deck, [0, 0, 12], seed);
      const estimator = new Estimator(sensor.biasM, 0.1);
      return seeds(300).flatMap((step) => {
        estimator.predict([0, 0, 0]);
        // The view changes every ten seconds, as it does in flight, but the aircraft stays where it is.
        const placeAt = (timeS) => [0, 0, Math.floor(timeS / 10) % 2 ? 14 : 12];
        const fix = sensor.measure(step / 10, placeAt(step / 10), 0.1);
        if (fix) estimator.correct({ ...fix, positionM: subtract(fix.positionM, placeAt(fix.timeS)) }, 0.1);
        return sensor.quality.state === "float" ? [norm(estimator.velocityMps)] : [];
      });
    });
    expect(speedsMps.length).toBeGreaterThan(2000);
    // The pilot holds when it is 0.3 m off its path, and the controller takes about a second to answer.
    expect(Math.max(...speedsMps)).toBeLessThan(0.25);
  });

  test("plain GNSS errs by half a metre in the open, and most of all across a wall", () => {
    const errorsM = (startM) =>
      seeds(200).map((seed) => sensorOf({ kind: "gnss" }, tallWall, startM, seed).sensor.biasM);
    const [open, beside] = [errorsM([-200, 0, 2]), errorsM([-5, 0, 5])].map((all) =>
      [0, 1].map((axis) => rms(all.map((each) => each[axis]))),
    );
    for (const sigmaM of open) expect(Math.abs(sigmaM - 0.47)).toBeLessThan(0.1);
    expect(beside[0]).toBeGreaterThan(Math.max(2.5 * open[0], 1.5 * beside[1]));
  });

  test("vision takes over in the shade, drifts with the way flown there, and is corrected in the light", () => {
    const deck = sceneOf({ deck: box([5, -30, 4], [200, 30, 5]) }, { groundZ: 0 });
    const drifts = seeds(60).map((seed) => {
      const { sensor, stay } = sensorOf({ kind: "rtk", withoutSky: "onboard" }, deck, [-9, 0, 2], seed);
      const driftsM = seeds(110).map((x) => stay([x, 0, 2], 0.1) && sensor.biasM[0]);
      expect(sensor.quality.state).toBe("onboard");
      expect(stay([-9, 0, 2], 45).at(-1)).toBe("fixed");
      return [driftsM[15], driftsM[105], sensor.biasM[0]];
    });
    const [after10, after100, backOut] = [0, 1, 2].map((at) => rms(drifts.map((each) => each[at])));
    expect(Math.abs(3 * after100 - 1)).toBeLessThan(0.25);
    expect([after10 < after100 / 5, backOut < 0.02]).toEqual([true, true]);
  });
});

describe("wind", () => {
  test("grows with height by the logarithmic law, and is never less than the forecast", () => {
    expect([2, 10, 50].map((heightM) => windAtMps({ speedMps: 1 }, heightM).toFixed(2))).toEqual([
      "1.00",
      "1.00",
      "1.30",
    ]);
    expect(windAtMps({ speedMps: 1, roughnessM: 1 }, 100)).toBeCloseTo(2);
  });

  test("is gustier in a wake, and no weaker", () => {
    const [upwind, lee] = [-150, 6].map((x) => {
      const wind = new SiteWind(tallWall, { speedMps: 5, fromDeg: 270 }, 0, createRandom(1));
      const winds = seeds(60_000).map(() => wind.step([x, 0, 10], 0.25));
      return {
        acrossMps: rms(winds.map(([, y]) => y)),
        speedMps: rms(winds.map(norm)),
        peakMps: winds.map(norm).sort((a, b) => b - a)[60],
      };
    });
    expect(upwind.acrossMps / 5).toBeCloseTo(0.19, 1);
    expect(lee.acrossMps / 5).toBeGreaterThan(0.26);
    expect(lee.peakMps).toBeGreaterThanOrEqual(upwind.peakMps);
    expect(lee.speedMps).toBeGreaterThanOrEqual(upwind.speedMps);
  });
});

test("ground and ceiling effect are as published, and act on the rotors that are over the surface", () => {
  const quadrotor = { rotorRadiusM: 0.12, armM: 0.19 };
  const offBy = (effect, table) =>
    Math.max(...[1, 2, 3, 5, 8].map((radii, at) => Math.abs(effect(quadrotor, 0.12 * radii) - table[at])));
  expect(offBy(groundEffect, [1.227, 1.116, 1.066, 1.027, 1.011])).toBeLessThan(0.001);
  expect(offBy(ceilingEffect, [1.03, 1.008, 1.004, 1.001, 1.001])).toBeLessThan(0.001);
  const gains = new Float64Array(4);
  const axes = { forward: [1, 0, 0], left: [0, 1, 0], up: [0, 0, 1] };
  const effect = new SurfaceEffect(sceneOf({ roof: box([0, -5, 0], [5, 5, 5]) }), PRESETS.x500.vehicle);
  effect.update({ positionM: [0, 0, 5.4], axes }, gains);
  expect([...gains].map((gain) => gain > 1.03)).toEqual([true, true, false, false]);
  effect.update({ positionM: [0, 0, 8], axes }, gains);
  expect([...gains]).toEqual([1, 1, 1, 1]);
});

test("the heading errs near steel, and not near what is said to be none", () => {
  // A member of 0.5 m radius, 1 m and 3 m from its centre.
  expect([0.5, 2.5].map(headingBoundDeg)).toEqual([expect.closeTo(14.5, 1), expect.closeTo(1.6, 1)]);
  const scene = sceneOf({ girder: box([0, -5, 0], [1, 5, 5]), masonry: box([30, -5, 0], [31, 5, 5]) });
  const errorDeg = (steel, x) =>
    rms(
      seeds(200).map((seed) => {
        const compass = new SteelDisturbance(scene, steel, createRandom(seed));
        compass.step([x, 0, 2], 0.1);
        return compass.errorDeg;
      }),
    );
  expect(errorDeg(undefined, -0.5)).toBeCloseTo(14.5 / 3, 0);
  expect(errorDeg(["gird*"], -0.5)).toBe(errorDeg(undefined, 29.5));
  expect([errorDeg(["gird*"], 29.5), errorDeg(false, -0.5), errorDeg(true, 15)]).toEqual([0, 0, 0]);
});
