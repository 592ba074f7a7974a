import { describe, expect, test } from "vitest";
import { addScaled, distance, dot, normalise, scale, vecAt } from "../../core/math/frames.ts";
import { createRandom, gaussian } from "../../core/math/random.ts";
import { Scene } from "../../core/scene/scene.ts";
import { buildGeometry } from "../../site/build-geometry.ts";
import { NeighbourSearch } from "../../site/cloud/search.ts";
import { sparseScanOf, sparseWarning } from "../../site/cloud/sparse-scan.ts";
import { dropFarPoints } from "../../site/far-points.ts";

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const direction = (random) => normalise(times(3, () => gaussian(random)));
const grid = (columns, rows, make) =>
  times(columns * rows, (index) => make(index % columns, Math.floor(index / columns)));
const areaOf = ({ geometry }) => geometry.discAreasM2.reduce((sum, areaM2) => sum + areaM2, 0);
const sceneOf = (points, options) =>
  Scene.build(
    buildGeometry(
      [{ model: { kind: "cloud", positions: Float64Array.from(points.flat()) }, name: "scan", role: "target" }],
      options,
    ),
    null,
  );

const SPHERES = {
  random: (random) => times(4000, () => scale(direction(random), 5)),
  "ten times denser on one side": (random) =>
    times(20000, () => scale(direction(random), 5)).filter(([x]) => x > 0 || random() < 0.1),
  "with duplicates and noise": (random) =>
    times(6000, () => scale(direction(random), 5 + 0.01 * gaussian(random))).flatMap((point) => [point, point]),
  "in scan lines": () =>
    times(40, (ring) => ((ring + 0.5) * Math.PI) / 40).flatMap((polar) => {
      const count = Math.ceil(600 * Math.sin(polar));
      return times(count, (step) => [
        Math.cos((2 * Math.PI * step) / count),
        Math.sin((2 * Math.PI * step) / count),
        1 / Math.tan(polar),
      ]).map((point) => scale(point, 5 * Math.sin(polar)));
    }),
};

describe.each(Object.entries(SPHERES))("a sphere sampled %s", (_, sample) => {
  const random = createRandom(1);
  const points = sample(random);
  const scene = sceneOf(points);

  test("has the sphere's area, and is no land", () => {
    expect(areaOf(scene) / (100 * Math.PI)).toBeCloseTo(1, 1);
    expect(scene.geometry.ground).toBeUndefined();
  });

  test("stops sight, even at a slant, and swells little", () => {
    let [leaks, rays] = [0, 0];
    while (rays < 3000) {
      const [outward, from] = [direction(random), direction(random)];
      if (dot(outward, from) < 0.35) continue;
      rays++;
      if (!scene.firstHit(addScaled(scale(outward, 5), from, 2), scale(from, -1), 3)) leaks++;
      expect(Math.abs(scene.surfaceDistanceM(scale(outward, 6)) - 1)).toBeLessThan(0.2);
    }
    expect(leaks / rays).toBeLessThan(0.003);
  });

  test("is nowhere farther than its own points", () => {
    expect(Math.max(...points.map((point) => scene.surfaceDistanceM(point)))).toBeLessThan(1e-4);
  });
});

test("the neighbour search agrees with trying every point", () => {
  const random = createRandom(2);
  const points = times(700, () => [Math.round(9 * random()), random(), 0]);
  const search = new NeighbourSearch(Float64Array.from(points.flat()), 9);
  for (let point = 0; point < 700; point += 7) {
    search.search(point, 9);
    const nearest = points.map((other) => distance(other, points[point])).sort((a, b) => a - b);
    expect([...search.found].map((found) => distance(points[found], points[point]))).toEqual(nearest.slice(1, 10));
  }
});

