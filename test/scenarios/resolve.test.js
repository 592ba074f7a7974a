import { expect, test } from "vitest";
import { resolveScenario } from "../../scenarios/resolve.ts";
import { box, quad, sceneOf } from "../shapes.js";

const resolve = (triangles, input = {}) => resolveScenario({ scene: {}, ...input }, sceneOf(triangles), "");
const isWithin = ([x, y], sideM) => x > 0 && x < sideM && y > 0 && y < sideM;

test("the stand-off grows with the structure, and what was chosen is said", () => {
  const [small, large] = [5, 60].map((sideM) => resolve(box([0, 0, 2], [sideM, sideM, sideM])));
  expect(large.scenario.inspection.standoffM).toBeGreaterThan(3 * small.scenario.inspection.standoffM);
  expect(small.scenario.scene.groundZ).toBe(2);
  expect(small.chosen.join()).toMatch(/groundZ: 2.*home: .*standoffM/);
  expect(resolve(box([0, 0, 0], [5, 5, 5]), { inspection: { standoffM: 2 } }).chosen.join()).not.toMatch(/standoffM/);
});

test("home is beside a hollow body, inside a furnished hall, and on a model's own terrain", () => {
  const shell = box([0, 0, 0], [20, 20, 8]);
  const racks = [3, 7, 13, 17].flatMap((x) => box([x, 3, 0], [x + 0.5, 17, 6]));
  const slope = quad([0, 0, 0], [20, 0, 0], [20, 20, 3], [0, 20, 3]);
  expect(isWithin(resolve(shell).scenario.home, 20)).toBe(false);
  expect(isWithin(resolve([...shell, ...racks]).scenario.home, 20)).toBe(true);
  const { home } = resolve([...slope, ...box([8, 8, 1], [12, 12, 15])]).scenario;
  expect(isWithin(home, 20)).toBe(true);
  expect(home[2]).toBeCloseTo(0.15 * home[1], 2);
});

test("a resolution stands in for the stand-off", () => {
  const { inspection, cameras } = resolve(box([0, 0, 0], [5, 5, 5]), { inspection: { resolutionMmPerPx: 1 } }).scenario;
  const sharpToM = cameras[0].widthPx / 1000 / (2 * Math.tan((cameras[0].fovDeg[0] * Math.PI) / 360));
  expect(inspection.standoffM / sharpToM).toBeGreaterThan(0.6);
  expect(inspection.standoffM / sharpToM).toBeLessThan(0.8);
});

test.each([
  [{ standoffM: 6, rangeM: [1, 5] }, /standoffM is 6, outside rangeM \[1, 5\]/],
  [{ standoffM: 1, clearanceM: 2 }, /inside the 2 m clearance/],
  [{ clearanceM: 0.1 }, /radius/],
  [{ rangeM: [5, 2] }, /nearest distance first/],
  [{ resolutionMmPerPx: 0.01 }, /coarser resolution/],
])("an impossible inspection names both sides: %j", (inspection, message) => {
  expect(() => resolve(box([0, 0, 0], [5, 5, 5]), { inspection })).toThrow(message);
});

test("work past the limit is refused, with the unit as a likely cause", () => {
  expect(() => resolve(box([0, 0, 0], [60_000, 60_000, 9000]))).toThrow(/limit is 250000.*scene\.unit/);
});

test("a wind near the aircraft's limit lowers the default speed, the more so on a tall site", () => {
  const speedMps = (heightM, windMps) =>
    resolveScenario(
      { scene: {}, inspection: { standoffM: 3 }, wind: { speedMps: windMps } },
      sceneOf({ mast: box([0, 0, 0], [1, 1, heightM]) }),
      "",
    ).scenario.vehicle.maxSpeedMps;
  expect([speedMps(60, 3), speedMps(8, 6), speedMps(60, 6)]).toEqual([3, 3, 1.2]);
});

test("the accuracy of the model's place widens the margin by the target's reach, unless a tracker flies", () => {
  const wall = box([0, 0, 0], [40, 2, 5]);
  const place = { latDeg: 47, lonDeg: 8, altitudeAmslM: 400 };
  const resolved = (origin, more) =>
    resolve(wall, {
      origin,
      home: [20, -8, 0],
      inspection: { standoffM: 4 },
      positioning: { kind: "onboard" },
      ...more,
    });
  const marginM = (origin, kind) => resolved(origin, { positioning: { kind } }).scenario.inspection.marginM;
  // 0.3° is 1.96 sigma: 0.107 m at the wall's far end, and 0.06 m from home. Corners take 0.4 of the margin.
  const north = { ...place, bearingAccuracyDeg: 0.3 };
  expect(marginM(place, "rtk")).toBe(0.15);
  expect(marginM(north, "rtk")).toBeCloseTo(0.15 + (3 * 0.107) / 0.6, 1);
  expect(marginM(north, "onboard")).toBeCloseTo(0.15 + (3 * 0.06) / 0.6, 1);
  expect(marginM({ ...north, accuracyM: 1 }, "lidar")).toBe(0.25);
  expect(resolved({ accuracyM: 0.5 }, { inspection: { marginM: 0.2 } }).warnings.join()).toMatch(
    /marginM is 0.2, but it takes 1.02 m/,
  );
});
