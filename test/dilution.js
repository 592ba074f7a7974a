// The dilution of precision as textbooks give it, by inverting the whole matrix of directions and clocks.
import { Sky } from "../core/positioning/sky.ts";
import { scenarioOf } from "./missions.js";
import { box, sceneOf } from "./shapes.js";

/** `spare` is the satellites less their constellations; `cofactor` is the matrix of the position. */
export function plainDilution(satellites) {
  const systems = [...new Set(satellites.map(({ system }) => system))];
  const rows = satellites.map(({ direction, system }) => [
    ...direction,
    ...systems.map((each) => Number(each === system)),
  ]);
  const size = 3 + systems.length;
  const spare = satellites.length - systems.length;
  if (spare < 3) return { spare, pdop: Infinity };
  const matrix = Array.from({ length: size }, (_, i) =>
    Array.from({ length: 2 * size }, (_, j) =>
      j < size ? rows.reduce((sum, row) => sum + row[i] * row[j], 0) : Number(j === size + i),
    ),
  );
  for (let i = 0; i < size; i++) {
    matrix[i] = matrix[i].map((value, _, row) => value / row[i]);
    for (let j = 0; j < size; j++)
      if (j !== i) matrix[j] = matrix[j].map((value, at, row) => value - row[i] * matrix[i][at]);
  }
  const cofactor = matrix.slice(0, 3).map((row) => row.slice(size, size + 3));
  return { spare, cofactor, pdop: Math.sqrt(cofactor[0][0] + cofactor[1][1] + cofactor[2][2]) || Infinity };
}

export const hasPosition = ({ spare, pdop }) => spare >= 4 && pdop <= 6;
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Walls and decks that run east to west, as a test of a direction and as boxes around an aircraft at the origin. */
const wall = (y, sign) => ({
  hides: ([, north, up]) => north * sign > 0 && up / (north * sign) < 20 / y,
  min: [-4000, Math.min(sign * y, sign * (y + 1)), -5],
  max: [4000, Math.max(sign * y, sign * (y + 1)), 20],
});
const deck = (z) => ({
  hides: ([, north, up]) => Math.abs(north) / up < 6 / z,
  min: [-4000, -6, z],
  max: [4000, 6, z + 0.01],
});

/** The published medians at 47.40° N, 8.55° E: satellites and PDOP, of real orbits and of Walker's. */
export const PLACES = [
  { name: "open sky", parts: [], real: [30, 1.0], walker: [25, 1.1] },
  { name: "3 m north of a wall", parts: [wall(3, -1)], real: [19, 2.3], walker: [15, 2.5] },
  { name: "3 m south of a wall", parts: [wall(3, 1)], real: [16, 2.3], walker: [13, 2.4] },
  { name: "mid-street", parts: [wall(5, 1), wall(5, -1)], real: [8, 10], walker: [7, 23] },
  { name: "1 m under a deck", parts: [deck(1)], real: [0, Infinity], walker: [0, Infinity] },
  { name: "3 m under a deck", parts: [deck(3)], real: [3, Infinity], walker: [2, Infinity] },
  { name: "10 m under a deck", parts: [deck(10)], real: [16, 2.4], walker: [12, 3.0] },
];

/** The product's medians over a day at one of those places, by its own rays. */
export function modelledAt({ parts }) {
  const triangles = [...box([0, 0, -9], [1, 1, -8]), ...parts.flatMap(({ min, max }) => box(min, max))];
  const sky = new Sky(sceneOf({ triangles }), scenarioOf({ positioning: { kind: "rtk" } }));
  const day = Array.from({ length: 288 }, (_, step) => ({ ...sky.at(300 * step)([0, 0, 0]) }));
  return { satellites: median(day.map(({ satellites }) => satellites)), pdop: median(day.map(({ pdop }) => pdop)) };
}