describe("a raw scan", () => {
  const random = createRandom(3);
  const wall = grid(100, 60, (column, row) => [column / 10, 0, row / 10]).filter(
    ([x, , z]) => Math.abs(x - 5) > 1 || Math.abs(z - 3) > 1,
  );
  const wireAt = (step) => [5, 1 + 1.5 * step, 6 - 0.01 * step * (11 - step)];
  const wire = times(12, wireAt);
  const strays = [[3, 2, -9], ...times(40, () => [10 * random(), -2 - 10 * random(), 10 * random()])];
  const scene = sceneOf([...wall, ...wire, ...strays]);

  test("keeps a window open and the wall shut", () => {
    expect(scene.keepsClearance([5, -1, 3], [5, 1, 3], 0.7)).toBe(true);
    expect(scene.inSight([2.05, -1, 3.05], [2.05, 1, 3.05])).toBe(false);
  });

  test("lets nothing between the points of a wire", () => {
    for (let step = 0; step < 11; step += 0.1) {
      const [, y, z] = wireAt(step);
      // The point next to the wall has no line of neighbours, so the first span is closed from one end only.
      expect(scene.leastClearanceM([4, y, z], [6, y, z])).toBeLessThan(step < 1 ? 0.3 : 0.05);
    }
  });

  test("keeps strays as obstacles, but not as surface or as bounds", () => {
    expect(Math.max(...strays.map((point) => scene.surfaceDistanceM(point)))).toBeLessThan(1e-4);
    expect(areaOf(scene) / 56).toBeCloseTo(1, 1);
    expect(scene.boundsM.min[2]).toBe(0);
  });
});

test("a dense, rough scan is thinned, and no point of it is nearer than the clearance says", () => {
  const random = createRandom(4);
  const points = times(150_000, () => [2 * random(), 0.004 * gaussian(random), 2 * random()]);
  const scene = sceneOf(points);
  expect(scene.geometry.discAreasM2.length).toBeLessThan(points.length / 2);
  expect(scene.geometry.slackM).toBeLessThan(0.03);
  for (let point = 0; point < points.length; point += 20)
    expect(scene.surfaceDistanceM(points[point])).toBeLessThan(1e-4);
});

describe("a scan of the land", () => {
  const slopeZ = (x) => 0.3 * x;
  const inHouse = (x, y) => x > 10 && x < 18 && y > 10 && y < 18;
  const inPond = (x, y) => Math.hypot(x - 24, y - 6) < 4;
  const land = grid(100, 100, (i, j) => [0.3 * i, 0.3 * j])
    .filter(([x, y]) => !inPond(x, y))
    .map(([x, y]) => [x, y, inHouse(x, y) ? 14 : slopeZ(x)]);
  const scene = sceneOf(land);

  test("cannot be flown under, from its edge or through a hole", () => {
    expect(scene.leastClearanceM([40, 25, 3], [25, 25, 3])).toBeLessThan(0.01);
    expect(scene.leastClearanceM([24, 6, 12], [24, 6, 1])).toBeLessThan(0.01);
  });

  test("has walls under a roof that was seen only from above", () => {
    expect(scene.leastClearanceM([14, 5, 9], [14, 14, 9])).toBeLessThan(0.01);
    expect(sceneOf(land, { terrain: false }).keepsClearance([14, 5, 9], [14, 14, 9], 1)).toBe(true);
  });

  test("is not hidden or raised by what is filled in", () => {
    for (let x = 1; x < 29; x += 0.37)
      expect(scene.firstHit([x, 25, 20], [0, 0, -1], 30).primitive).toBeGreaterThanOrEqual(scene.triangleCount);
  });

  test("stays open under a bridge whose underside was scanned", () => {
    const deck = grid(20, 100, (i, j) => [21 + 0.3 * i, 0.3 * j]).flatMap(([x, y]) => [
      [x, y, 15],
      [x, y, 16],
    ]);
    expect(sceneOf([...land, ...deck]).keepsClearance([19, 6, 12], [29, 6, 12], 1)).toBe(true);
  });
});

test("the sparse part of a scan is named", () => {
  const dense = grid(50, 50, (i, j) => [0.2 * i, 0, 0.2 * j]);
  const { geometry } = sceneOf([...dense, ...grid(10, 10, (i, j) => [20 + i, 0, j])]);
  const { sharePct, places } = sparseScanOf(geometry, 0.5);
  expect(sharePct).toBeGreaterThan(40);
  expect(sharePct).toBeLessThan(55);
  expect(Math.min(...places.map(({ boxM }) => boxM.min[0]))).toBeGreaterThan(19);
  expect(sparseWarning(geometry, 0.5)).toMatch(/too sparse.*near \[2\d, 0, \d\]/);
  expect(sparseWarning(geometry, 1)).toBeUndefined();
});

test("zeros that stand for missing returns are dropped from a survey", () => {
  const cloud = {
    kind: "cloud",
    positions: Float64Array.from(grid(20, 20, (i, j) => (i === 0 ? [0, 0, 0] : [5e5 + i, 5e6 + j, 0])).flat()),
  };
  expect(dropFarPoints(cloud)).toBe(20);
  expect(vecAt(cloud.positions, 0)).toEqual([500001, 5e6, 0]);
});
