import fc from "fast-check";
import { BufferAttribute, BufferGeometry, DoubleSide, Line3, Ray, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { expect, test } from "vitest";
import { add, addScaled, distance, normalise } from "../../../core/math/frames.ts";
import { createRandom, gaussian } from "../../../core/math/random.ts";
import { GROUND, MISS } from "../../../core/scene/scene.ts";
import { box, sceneOf } from "../../shapes.js";

/** Runs a check on seeded soups of triangles, from specks to ones that span the scene, beside three-mesh-bvh. */
function forSoups(check) {
  const property = fc.property(fc.integer(), fc.integer({ min: 1, max: 600 }), (seed, count) => {
    const random = createRandom(seed);
    const point = (size = 10) => [0, 1, 2].map(() => size * (random() - 0.5));
    const triangles = Array.from({ length: count }, () => {
      const [centre, size] = [point(), 0.05 * 150 ** (random() ** 2)];
      return [0, 1, 2].flatMap(() => add(centre, point(size)));
    }).flat();
    const geometry = new BufferGeometry().setAttribute(
      "position",
      new BufferAttribute(Float32Array.from(triangles), 3),
    );
    const oracle = new MeshBVH(geometry, { indirect: true });
    const direction = () => normalise([gaussian(random), gaussian(random), gaussian(random)]);
    const scene = sceneOf(triangles);
    for (let query = 0; query < 40; query++) check({ scene, oracle, point, direction });
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
}

const vector = (point) => new Vector3(...point);

test("first hits and occlusion agree with three-mesh-bvh", () => {
  forSoups(({ scene, oracle, point, direction }) => {
    const [from, toward] = [point(), direction()];
    const expected = oracle.raycastFirst(new Ray(vector(from), vector(toward)), DoubleSide, 0, 6);
    const hit = scene.firstHit(from, toward, 6);
    expect(hit?.primitive).toBe(expected?.faceIndex);
    if (hit) expect(hit.distanceM).toBeCloseTo(expected.distance, 3);
    expect(scene.inSight(from, addScaled(from, toward, 6))).toBe(!expected);
  });
});

test("distances, and the way out, agree with three-mesh-bvh", () => {
  forSoups(({ scene, oracle, point }) => {
    const from = point(14);
    const expected = oracle.closestPointToPoint(vector(from));
    expect(scene.clearanceM(from)).toBeCloseTo(expected.distance, 4);
    expect(
      distance(addScaled(from, scene.awayFromSurface(from), -expected.distance), expected.point.toArray()),
    ).toBeLessThan(0.01);
    expect(scene.primitivesNear(from, expected.distance + 1e-4)).toContain(expected.faceIndex);
    expect(scene.primitivesNear(from, expected.distance * 0.999)).toEqual([]);
  });
});

test("a segment's clearance agrees with three-mesh-bvh", () => {
  forSoups(({ scene, oracle, point }) => {
    const from = point(14);
    const to = add(from, point(6));
    const line = new Line3(vector(from), vector(to));
    const crosses = oracle.raycastFirst(
      new Ray(line.start, line.delta(new Vector3()).normalize()),
      DoubleSide,
      0,
      line.distance(),
    );
    let expected = crosses ? 0 : Infinity;
    oracle.shapecast({
      intersectsBounds: (bounds) => bounds.distanceToPoint(line.start) < expected + line.distance(),
      intersectsTriangle: (triangle) => {
        expected = Math.min(expected, triangle.closestPointToSegment(line));
      },
    });
    expect(Math.abs(scene.leastClearanceM(from, to) - expected)).toBeLessThan(1e-3);
    expect(scene.keepsClearance(from, to, expected + 1e-4)).toBe(false);
    if (expected > 0.01) expect(scene.keepsClearance(from, to, expected - 1e-3)).toBe(true);
  });
});

test("no ray escapes a closed box through an edge or along an axis", () => {
  const scene = sceneOf(box([-1, -1, -1], [1, 1, 1]));
  const steps = [-1, -0.5, -0, 0, 0.5, 1];
  for (const toward of steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [x, y, z])))) {
    if (toward.some((part) => part !== 0)) expect(scene.firstHit([0, 0, 0], normalise(toward), 5)).toBeDefined();
  }
});

test("a disc blocks within its radius, and is measured to its face or its rim", () => {
  const scene = sceneOf(box([10, 10, 10], [11, 11, 11]), { discs: [0, 0, 0, 0, 0, 1, 2] });
  expect(scene.firstHit([1.9, 0, 3], [0, 0, -1], 9)).toEqual({ distanceM: 3, primitive: 12 });
  expect(scene.firstHit([2.1, 0, 3], [0, 0, -1], 9)).toBeUndefined();
  expect(scene.clearanceM([1, 1, -3])).toBeCloseTo(3, 5);
  expect(scene.clearanceM([5, 0, 4])).toBeCloseTo(5, 5);
});

test("the ground counts, and survey coordinates keep their millimetres", () => {
  const originM = [500_000, 5_400_000, 300];
  const scene = sceneOf(box([0, 0, 0], [1, 1, 5]), { originM, groundZ: 300 });
  expect(scene.clearanceM(add(originM, [0.5, 2.001, 3]))).toBeCloseTo(1.001, 5);
  expect(scene.clearanceM(add(originM, [0.5, 9, 0.25]))).toBeCloseTo(0.25, 5);
  const from = add(originM, [4, 0.5, 2]);
  const [distances, hits] = [new Float32Array(3), new Int32Array(3)];
  scene.castRays(
    Float64Array.from(
      [
        [0, 0, -1],
        [0, 0, 1],
        [-1, 0, 0],
      ].flatMap((toward) => [...from, ...toward, 50]),
    ),
    distances,
    hits,
  );
  expect([...distances]).toEqual([2, Infinity, 3]);
  expect([hits[0], hits[1], Math.abs(scene.normalOf(hits[2])[0])]).toEqual([GROUND, MISS, 1]);
});

test("thousands of copies of one triangle, and triangles with no area, are borne", () => {
  const scene = sceneOf([
    ...Array(30_000).fill([0, 0, 0, 1, 0, 0, 0, 1, 0]).flat(),
    5,
    0,
    0,
    6,
    0,
    0,
    7,
    0,
    0,
    9,
    9,
    9,
    9,
    9,
    9,
    9,
    9,
    9,
  ]);
  expect(scene.primitivesNear([0, 0, 1], 2)).toHaveLength(30_000);
  expect(scene.clearanceM([6, 2, 0])).toBeCloseTo(2, 5);
  expect(scene.clearanceM([9, 9, 10])).toBeCloseTo(1, 5);
});
