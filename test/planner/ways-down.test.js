import { expect, test } from "vitest";
import { WaysDown } from "../../planner/refine/ways-down.ts";
import { scenarioOf } from "../missions.js";
import { box, sceneOf } from "../shapes.js";

test("there is a way down over open ground and a wide roof, and none over a beam or a keep-out", () => {
  const scene = sceneOf(
    { beam: box([4, -0.1, 2], [8, 0.1, 2.2]), hall: box([-20, -5, 0], [-10, 5, 3]) },
    { groundZ: 0 },
  );
  const ways = new WaysDown(scene, scenarioOf({ keepOut: [{ min: [-2, 10, 0], max: [2, 14, 1] }] }));
  const placesM = {
    ground: [0, 0, 6],
    roof: [-15, 0, 6],
    beam: [6, 0, 6],
    besideBeam: [6, 0.5, 6],
    keepOut: [0, 12, 6],
  };
  expect(Object.keys(placesM).filter((name) => ways.isClearFrom(placesM[name]))).toEqual(["ground", "roof"]);
});
