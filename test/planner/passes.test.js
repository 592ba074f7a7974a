import { expect, test } from "vitest";
import { facade, ROOM_M, tank } from "../grids.js";
import { gradingOf, planWith } from "../plans.js";

const gradingFor = ({ parts }) =>
  gradingOf(parts, {
    scene: { groundZ: 0 },
    targets: [{ object: "target" }],
    positioning: { kind: "ideal" },
    inspection: { standoffM: 3 },
  });
const photosOf = ({ sorties }) =>
  sorties.flatMap(({ waypoints }) =>
    waypoints.filter(({ shoot }) => shoot.length > 0).map(({ positionM }) => positionM),
  );
const distinct = (valuesM) =>
  valuesM.toSorted((a, b) => a - b).filter((valueM, at, sorted) => !(valueM - sorted[at - 1] < 0.1));

const wall = facade(25, 9);
const wallGrading = gradingFor(wall);

test("a wall is flown as a full grid, unless that is turned off", async () => {
  const mission = await planWith(wallGrading);
  const photosM = photosOf(mission);
  const [columns, rows] = [0, 2].map((axis) => distinct(photosM.map((positionM) => positionM[axis])).length);
  expect([photosM.length, columns * rows]).toEqual(Array(2).fill(wall.bestGrid(mission.scenario, ROOM_M)));
  expect(mission.summary.coveragePct).toBe(100);

  const free = photosOf(await planWith(wallGrading, { regularPasses: "never" }));
  expect(distinct(free.map(([, , z]) => z)).length).toBeGreaterThan(2 * rows);
});

test("patterns keep the stand-off and at least the overlap that was asked for", async () => {
  const mission = await planWith(gradingFor(tank(5, 9)), { method: "patterns", overlapPct: [70, 40] });
  const frameM = 2 * 3 * Math.tan(Math.PI / 6);
  const photosM = photosOf(mission);
  for (const [x, y] of photosM) expect(Math.abs(Math.hypot(x, y) - 8)).toBeLessThan(0.15);
  const heightsM = distinct(photosM.map(([, , z]) => z));
  expect(heightsM).toHaveLength(Math.ceil(9 / (0.6 * frameM)));
  expect(photosM.length / heightsM.length / ((2 * Math.PI * 8) / (0.3 * frameM))).toBeCloseTo(1, 1);
  expect(mission.summary.coveragePct).toBeGreaterThan(99.9);
});
