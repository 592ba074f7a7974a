// What moves in front of the LiDAR, as cylinders: the aircraft with its pole, and people.
import { addScaled, distance, lerp, pathLengthM, UP, type Vec3 } from "../../core/math/frames.ts";
import type { Outline } from "../../core/positioning/outline.ts";
import type { Walker } from "../../core/schema/scenario/positioning.ts";

export interface Cylinder {
  baseM: Vec3;
  /** A unit vector. */
  axis: Vec3;
  lengthM: number;
  radiusM: number;
}

const STRIDE_M = 1.5;

export function aircraftCylinders(outline: Outline, centreM: Vec3, axis: Vec3): Cylinder[] {
  const { bottomM, deckM, topM, bodyRadiusM, poleRadiusM } = outline;
  const body = { baseM: addScaled(centreM, axis, bottomM), axis, lengthM: deckM - bottomM, radiusM: bodyRadiusM };
  const pole = { baseM: addScaled(centreM, axis, deckM), axis, lengthM: topM - deckM, radiusM: poleRadiusM };
  return topM > deckM ? [body, pole] : [body];
}

/** Where a walker's feet are, and the unit direction of the path there. */
function walkerAt({ pathM, speedMps }: Walker, timeS: number): { feetM: Vec3; ahead: Vec3 } {
  const lengthM = pathLengthM(pathM);
  let leftM = lengthM - Math.abs(((speedMps * timeS) % (2 * lengthM || 1)) - lengthM);
  for (let leg = 1; leg < pathM.length; leg++) {
    const [fromM, toM] = [pathM[leg - 1]!, pathM[leg]!];
    const legM = distance(fromM, toM);
    if (legM > 0 && leftM <= legM + 1e-9) {
      return {
        feetM: lerp(fromM, toM, leftM / legM),
        ahead: [(toM[0] - fromM[0]) / legM, (toM[1] - fromM[1]) / legM, 0],
      };
    }
    leftM -= legM;
  }
  return { feetM: pathM[0]!, ahead: [1, 0, 0] };
}

/** A person 1.75 m tall: two swinging legs, a trunk, and a head as wide as a small aircraft. */
export function walkerCylinders(walker: Walker, timeS: number): Cylinder[] {
  const { feetM, ahead } = walkerAt(walker, timeS);
  const swingM = walker.pathM.length > 1 ? 0.15 * Math.sin((2 * Math.PI * walker.speedMps * timeS) / STRIDE_M) : 0;
  const legs = [1, -1].map((side) => {
    const baseM = addScaled(addScaled(feetM, [-ahead[1], ahead[0], 0], 0.1 * side), ahead, swingM * side);
    return { baseM, axis: UP, lengthM: 0.85, radiusM: 0.07 };
  });
  return [
    ...legs,
    { baseM: addScaled(feetM, UP, 0.85), axis: UP, lengthM: 0.65, radiusM: 0.2 },
    { baseM: addScaled(feetM, UP, 1.5), axis: UP, lengthM: 0.25, radiusM: 0.09 },
  ];
}

/** How far a ray goes before it meets a cylinder, or infinity. */
export function hitM(
  { baseM, axis, lengthM, radiusM }: Cylinder,
  fromM: Vec3,
  x: number,
  y: number,
  z: number,
): number {
  const offsetX = fromM[0] - baseM[0];
  const offsetY = fromM[1] - baseM[1];
  const offsetZ = fromM[2] - baseM[2];
  const rise = x * axis[0] + y * axis[1] + z * axis[2];
  const heightM = offsetX * axis[0] + offsetY * axis[1] + offsetZ * axis[2];
  // The stretch of the ray inside the endless cylinder, cut down to that between the two ends.
  const square = 1 - rise * rise;
  const half = offsetX * x + offsetY * y + offsetZ * z - heightM * rise;
  const constant = offsetX * offsetX + offsetY * offsetY + offsetZ * offsetZ - heightM * heightM - radiusM * radiusM;
  const discriminant = half * half - square * constant;
  if (discriminant <= 0) return Infinity;
  const root = Math.sqrt(discriminant);
  const [lowM, highM] = [-heightM / (rise || 1e-12), (lengthM - heightM) / (rise || 1e-12)];
  const enterM = Math.max((-half - root) / square, Math.min(lowM, highM));
  const leaveM = Math.min((-half + root) / square, Math.max(lowM, highM));
  return enterM > 0 && enterM <= leaveM ? enterM : Infinity;
}
