import fc from "fast-check";
import { expect, test } from "vitest";
import { blindDescentM } from "../../pilot/blind-descent.ts";
import { scenarioOf } from "../missions.js";
import { box, sceneOf } from "../shapes.js";

const scenario = scenarioOf({ inspection: { clearanceM: 0.6 } });

test("from high beside a wall it first backs away, by more than it is likely to drift", () => {
  const scene = sceneOf(box([0, -40, 0], [1, 40, 20]), { groundZ: 0 });
  const places = fc.tuple(fc.double({ min: -1.5, max: -0.8, noNaN: true }), fc.integer({ min: 5, max: 12 }));
  fc.assert(
    fc.property(places, ([x, z]) => {
      const floorM = blindDescentM(scene, scenario, [x, 0, z], 6, []).at(-1);
      expect([floorM[0] < -2.5, floorM[2]]).toEqual([true, expect.closeTo(0)]);
    }),
    { seed: 1, numRuns: 10 },
  );
});

test("in the open it goes straight down, and over a deck it goes on to the ground", () => {
  const scene = sceneOf(box([-2, -9, 3], [2, 9, 3.5]), { groundZ: 0 });
  expect(blindDescentM(scene, scenario, [-20, 0, 5], 6, [])).toHaveLength(2);
  expect(blindDescentM(scene, scenario, [0, 0, 5], 6, []).at(-1)[2]).toBeCloseTo(0);
});
