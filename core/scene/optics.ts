// What a camera can resolve and where it can point.
import { type Axes, clamp, dot, RAD_PER_DEG, type Vec3 } from "../math/frames.ts";
import type { Shot } from "../schema/flight.ts";
import { type Camera, camerasOfSensor } from "../schema/scenario/aircraft.ts";
import type { Inspection } from "../schema/scenario/inspection.ts";

type Lens = Pick<Camera, "fovDeg" | "widthPx">;

export const focalLengthPx = ({ fovDeg, widthPx }: Lens): number =>
  widthPx / 2 / Math.tan((fovDeg[0] / 2) * RAD_PER_DEG);

/** The size of a pixel on a surface that faces the camera. */
export const mmPerPxAt = (camera: Lens, distanceM: number): number => (1000 * distanceM) / focalLengthPx(camera);

/** The depth at which a surface that faces the camera just has the resolution asked for. */
export const sharpDepthM = (camera: Lens, { resolutionMmPerPx = Infinity }: Partial<Inspection>): number =>
  resolutionMmPerPx / mmPerPxAt(camera, 1);

/**
 * The depth at which a facing surface would have pixels as long as this point's are along its own surface, in their
 * worst direction. It is the larger singular value of the map from the picture to the surface, times the focal length.
 * `framed` in the kernel does the same for four samples at once.
 */
export function equivalentDepthM({ forward, left, up }: Axes, toPointM: Vec3, normal: Vec3): number {
  const facing = dot(normal, toPointM);
  const squared = dot(toPointM, toPointM);
  const x = dot(toPointM, left);
  const y = dot(toPointM, up);
  const p = dot(normal, left) / facing;
  const q = dot(normal, up) / facing;
  const across = 1 + p * (squared * p - 2 * x);
  const upward = 1 + q * (squared * q - 2 * y);
  const mixed = squared * p * q - x * q - y * p;
  const stretch = (across + upward) / 2 + Math.sqrt(((across - upward) / 2) ** 2 + mixed ** 2);
  return dot(toPointM, forward) * Math.sqrt(stretch);
}

/** The distances at which a photo can count. Motion blurs what is near, and the resolution limits what is far. */
export function usefulRangeM(camera: Camera, inspection: Inspection, motion?: Shot["motion"]): [number, number] {
  const { rangeM, maxBlurPx } = inspection;
  const toCorner = Math.hypot(1, ...camera.fovDeg.map((fovDeg) => Math.tan((fovDeg / 2) * RAD_PER_DEG)));
  const nearM = Math.max(rangeM[0], camera.focusFromM ?? 0);
  const farM = Math.min(rangeM[1], toCorner * sharpDepthM(camera, inspection));
  if (!motion || maxBlurPx === undefined) return [nearM, farM];
  const spareRadPerS = maxBlurPx / focalLengthPx(camera) / camera.exposureS - motion.turnRateDegPerS * RAD_PER_DEG;
  return [Math.max(nearM, spareRadPerS > 0 ? motion.speedMps / spareRadPerS : 2 * farM), farM];
}

/** The pitch that every gimballed camera can take; they share one gimbal. Level, where there is none. */
export function gimbalRangeDeg(cameras: readonly Camera[]): [number, number] {
  const ranges = cameras.flatMap(({ pitchDeg }) => (typeof pitchDeg === "number" ? [] : [pitchDeg]));
  if (ranges.length === 0) return [0, 0];
  return [Math.max(...ranges.map(([low]) => low)), Math.min(...ranges.map(([, high]) => high))];
}

/** The pitch nearest to the wanted one that a camera can take. */
export const nearestPitchDeg = ({ pitchDeg }: Camera, wantedDeg: number): number =>
  typeof pitchDeg === "number" ? pitchDeg : clamp(wantedDeg, pitchDeg[0], pitchDeg[1]);

/** The area of one photo of a wall at the stand-off, which sets the scale of all sampling. */
export function footprintM2(cameras: readonly Camera[], inspection: Inspection): number {
  const { standoffM, rangeM } = inspection;
  // A wide lens is limited by the range, not by its frame.
  const inRangeM2 = Math.PI * Math.max(rangeM[1] ** 2 - standoffM ** 2, 0.1 * standoffM ** 2);
  const sideM = (fovDeg: number): number => 2 * standoffM * Math.tan((Math.min(fovDeg, 90) / 2) * RAD_PER_DEG);
  const framesM2 = camerasOfSensor(cameras, inspection).map(({ fovDeg }) => sideM(fovDeg[0]) * sideM(fovDeg[1]));
  return Math.min(inRangeM2, Math.max(...framesM2));
}
