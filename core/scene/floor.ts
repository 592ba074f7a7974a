// In take-off and landing the floor is rightly near. All else around it must still be kept clear of.

import { addScaled, dot, scale, subtract, UP, type Vec3, vecAt } from "../math/frames.ts";
import { DISC_STRIDE, TRIANGLE_STRIDE } from "./geometry.ts";
import { GROUND, Scene } from "./scene.ts";

/** A recorded height may put an aircraft that stands on a floor this far under it. */
export const SUNK_M = 0.5;
/** A floor may be this rough, and bend away from its plane by this much more for each metre. Both are estimates. */
export const [ROUGHNESS_M, BEND] = [0.15, 0.15];
/** The cosine of the steepest slope that a take-off is planned from. */
const LEAST_UPRIGHTNESS = 0.8;

/** The unit normal that points up, if the primitive is level enough to stand on. */
function floorNormalOf(scene: Scene, primitive: number): Vec3 | undefined {
  const normal = scene.normalOf(primitive);
  return Math.abs(normal[2]) >= LEAST_UPRIGHTNESS ? scale(normal, Math.sign(normal[2])) : undefined;
}

/** A triangle's corners or a disc's centre, from the geometry's origin. */
export function cornersOf({ geometry: { triangles, discs }, triangleCount }: Scene, primitive: number): Vec3[] {
  if (primitive < triangleCount) return [0, 1, 2].map((corner) => vecAt(triangles, 3 * primitive + corner));
  return [vecAt(discs.subarray(DISC_STRIDE * (primitive - triangleCount)), 0)];
}

/** The surface under a place, or the one over it if that is nearer and the place has only sunk into it. */
function floorAt(scene: Scene, placeM: Vec3): { z: number; primitive: number } | undefined {
  const under = scene.firstHit(addScaled(placeM, UP, 0.01), [0, 0, -1], Infinity);
  if (!under && placeM[2] < (scene.groundZ ?? -Infinity)) return { z: scene.groundZ!, primitive: GROUND };
  const over = scene.firstHit(placeM, UP, Math.min(SUNK_M, under?.distanceM ?? Infinity));
  if (over) return { z: placeM[2] + over.distanceM, primitive: over.primitive };
  return under && { z: placeM[2] + 0.01 - under.distanceM, primitive: under.primitive };
}

/** The surfaces within `radiusM` of the place where an aircraft stands or comes down, less the floor under it. */
export function surfacesAboveFloor(scene: Scene, placeM: Vec3, radiusM: number): Scene {
  const hit = floorAt(scene, placeM);
  const floorZ = hit?.z ?? placeM[2];
  const floorM = subtract([placeM[0], placeM[1], floorZ], scene.geometry.originM);
  const up = (hit && floorNormalOf(scene, hit.primitive)) ?? UP;
  const isFloor = (primitive: number): boolean => {
    const cornersM = cornersOf(scene, primitive).map((cornerM) => subtract(cornerM, floorM));
    const gapM = (axis: number): number =>
      Math.max(0, Math.min(...cornersM.map((each) => each[axis]!)), -Math.max(...cornersM.map((each) => each[axis]!)));
    const awayM = Math.hypot(gapM(0), gapM(1));
    if (cornersM.every((cornerM) => dot(cornerM, up) <= ROUGHNESS_M + BEND * awayM)) return true;
    // A large triangle of sloping land rises far from the place, but its plane passes through it.
    const normal = floorNormalOf(scene, primitive);
    return normal !== undefined && Math.abs(dot(cornersM[0]!, normal)) <= ROUGHNESS_M;
  };
  const near = scene.primitivesNear(placeM, radiusM);
  const kept = near.filter((primitive) => !isFloor(primitive));
  if (kept.length === near.length) return scene.withGround(null);
  const pick = (values: Float32Array, stride: number, first: number): Float32Array =>
    Float32Array.from(
      kept.flatMap((each) =>
        each < first ? [] : [...values.subarray(stride * (each - first), stride * (each - first + 1))],
      ),
    );
  const { geometry, triangleCount } = scene;
  const [triangles, discs] = [
    pick(geometry.triangles, TRIANGLE_STRIDE, 0),
    pick(geometry.discs, DISC_STRIDE, triangleCount),
  ];
  return Scene.build({ ...geometry, triangles, discs }, null);
}

/** The level from which the wind grows with height. */
export const floorZOf = ({ groundZ, boundsM }: Scene, homeM?: Vec3): number =>
  groundZ ?? Math.min(boundsM.min[2], homeM?.[2] ?? Infinity);
