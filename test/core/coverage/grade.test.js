import { describe, expect, test } from "vitest";
import { gradeShots } from "../../../core/coverage/grade.ts";
import { GradingSamples } from "../../../core/coverage/grading-samples.ts";
import { CAUSES, causesOf, coverageByObject } from "../../../report/coverage-causes.ts";
import { gradingOf } from "../../plans.js";
import { box, quad } from "../../shapes.js";

const camera = { name: "front", fovDeg: [60, 40], pitchDeg: [-90, 90], yawDeg: 0, widthPx: 1000, exposureS: 0.01 };
const withDefaults = (given) => ({ pitchRateDegPerS: 120, offsetM: [0, 0, 0], ...given });
const tan = (degrees) => Math.tan((degrees * Math.PI) / 180);
const shot = (positionM, more = {}) => ({
  timeS: 0,
  camera: "front",
  positionM,
  yawDeg: 0,
  pitchDeg: 0,
  rollDeg: 0,
  ...more,
});

describe("a photo of a 10 m square wall", () => {
  const wall = quad([0, -5, -5], [0, 5, -5], [0, 5, 5], [0, -5, 5]);
  const base = gradingOf(
    { wall, screen: quad([-1, 3, -5], [-1, 5, -5], [-1, 5, 5], [-1, 3, 5]) },
    {
      scene: { groundZ: "none" },
      targets: [{ object: "wall" }],
      cameras: [withDefaults(camera)],
      inspection: { standoffM: 3, rangeM: [0.5, 9], clearanceM: 0.6 },
    },
  );
  const areaM2 = (shots, inspection = {}) => {
    const scenario = { ...base.scenario, inspection: { ...base.scenario.inspection, ...inspection } };
    return gradeShots(new GradingSamples(base.scene, scenario, base), shots).coveragePct;
  };
  const frameM2 = (distanceM) => 4 * distanceM ** 2 * tan(30) * tan(20);

  test("covers its frustum, from either side", () => {
    expect(areaM2([shot([-3, 0, 0])])).toBeCloseTo(frameM2(3), 1);
    expect(areaM2([shot([3, 0, 0], { yawDeg: 180 })])).toBeCloseTo(frameM2(3), 1);
    expect(areaM2([shot([3, 0, 0])])).toBe(0);
  });

  test("is cut to a disc by range or incidence", () => {
    const discM2 = Math.PI * (3.1 ** 2 - 9);
    expect(areaM2([shot([-3, 0, 0])], { rangeM: [0.5, 3.1] })).toBeCloseTo(discM2, 1);
    expect(areaM2([shot([-3, 0, 0])], { rangeM: [3.1, 9] })).toBeCloseTo(frameM2(3) - discM2, 1);
    expect(areaM2([shot([-3, 0, 0])], { maxIncidenceDeg: 15 })).toBeCloseTo(Math.PI * (3 * tan(15)) ** 2, 1);
  });

  test("has one resolution all over while it faces the wall, and a coarser one at a slant", () => {
    const facingMm = 2 * 3 * tan(30);
    expect(areaM2([shot([-3, 0, 0])], { resolutionMmPerPx: 1.01 * facingMm })).toBeCloseTo(frameM2(3), 1);
    expect(areaM2([shot([-3, 0, 0])], { resolutionMmPerPx: 0.99 * facingMm })).toBe(0);
    // The middle of this one is 3 m away too, at 45°. Its pixel there is 1.41 times as long.
    const slanting = [shot([-3 * Math.SQRT1_2, -3 * Math.SQRT1_2, 0], { yawDeg: 45 })];
    const whole = areaM2(slanting, { rangeM: [0.5, 3.1] });
    expect(areaM2(slanting, { rangeM: [0.5, 3.1], resolutionMmPerPx: 1.6 * facingMm })).toBeCloseTo(whole, 1);
    expect(areaM2(slanting, { rangeM: [0.5, 3.1], resolutionMmPerPx: 1.01 * facingMm })).toBeLessThan(0.8 * whole);
  });

  test("misses what a screen hides", () => {
    expect(areaM2([shot([-3, 3, 0])])).toBeCloseTo(frameM2(3) / 2, 1);
  });

  test("does not count when it is blurred by more than the limit", () => {
    // 1 m/s for 0.01 s at 3 m is 2.9 px, and less toward the corners, which are 3.6 m away.
    const moving = [shot([-3, 0, 0], { motion: { speedMps: 1, turnRateDegPerS: 0 } })];
    expect(areaM2(moving, { maxBlurPx: 3 })).toBeCloseTo(frameM2(3), 1);
    expect(areaM2(moving, { maxBlurPx: 2 })).toBe(0);
  });

  test("is a second view only from another place", () => {
    expect(areaM2([shot([-3, 0, 0]), shot([-3, 0.1, 0])], { minViews: 2 })).toBe(0);
    expect(areaM2([shot([-3, 0, 0]), shot([-3, -1, 0])], { minViews: 2 })).toBeCloseTo(frameM2(3) - 6 * tan(20), 1);
  });
});

test("every sample that is not covered has the cause that geometry gives it", () => {
  const grading = gradingOf(
    {
      shell: box([0, 0, 2], [4, 4, 6]),
      core: box([1.8, 1.8, 3.8], [2.2, 2.2, 4.2]),
      far: quad([0, 0, 30], [0, 2, 30], [0, 2, 32], [0, 0, 32]),
    },
    {
      scene: { groundZ: 0 },
      home: [-3, 2, 0],
      fence: { min: [-5, -5, 0], max: [9, 9, 10] },
      cameras: [withDefaults({ ...camera, pitchDeg: [-90, -10] })],
      inspection: { standoffM: 1.5, rangeM: [0.8, 2.5], clearanceM: 0.6, maxIncidenceDeg: 60 },
    },
  );
  const seen = shot([-2, 2, 4], { pitchDeg: -10 });
  const causes = causesOf(
    grading,
    gradeShots(grading, [seen, shot([6, 2, 4], { yawDeg: 180, pitchDeg: -10 })]),
    gradeShots(grading, [seen]),
  );
  const areaM2 = (cause) => causes.filter((index) => CAUSES[index] === cause).length * grading.samples.areaEachM2;
  expect(areaM2("enclosed")).toBeCloseTo(6 * 0.4 ** 2, 1);
  expect(areaM2("out of reach")).toBeCloseTo(4, 1);
  // The underside needs a view at least 30° above level, and the frame ends at 10°.
  expect(areaM2("no camera angle")).toBeCloseTo(16, 1);
  expect(areaM2("missed in flight")).toBeCloseTo(areaM2("covered"), 1);
  expect(areaM2("covered") + areaM2("missed in flight") + areaM2("not planned")).toBeCloseTo(80, 1);
  expect(
    coverageByObject(grading, gradeShots(grading, [seen])).map(({ name, inspectablePct }) => [
      name,
      Math.round(inspectablePct),
    ]),
  ).toEqual([
    ["shell", 83],
    ["core", 0],
    ["far", 0],
  ]);
});
