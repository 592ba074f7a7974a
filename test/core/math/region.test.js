import { expect, test } from "vitest";
import { boundsOf, lerp } from "../../../core/math/frames.ts";
import { createRandom } from "../../../core/math/random.ts";
import {
  depthInRegionM,
  growRegion,
  legStaysInOutline,
  legTouchesRegion,
  middlesOfPiecesM,
  regionContains,
} from "../../../core/math/region.ts";
import { starRing } from "../../shapes.js";

/** A concave prism, every other one with a hole, and every third in survey coordinates. */
function caseOf(seed) {
  const random = createRandom(seed);
  const [x, y] = seed % 3 === 0 ? [431_000, 5_412_000] : [0, 0];
  const outline = starRing(random, [x, y], 4, 10);
  const holes = seed % 2 === 0 ? [starRing(random, [x, y], 0.5, 1.5)] : undefined;
  const region = { ...boundsOf(outline.flatMap((corner) => [...corner, 1, ...corner, 7])), outline, holes };
  return { region, point: () => [x + 24 * random() - 12, y + 24 * random() - 12, 10 * random() - 1], random };
}

const edges = (ring) => ring.map((from, at) => [from, ring[(at + 1) % ring.length]]);
const rings = ({ outline, holes = [] }) => [outline, ...holes];

/** By the sum of the angles that the edges span, where the product counts crossings. */
function inPolygon(region, [x, y]) {
  const spanRad = ([a, b]) =>
    Math.atan2((a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x), (a[0] - x) * (b[0] - x) + (a[1] - y) * (b[1] - y));
  const [outer, ...inner] = rings(region).map(
    (ring) => Math.abs(edges(ring).reduce((sum, edge) => sum + spanRad(edge), 0)) > 3,
  );
  return outer && !inner.includes(true);
}

/** Tries points of the walls a few centimetres apart, and the top and bottom. */
function bruteDepthM(region, point) {
  const [x, y, z] = point;
  const beyondM = Math.max(0, 1 - z, z - 7);
  let leastM = inPolygon(region, point) ? Math.min(Math.abs(z - 1), Math.abs(z - 7)) : Infinity;
  for (const [a, b] of rings(region).flatMap(edges)) {
    for (let share = 0; share <= 1; share += 1 / 256) {
      const [offX, offY] = [a[0] + share * (b[0] - a[0]) - x, a[1] + share * (b[1] - a[1]) - y];
      leastM = Math.min(leastM, Math.sqrt(offX * offX + offY * offY + beyondM * beyondM));
    }
  }
  return beyondM === 0 && inPolygon(region, point) ? leastM : -leastM;
}

const SEEDS = Array.from({ length: 36 }, (_, seed) => seed);
const along = (from, to) => Array.from({ length: 301 }, (_, step) => lerp(from, to, step / 300));

test("containment and signed distance agree with brute force", () => {
  for (const seed of SEEDS) {
    const { region, point } = caseOf(seed);
    for (const pointM of Array.from({ length: 20 }, point)) {
      const expectedM = bruteDepthM(region, pointM);
      expect(regionContains(region, pointM), `seed ${seed}`).toBe(expectedM > 0);
      expect(Math.abs(depthInRegionM(region, pointM) - expectedM), `seed ${seed}`).toBeLessThan(0.03);
    }
  }
});

test("a leg touches a grown region, or leaves a shrunk outline, just when one of its points does", () => {
  const outcomes = new Set();
  for (const seed of SEEDS) {
    const { region, point, random } = caseOf(seed);
    for (let leg = 0; leg < 12; leg++) {
      const [from, byM] = [point(), leg % 3 === 0 ? 0 : random()];
      const to = leg % 4 === 0 ? from.with(2, point()[2]) : lerp(from, point(), random());
      const [grown, shrunk] = [growRegion(region, byM), growRegion(region, -byM)];
      const deepestM = Math.max(...along(from, to).map((pointM) => depthInRegionM(grown, pointM)));
      const roomM = Math.min(...along(from, to).map((pointM) => depthInRegionM(shrunk, pointM.with(2, 4))));
      // Nearer than half a step of the brute force, it cannot tell.
      if (deepestM > 0 || deepestM < -0.06)
        expect(legTouchesRegion(grown, from, to), `seed ${seed}`).toBe(deepestM > 0);
      if (roomM < 0 || roomM > 0.06) expect(legStaysInOutline(shrunk, from, to), `seed ${seed}`).toBe(roomM > 0);
      outcomes.add(`${deepestM > 0} ${roomM > 0}`);
    }
  }
  expect(outcomes.size).toBe(4);
});

test("the ends and the middles of a leg's pieces show every side that it visits", () => {
  for (const seed of SEEDS) {
    const { region, point } = caseOf(seed);
    const changes = (pointsM) =>
      pointsM.map((pointM) => regionContains(region, pointM)).filter((side, at, all) => side !== all[at - 1]).length;
    for (let leg = 0; leg < 8; leg++) {
      const [from, to] = [point(), point()];
      expect(changes([from, ...middlesOfPiecesM([region], from, to), to])).toBeGreaterThanOrEqual(
        changes(along(from, to)),
      );
    }
  }
});

test("a leg through two corners, or along a wall, does not slip past", () => {
  const outline = [
    [0, 0],
    [4, 0],
    [4, 4],
    [3, 4],
    [2, 2],
    [1, 4],
    [0, 4],
  ];
  const region = { min: [0, 0, 0], max: [4, 4, 4], outline };
  expect(legTouchesRegion(region, [-1, -1, 1], [5, 5, 1])).toBe(true);
  expect(legTouchesRegion(region, [-1, 0, 1], [5, 0, 1])).toBe(true);
  expect(legStaysInOutline(region, [1, 2, 1], [3, 2, 1])).toBe(false);
  expect(regionContains(region, [1, 2, 1])).toBe(true);
  expect(middlesOfPiecesM([region], [0.5, 4, 1], [3.5, 4, 1]).some((pointM) => !regionContains(region, pointM))).toBe(
    true,
  );
});
