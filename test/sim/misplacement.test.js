import { expect, test } from "vitest";
import { drawDisturbance, misplacedByM, trialSeeds } from "../../sim/disturbance.ts";
import { Twin } from "../../sim/twin.ts";
import { bareWall, missionOf, porchSortie, scenarioOf } from "../missions.js";

const ACCURACY = { accuracyM: 0.5, bearingAccuracyDeg: 2 };
const PLACE = { latDeg: 47, lonDeg: 8, altitudeAmslM: 400, positionM: [10, 0, 0] };

test("19 flights in 20 are misplaced by no more than the stated accuracy", () => {
  const scenario = scenarioOf({ origin: { ...PLACE, ...ACCURACY } });
  const drawn = trialSeeds(1, 2000).map((seed) => drawDisturbance(scenario, seed).misplacement);
  const share = (holds) => drawn.filter(holds).length / drawn.length;
  expect(Math.abs(share((each) => Math.hypot(...misplacedByM(each, PLACE.positionM)) <= 0.5) - 0.95)).toBeLessThan(
    0.015,
  );
  expect(Math.abs(share(({ turnDeg }) => Math.abs(turnDeg) <= 2) - 0.95)).toBeLessThan(0.015);
});

test("the model turns about its origin's point, or about home where it has none or the aircraft flies by vision", () => {
  const aboutM = (origin, kind) =>
    drawDisturbance(scenarioOf({ origin, home: [1, 2, 0], positioning: { kind } }), 1).misplacement.aboutM;
  expect([aboutM(PLACE, "rtk"), aboutM(ACCURACY, "rtk"), aboutM(PLACE, "onboard")]).toEqual([
    [10, 0, 0],
    [1, 2, 0],
    [1, 2, 0],
  ]);
});

test.each([
  // Home is 100 m west of the point, so a turn of 1° anticlockwise takes it 1.75 m south.
  ["ideal", [0.315, -1.745]],
  ["lidar", [0, 0]],
])("on %s positioning, a misplaced aircraft at home takes itself to be at %j", async (kind, [x, y]) => {
  const mission = missionOf(scenarioOf({ positioning: { kind } }), [porchSortie()]);
  const misplacement = { aboutM: [100, 0, 0], turnDeg: 1, shiftM: [0.3, 0, 0] };
  const twin = await Twin.create(mission, bareWall(), 1, { misplacement });
  for (let tick = 0; tick < 20; tick++) {
    twin.receiveFix({ timeS: twin.timeS, positionM: twin.truth().positionM, sigmaM: [0.01, 0.01, 0.01] });
    twin.tick();
  }
  expect(twin.state(0).positionM.slice(0, 2)).toEqual([expect.closeTo(x, 2), expect.closeTo(y, 2)]);
  twin.free();
});
