// Poses that another program gives for photos, by their names.
import { InputError } from "../../../core/base/errors.ts";
import { type Axes, norm, normalise, RAD_PER_DEG, rotated, scale, type Vec3 } from "../../../core/math/frames.ts";
import { projectionOf } from "../../../core/scene/geo/crs.ts";
import type { PhotoLens } from "../../../core/schema/photo.ts";
import type { TaggedPose } from "../../../core/schema/photo-set.ts";

/** The height is in whatever datum the file has. */
export type Place = Record<"latDeg" | "lonDeg" | "heightM", number>;

export interface SolvedPose {
  name: string;
  positionM: Vec3;
  axes: Axes;
  lens?: PhotoLens | undefined;
}

export interface SolvedPoses {
  kind: string;
  poses: SolvedPose[];
  /** How its frame lies on the Earth; or else it is the model's own, or one of any scale and place. */
  frame: ((pointM: Vec3) => Place) | "model" | "free";
}

export interface Geotag extends TaggedPose {
  name: string;
  levelSigmaM?: number | undefined;
  heightSigmaM?: number | undefined;
}

export type PoseFile = SolvedPoses | { kind: string; geotags: Geotag[] };

/** From the directions, in the world, of a camera's x (right), y (down) and z (forward). */
export const axesOfVision = (right: Vec3, down: Vec3, forward: Vec3): Axes => ({
  forward: normalise(forward),
  left: scale(normalise(right), -1),
  up: scale(normalise(down), -1),
});

/** A pose whose rotation, as axis times angle, leads from the world to the camera. Its centre is -R^T t. */
export function poseOfRotation(rotation: Vec3, translation: Vec3): Pick<SolvedPose, "positionM" | "axes"> {
  const inWorld = (inCamera: Vec3): Vec3 => rotated(inCamera, normalise(rotation), -norm(rotation));
  return {
    positionM: scale(inWorld(translation), -1),
    axes: axesOfVision(inWorld([1, 0, 0]), inWorld([0, 1, 0]), inWorld([0, 0, 1])),
  };
}

export function utmAround({ latDeg, lonDeg }: Pick<Place, "latDeg" | "lonDeg">): ReturnType<typeof projectionOf> {
  const zone = (Math.floor((lonDeg + 180) / 6) % 60) + 1;
  return projectionOf(`+proj=utm +zone=${zone} ${latDeg < 0 ? "+south" : ""} +datum=WGS84 +units=m`);
}

const [EQUATOR_M, ECCENTRICITY_SQUARED] = [6_378_137, 6.69437999014e-3];
const primeVerticalM = (latRad: number): number =>
  EQUATOR_M / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latRad) ** 2);

export function earthCentredOf({ latDeg, lonDeg, heightM }: Place): Vec3 {
  const [latRad, lonRad] = [latDeg * RAD_PER_DEG, lonDeg * RAD_PER_DEG];
  const outM = (primeVerticalM(latRad) + heightM) * Math.cos(latRad);
  const northM = ((1 - ECCENTRICITY_SQUARED) * primeVerticalM(latRad) + heightM) * Math.sin(latRad);
  return [outM * Math.cos(lonRad), outM * Math.sin(lonRad), northM];
}

export function placeOfEarthCentred([x, y, z]: Vec3): Place {
  const outM = Math.hypot(x, y);
  let latRad = Math.atan2(z, outM);
  for (let round = 0; round < 6; round++)
    latRad = Math.atan2(z + ECCENTRICITY_SQUARED * primeVerticalM(latRad) * Math.sin(latRad), outM);
  const heightM = outM * Math.cos(latRad) + z * Math.sin(latRad) - EQUATOR_M ** 2 / primeVerticalM(latRad);
  return { latDeg: latRad / RAD_PER_DEG, lonDeg: Math.atan2(y, x) / RAD_PER_DEG, heightM };
}

export const unreadable = (what: string): InputError => new InputError(`${what}. Export it again.`);
