// Whether a path stays above the ground, by two tests. One asks the model of the ground. The other shares nothing with
// it and casts rays at the surfaces as they were read, so that one mistake about the ground cannot yield a go.

import { OpenAir } from "../coverage/space/open-air.ts";
import {
  add,
  addScaled,
  centroidOf,
  distance,
  everyNth,
  pathLengthM,
  stepsAlong,
  UP,
  type Vec3,
} from "../math/frames.ts";
import { cornersOf, SUNK_M } from "../scene/floor.ts";
import { FILL } from "../scene/geometry.ts";
import type { Scene } from "../scene/scene.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import type { CheckId } from "./checks.ts";
import type { Figure, Measures } from "./measures.ts";

const [MOST_POINTS, MOST_RAY_POINTS] = [20_000, 400];
const DOWN: Vec3 = [0, 0, -1];
/** A point, and eight around it. */
const PATTERN = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y): Vec3 => [x + 0.013, y + 0.007, 0]));
const PATTERN_M = 2.5;
/** Walls or columns that hold up a roof are looked for this far away, among this many primitives. */
const [SPAN_M, MOST_SUPPORTS] = [30, 1500];

/** The heights of the first two skins that a vertical ray meets. What was filled in is passed through. */
function skinsFrom(model: Scene, fromM: Vec3, direction: Vec3): number[] {
  const { objects, objectOf } = model.geometry;
  const skinsZ: number[] = [];
  for (let atM = fromM; skinsZ.length < 2; ) {
    const hit = model.firstHit(atM, direction, Infinity);
    if (!hit) break;
    if (objects[objectOf[hit.primitive]!]!.name !== FILL.name) skinsZ.push(atM[2] + direction[2] * hit.distanceM);
    // A scanned skin is several discs thick.
    atM = addScaled(atM, direction, hit.distanceM + (hit.primitive < model.triangleCount ? 0.01 : 0.3));
  }
  return skinsZ;
}

const skinsAround = (model: Scene, pointM: Vec3, direction: Vec3, apartM: number): number[][] =>
  PATTERN.map((offset) => skinsFrom(model, addScaled(pointM, offset, apartM), direction));

/** A place on a wall or a column that stands where the model ends below, and ends at a roof above. */
function supportNear(model: Scene, pointM: Vec3): Vec3 | undefined {
  const { objects, objectOf, originM } = model.geometry;
  const footZ = model.boundsM.min[2] - originM[2] + 1.5;
  const upright = model
    .primitivesNear(pointM, SPAN_M)
    .filter(
      (each) =>
        objects[objectOf[each]!]!.name !== FILL.name &&
        Math.abs(model.normalOf(each)[2]) < 0.3 &&
        cornersOf(model, each).some(([, , z]) => z < footZ),
    );
  for (const primitive of everyNth(upright, MOST_SUPPORTS)) {
    const placeM = add(originM, centroidOf(cornersOf(model, primitive)));
    // The wall of a building that is sunk into the land has both the land and a roof over it.
    const overZ = [0.4, -0.4].flatMap((side) =>
      skinsFrom(model, addScaled(placeM, model.normalOf(primitive), side), UP),
    );
    const endsAtRoof = overZ[0]! > placeM[2] + 1 && overZ.every((z) => Math.abs(z - overZ[0]!) < 1);
    if (endsAtRoof && skinsAround(model, placeM, DOWN, 1.5).filter((skinsZ) => skinsZ.length > 0).length <= 3)
      return placeM;
  }
  return undefined;
}

/** Land is one wide skin with nothing under it. A deck has two skins, and a roof has something to hold it up. */
function underLandTest(scene: Scene): (pointM: Vec3) => boolean {
  const model = scene.withGround(null);
  const [supportsM, unsupportedM]: [Vec3[], Vec3[]] = [[], []];
  return (pointM) => {
    const raisedM = addScaled(pointM, UP, SUNK_M);
    if (skinsFrom(model, raisedM, DOWN).length > 0) return false;
    if (skinsAround(model, raisedM, DOWN, PATTERN_M).filter((skinsZ) => skinsZ[0]! < pointM[2] - 1).length > 1)
      return false;
    const above = skinsAround(model, raisedM, UP, PATTERN_M).filter((skinsZ) => skinsZ.length > 0);
    if (above.length < 7 || above.filter((skinsZ) => skinsZ.length === 1).length < 4) return false;
    if (unsupportedM.some((otherM) => distance(otherM, pointM) < SPAN_M / 2)) return true;
    if (supportsM.some((supportM) => distance(supportM, pointM) < SPAN_M)) return false;
    const supportM = supportNear(model, pointM);
    (supportM ? supportsM : unsupportedM).push(supportM ?? pointM);
    return !supportM;
  };
}

/** About so many points at even steps along the paths, their ends included. */
function pointsAlong(pathsM: readonly Vec3[][], count: number): Vec3[] {
  const stepM = Math.max(0.1, pathsM.reduce((sum, pathM) => sum + pathLengthM(pathM), 0) / count);
  return pathsM.flatMap((pathM) => stepsAlong(pathM, stepM));
}

function shareOf(pointsM: readonly Vec3[], fails: (pointM: Vec3) => boolean): Figure {
  if (!pointsM.every((pointM) => pointM.every(Number.isFinite))) return { value: Number.NaN };
  const failing = pointsM.filter(fails);
  return { value: (100 * failing.length) / pointsM.length, positionM: failing[0] };
}

/** `scene.terrain: false` is the user's word that the model holds no land. */
export const groundChecksFor = (scene: Scene, scenario: Scenario): CheckId[] => [
  ...(scenario.scene.terrain === false ? [] : ["above-ground" as const]),
  ...(scene.geometry.ground ? ["open-air" as const] : []),
];

export function groundMeasures(scene: Scene, scenario: Scenario, pathsM: readonly Vec3[][]): Measures {
  const underLandPct = shareOf(pointsAlong(pathsM, MOST_RAY_POINTS), underLandTest(scene));
  const air = OpenAir.of(scene, scenario.scene.beyondSurvey ?? "open");
  if (!air) return { underLandPct };
  const closed = shareOf(pointsAlong(pathsM, MOST_POINTS), (pointM) => !air.contains(pointM, SUNK_M));
  return { underLandPct, outOfOpenAirPct: { ...closed, detail: closed.positionM && air.describe(closed.positionM) } };
}
