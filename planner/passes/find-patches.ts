// Finds the plain parts of a surface by random sample consensus: walls, decks, roofs, tanks and towers.
import {
  addScaled,
  centroidOf,
  dot,
  everyNth,
  normalise,
  scale,
  subtract,
  type Vec3,
  vecAt,
} from "../../core/math/frames.ts";
import { createRandom, deriveSeed, type Random } from "../../core/math/random.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import { knownViewM } from "../surface.ts";
import type { Task } from "../task.ts";
import { PASSES } from "../tuning.ts";
import { coneThrough, fittedCone, LEVEL, planeThrough, type Shape, type SurfacePoint } from "./shapes.ts";

/** One connected piece of a shape. */
export interface Patch {
  shape: Shape;
  /** The u and v of each of its samples. On a cone, u starts after the widest gap. */
  coordinatesM: [number, number][];
}

interface SamplePoint extends SurfacePoint {
  sample: number;
}

function pointOf({ surface }: Task, sample: number): SamplePoint {
  const [pointM, normal] = [samplePositionM(surface.samples, sample), vecAt(surface.samples.normals, sample)];
  return {
    sample,
    pointM,
    normal: scale(normal, Math.sign(dot(normal, subtract(knownViewM(surface, sample), pointM))) || 1),
  };
}

/** The mean plane of the points. If it is level, its rows run along the longer side of the least rectangle round them. */
function fittedPlane(points: readonly SurfacePoint[], rough: Shape): Shape {
  const side = rough.at(0, 0).normal;
  const normal = normalise(centroidOf(points.map((point) => scale(point.normal, Math.sign(dot(point.normal, side))))));
  const middle = { pointM: centroidOf(points.map(({ pointM }) => pointM)), normal };
  if (Math.abs(normal[2]) <= LEVEL) return planeThrough(middle);
  const directionAt = (angleRad: number): Vec3 => [Math.cos(angleRad), Math.sin(angleRad), 0];
  const spanM = (angleRad: number): number => {
    const alongM = points.map(({ pointM }) => dot(pointM, directionAt(angleRad)));
    return Math.max(...alongM) - Math.min(...alongM);
  };
  const areaM2 = (angleRad: number): number => spanM(angleRad) * spanM(angleRad + Math.PI / 2);
  let angleRad = 0;
  for (let stepRad = Math.PI / 24; stepRad > 1e-3; stepRad /= 6) {
    const tried = Array.from({ length: 13 }, (_, step) => angleRad + (step - 6) * stepRad);
    angleRad = tried
      .map((each) => [each, areaM2(each)] as const)
      .reduce((best, each) => (each[1] < best[1] ? each : best))[0];
  }
  return planeThrough(
    middle,
    directionAt(spanM(angleRad) >= spanM(angleRad + Math.PI / 2) ? angleRad : angleRad + Math.PI / 2),
  );
}

/** The patch with its rows in each way that they may run: on a level plane, across as well as along. */
export function orientationsOf(patch: Patch): Patch[] {
  const { shape, coordinatesM } = patch;
  const origin = shape.at(0, 0);
  if (shape.periodM < Infinity || Math.abs(origin.normal[2]) <= LEVEL) return [patch];
  const across = planeThrough(origin, subtract(shape.at(0, 1).pointM, origin.pointM));
  return [patch, { shape: across, coordinatesM: coordinatesM.map(([uM, vM]) => [vM, -uM]) }];
}

function likeliestShape(
  probes: readonly SamplePoint[],
  toleranceM: number,
  random: Random,
): { shape: Shape; support: number } {
  const draw = (from = probes): SamplePoint => from[Math.floor(random() * from.length)]!;
  const supporters = (shape: Shape) => probes.filter((point) => shape.holds(point, toleranceM));
  const tried = Array.from({ length: PASSES.tries }, () => {
    const first = draw();
    return [planeThrough(first), coneThrough(first, draw()), coneThrough(first, draw())];
  });
  let best = tried
    .flat()
    .flatMap((shape) => (shape ? { shape, points: supporters(shape) } : []))
    .reduce((most, each) => (each.points.length > most.points.length ? each : most));
  for (let round = 0; round < 3 && best.points.length > 3; round++) {
    const shape = (best.shape.periodM === Infinity ? fittedPlane : fittedCone)(best.points, best.shape);
    const points = supporters(shape);
    if (points.length >= 0.95 * best.points.length) best = { shape, points };
  }
  return { shape: best.shape, support: best.points.length };
}

