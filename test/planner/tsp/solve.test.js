import fc from "fast-check";
import { expect, test } from "vitest";
import { distance, pathLengthM } from "../../../core/math/frames.ts";
import { createRandom } from "../../../core/math/random.ts";
import { nearestNeighbours } from "../../../planner/tsp/neighbours.ts";
import { solvePath } from "../../../planner/tsp/solve.ts";

const coordinate = fc.integer({ min: 0, max: 30 });
const pointsOf = (minLength, maxLength) =>
  fc.array(fc.tuple(coordinate, coordinate, coordinate), { minLength, maxLength });
const problemOf = (points, kicks) => ({
  points,
  cost: (a, b) => distance(points[a], points[b]),
  random: createRandom(1),
  kicks,
});
const orders = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, at) => orders(items.toSpliced(at, 1)).map((rest) => [item, ...rest]));

test("neighbours are those that sorting by distance gives", () => {
  fc.assert(
    fc.property(pointsOf(1, 40), (points) => {
      for (const [index, near] of nearestNeighbours(points, 5).entries()) {
        const all = points.toSpliced(index, 1).map((other) => distance(points[index], other));
        expect(near.map((other) => distance(points[index], points[other]))).toEqual(
          all.sort((a, b) => a - b).slice(0, 5),
        );
      }
    }),
    { seed: 1 },
  );
});

test.each([false, true])("a small path is as short as the best of all orders (open end: %s)", (open) => {
  fc.assert(
    fc.property(pointsOf(2, 8), (points) => {
      const between = [...points.keys()].slice(1, -1);
      const lengthOf = (order) =>
        pathLengthM([0, ...order, ...(open ? [] : [points.length - 1])].map((stop) => points[stop]));
      const found = solvePath(problemOf(points, 60), open);
      expect(found.toSorted()).toEqual(between);
      expect(lengthOf(found)).toBeLessThanOrEqual(1.02 * Math.min(...orders(between).map(lengthOf)) + 1e-9);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test("the tour of a grid is within 1 % of one step for each point", () => {
  const points = Array.from({ length: 400 }, (_, at) => [(at * 7) % 20, Math.floor(at / 20), 0]);
  const tour = [0, ...solvePath(problemOf([...points, points[0]], 400))];
  expect(new Set(tour).size).toBe(400);
  expect(pathLengthM([...tour, tour[0]].map((stop) => points[stop]))).toBeLessThan(404);
});
