import fc from "fast-check";
import { expect, test } from "vitest";
import { axesOf } from "../../../core/math/frames.ts";
import { satellitesAt } from "../../../core/positioning/constellation.ts";
import { correlated, Dilution } from "../../../core/positioning/dilution.ts";
import { positioningMapOf } from "../../../core/positioning/positioning-map.ts";
import { Sky } from "../../../core/positioning/sky.ts";
import { median, modelledAt, PLACES, plainDilution } from "../../dilution.js";
import { porch, scenarioOf } from "../../missions.js";

const rtk = scenarioOf({ positioning: { kind: "rtk" } });

test.each(PLACES)("$name has the published satellites and PDOP", (place) => {
  const { satellites, pdop } = modelledAt(place);
  expect(Math.abs(satellites - place.walker[0])).toBeLessThanOrEqual(1);
  // Where there is no position, the PDOP is all but arbitrary.
  if (place.walker[1] > 6) expect(pdop).toBeGreaterThan(10);
  else expect(Math.abs(pdop / place.walker[1] - 1)).toBeLessThan(0.1);
});

test("the dilution is that of the whole matrix, and errors drawn by it have its covariance", () => {
  const satellite = fc.record({
    yawDeg: fc.integer({ min: 0, max: 359 }),
    pitchDeg: fc.integer({ min: 15, max: 90 }),
    system: fc.nat(3),
  });
  fc.assert(
    fc.property(fc.array(satellite, { minLength: 9, maxLength: 30 }), (drawn) => {
      const satellites = drawn.map(({ system, ...angles }) => ({
        system,
        direction: axesOf({ ...angles, rollDeg: 0 }).forward,
      }));
      const plain = plainDilution(satellites);
      fc.pre(plain.pdop < 50);
      const rows = Float64Array.from(satellites.flatMap(({ direction, system }) => [...direction, system]));
      const { spare, pdop, cofactor } = new Dilution().solve(rows, new Uint8Array(drawn.length).fill(1));
      expect([spare, pdop]).toEqual([plain.spare, expect.closeTo(plain.pdop, 5)]);
      const columns = [0, 1, 2].map((axis) => correlated(cofactor, [0, 0, 0].with(axis, 1)));
      for (const [i, row] of plain.cofactor.entries()) {
        for (const [j, value] of row.entries())
          expect(columns.reduce((sum, each) => sum + each[i] * each[j], 0)).toBeCloseTo(value, 4);
      }
    }),
    { seed: 1 },
  );
});

test("the empty part of the sky is toward the pole, wherever the scene's north is", () => {
  const countToward = (observer, axis, sign) =>
    Array.from({ length: 24 }, (_, hour) => satellitesAt({ lonDeg: 0, ...observer }, 3600 * hour, ["gps", "galileo"]))
      .flat()
      .filter(({ direction }) => sign * direction[axis] > 0.85).length;
  const poleward = (observer, axis, sign) => countToward(observer, axis, sign) / countToward(observer, axis, -sign);
  expect(poleward({ latDeg: 47, gridNorthDeg: 0 }, 1, 1)).toBeLessThan(0.3);
  expect(poleward({ latDeg: -47, gridNorthDeg: 0 }, 1, -1)).toBeLessThan(0.3);
  // With +y to the east, north is -x.
  expect(poleward({ latDeg: 47, gridNorthDeg: 90 }, 0, -1)).toBeLessThan(0.3);
});

test("the sky is that of the scene's place, and of the receiver's constellations", () => {
  const origin = { latDeg: -33.9, lonDeg: 151.2, altitudeAmslM: 0, yBearingDeg: 30 };
  expect(new Sky(porch(), { ...rtk, origin }).observer).toEqual({ latDeg: -33.9, lonDeg: 151.2, gridNorthDeg: 30 });
  const gps = new Sky(porch(), { ...rtk, positioning: { kind: "rtk", constellations: ["gps"] } });
  expect(median([0, 1, 2, 3, 4].map((hour) => gps.at(3600 * hour)([0, 0, 50]).satellites))).toBeLessThan(9);
});

test("the margin grows toward the structure, and the grid calls no place lit that is plainly in the shade", () => {
  const scene = porch();
  const map = positioningMapOf(scene, rtk, 0.65);
  expect(map.extraMarginM([-5, 0, 3])).toBe(0);
  expect(map.extraMarginM([3, 0, 2])).toBeGreaterThan(0.3);
  expect(map.extraMarginM([6, 0, 5])).toBe(Infinity);
  const sky = new Sky(scene, rtk);
  const within = (min, max) => fc.integer({ min: 100 * min, max: 100 * max }).map((value) => value / 100);
  fc.assert(
    fc.property(fc.tuple(within(0, 11), within(-10, 10), within(0, 7)), (pointM) => {
      fc.pre(scene.clearanceM(pointM) > 0.65 && map.extraMarginM(pointM) < Infinity);
      expect(sky.dayAt(pointM).noPositionShare).toBeLessThan(0.05);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