/** A sheet with no thickness is flown from the side that has more room. */
function onBetterSide(shape: Shape, probes: readonly SamplePoint[], toleranceM: number, { rig, space }: Task): Shape {
  if (shape.periodM < Infinity) return shape;
  const { pointM, normal } = shape.at(0, 0);
  const points = everyNth(
    probes.filter((point) => shape.holds(point, toleranceM)),
    PASSES.sideProbes,
  );
  const [front, back] = [1, -1].map(
    (side) =>
      points.filter((point) => {
        const eyeM = addScaled(point.pointM, normal, side * rig.bestDistanceM);
        return rig.sight.inSight(point.sample, eyeM) && space.reaches(eyeM);
      }).length,
  );
  return back! > front!
    ? planeThrough({ pointM, normal: scale(normal, -1) }, subtract(shape.at(1, 0).pointM, pointM))
    : shape;
}

/** On a cone, moves the seam into the widest gap between the samples. */
function unwrapped(coordinatesM: [number, number][], periodM: number): [number, number][] {
  if (periodM === Infinity) return coordinatesM;
  const sortedM = Float64Array.from(coordinatesM, ([uM]) => uM).sort();
  let [startM, widestM] = [sortedM[0]!, sortedM[0]! + periodM - sortedM.at(-1)!];
  for (let at = 1; at < sortedM.length; at++) {
    if (sortedM[at]! - sortedM[at - 1]! > widestM) [startM, widestM] = [sortedM[at]!, sortedM[at]! - sortedM[at - 1]!];
  }
  return coordinatesM.map(([uM, vM]) => [uM < startM ? uM + periodM : uM, vM]);
}

/** The groups of points whose cells touch. */
function connected(coordinatesM: [number, number][], cellM: number): [number, number][][] {
  const ROW = 2 ** 24;
  const cells = new Map<number, [number, number][]>();
  for (const point of coordinatesM) {
    const cell = Math.floor(point[0] / cellM) + ROW * Math.floor(point[1] / cellM);
    if (!cells.get(cell)?.push(point)) cells.set(cell, [point]);
  }
  const groups: [number, number][][] = [];
  for (const first of cells.keys()) {
    const reached = new Set([first]);
    for (const cell of reached)
      for (const step of [-1, 1, -ROW, ROW]) if (cells.has(cell + step)) reached.add(cell + step);
    groups.push([...reached].flatMap((cell) => cells.get(cell)!));
    for (const cell of reached) cells.delete(cell);
  }
  return groups;
}

/** `photoM2` is the area of one photo. None is found unless they may make up `leastShare` of the surface. */
export function findPatches(task: Task, photoM2: number, leastShare: number): Patch[] {
  const { samples } = task.surface;
  const { bestDistanceM, sight } = task.rig;
  const random = createRandom(deriveSeed(task.seed, "patches"));
  const toleranceM = PASSES.toleranceShare * bestDistanceM + 2 * (samples.skinsM[0] ?? 0);
  const leastSamples = (PASSES.leastPhotos * photoM2) / samples.areaEachM2;
  const all = Array.from({ length: samples.count }, (_, sample) => sample);
  let probes = everyNth(all, PASSES.probes).map((sample) => pointOf(task, sample));
  const probeCount = probes.length;
  const leastProbes = Math.max(leastSamples / samples.count, PASSES.leastShapeShare) * probeCount;
  // A sheet with no thickness shows from either side, but the back of a thin wall does not.
  const belongs = (shape: Shape, point: SamplePoint): boolean =>
    shape.holds(point, toleranceM) &&
    sight.inSight(
      point.sample,
      addScaled(point.pointM, shape.at(...shape.coordinatesOf(point.pointM)).normal, bestDistanceM / 2),
    );

  const shapes: Shape[] = [];
  while (probes.length > leastProbes) {
    const { shape: found, support } = likeliestShape(probes, toleranceM, random);
    const shape = onBetterSide(found, probes, toleranceM, task);
    const rest = probes.filter((point) => !belongs(shape, point));
    if (support < leastProbes || probes.length - rest.length < leastProbes / 3) break;
    shapes.push(shape);
    probes = rest;
  }
  if (shapes.length === 0 || probes.length > (1 - leastShare) * probeCount) return [];

  const members = shapes.map((): [number, number][] => []);
  for (const sample of all) {
    const point = pointOf(task, sample);
    const index = shapes.findIndex((shape) => belongs(shape, point));
    members[index]?.push(shapes[index]!.coordinatesOf(point.pointM));
  }
  return shapes.flatMap((shape, index) =>
    connected(unwrapped(members[index]!, shape.periodM), Math.sqrt(photoM2) / 2)
      .filter(({ length }) => length >= leastSamples)
      .map((coordinatesM) => ({ shape, coordinatesM })),
  );
}
