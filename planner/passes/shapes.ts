// The plain shapes that can be flown in rows: planes, and upright cylinders and cones.
import { add, addScaled, cross, dot, normalise, scale, subtract, UP, type Vec3 } from "../../core/math/frames.ts";

/** The normal points to the side from which it is photographed. */
export interface SurfacePoint {
  pointM: Vec3;
  normal: Vec3;
}

/** A surface with coordinates in metres: u runs along a row, which is level, and v from row to row. */
export interface Shape {
  /** Where u comes back to its start; infinite on a plane. */
  periodM: number;
  coordinatesOf(pointM: Vec3): [uM: number, vM: number];
  at(uM: number, vM: number): SurfacePoint;
  /** Whether a point lies within `toleranceM` of it and is parallel to it. */
  holds(point: SurfacePoint, toleranceM: number): boolean;
}

/** A mesh's facets and a scan's noise turn a normal by up to 20°. */
const PARALLEL = 0.94;
/** A plane whose normal is this upright is level, so its rows may run in any direction. */
export const LEVEL = 0.996;

/** `along` is the direction of the rows on a level plane. */
export function planeThrough({ pointM: originM, normal }: SurfacePoint, along: Vec3 = [1, 0, 0]): Shape {
  const v = normalise(cross(normal, Math.abs(normal[2]) > LEVEL ? along : cross(UP, normal)));
  const u = cross(v, normal);
  return {
    periodM: Infinity,
    coordinatesOf: (pointM) => [dot(subtract(pointM, originM), u), dot(subtract(pointM, originM), v)],
    at: (uM, vM) => ({ pointM: addScaled(addScaled(originM, u, uM), v, vM), normal }),
    holds: (point, toleranceM) =>
      Math.abs(dot(point.normal, normal)) >= PARALLEL &&
      Math.abs(dot(subtract(point.pointM, originM), normal)) <= toleranceM,
  };
}

interface Cone {
  /** On the axis, where the radius is `radiusM` and v is 0. */
  centreM: Vec3;
  radiusM: number;
  /** The growth of the radius with height. */
  slope: number;
  /** 1 where it is seen from outside, and -1 from inside. */
  side: number;
}

function coneOf({ centreM, radiusM, slope, side }: Cone): Shape {
  const normalAlong = (radial: Vec3): Vec3 => scale(normalise(addScaled(radial, UP, -slope)), side);
  return {
    periodM: 2 * Math.PI * radiusM,
    coordinatesOf: ([x, y, z]) => [radiusM * Math.atan2(y - centreM[1], x - centreM[0]), z - centreM[2]],
    at(uM, vM) {
      const radial: Vec3 = [Math.cos(uM / radiusM), Math.sin(uM / radiusM), 0];
      return { pointM: addScaled(add(centreM, [0, 0, vM]), radial, radiusM + slope * vM), normal: normalAlong(radial) };
    },
    holds({ pointM, normal }, toleranceM) {
      const [x, y, z] = subtract(pointM, centreM);
      const outM = Math.hypot(x, y);
      // The facets of a round wall lie a little inside it.
      if (Math.abs(outM - radiusM - slope * z) > toleranceM + 0.01 * radiusM) return false;
      return Math.abs(dot(normal, normalAlong([x / outM, y / outM, 0]))) >= PARALLEL;
    },
  };
}

/** Where two walls' normals cross is the axis. None if they are too alike, too flat, or not of one cone. */
export function coneThrough(first: SurfacePoint, second: SurfacePoint): Shape | undefined {
  const [a, b] = [first, second].map(({ normal }) => normalise([normal[0], normal[1], 0])) as [Vec3, Vec3];
  const sine = cross(a, b)[2];
  if (Math.abs(sine) < 0.4 || Math.abs(first.normal[2]) > 0.5) return undefined;
  const aheadM = cross(subtract(second.pointM, first.pointM), b)[2] / sine;
  const side = -Math.sign(aheadM);
  const slope = (-side * first.normal[2]) / Math.hypot(first.normal[0], first.normal[1]);
  return coneOf({ centreM: addScaled(first.pointM, a, aheadM), radiusM: Math.abs(aheadM), slope, side });
}

/** The cone that fits points best, from a rough one. */
export function fittedCone(points: readonly SurfacePoint[], rough: Shape): Shape {
  const { pointM: onM, normal } = rough.at(0, 0);
  const originM = scale(add(onM, rough.at(rough.periodM / 2, 0).pointM), 0.5);
  const side = Math.sign(dot(normal, subtract(onM, originM)));
  const offsetsM = points.map(({ pointM }) => subtract(pointM, originM));
  let cone = { x: 0, y: 0, radiusM: rough.periodM / (2 * Math.PI), slope: 0 };
  // Each unknown in turn takes its best value, which settles within a few dozen rounds on a quarter circle or more.
  const meanZ = offsetsM.reduce((sum, [, , z]) => sum + z, 0) / offsetsM.length;
  for (let round = 0; round < 60; round++) {
    let [sum, sumZ, sumZZ, pullX, pullY] = [0, 0, 1e-9, 0, 0];
    for (const [x, y, z] of offsetsM) {
      const [outM, upM] = [Math.hypot(x - cone.x, y - cone.y), z - meanZ];
      const excess = 1 - (cone.radiusM + cone.slope * upM) / outM;
      sum += outM;
      sumZ += outM * upM;
      sumZZ += upM * upM;
      pullX += excess * (x - cone.x);
      pullY += excess * (y - cone.y);
    }
    const share = round === 0 ? 0 : 1 / offsetsM.length;
    cone = {
      x: cone.x + share * pullX,
      y: cone.y + share * pullY,
      radiusM: sum / offsetsM.length,
      slope: sumZ / sumZZ,
    };
  }
  return coneOf({ centreM: add(originM, [cone.x, cone.y, meanZ]), radiusM: cone.radiusM, slope: cone.slope, side });
}
