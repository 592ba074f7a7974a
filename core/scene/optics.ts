// What a camera can resolve and where it can point. Resolution and blur both come down to a range of distances.
import { clamp, RAD_PER_DEG } from "../math/frames.ts";
import type { Shot } from "../schema/flight.ts";
import type { Camera } from "../schema/scenario/aircraft.ts";
import type { Inspection } from "../schema/scenario/inspection.ts";

type Lens = Pick<Camera, "fovDeg" | "widthPx">;

export const focalLengthPx = ({ fovDeg, widthPx }: Lens): number =>
  widthPx / 2 / Math.tan((fovDeg[0] / 2) * RAD_PER_DEG);

/** The size of a pixel on a surface that faces the camera. */
export const mmPerPxAt = (camera: Lens, distanceM: number): number => (1000 * distanceM) / focalLengthPx(camera);

/** The distances at which a photo counts. Motion blurs what is near, and the resolution limits what is far. */
export function usefulRangeM(camera: Camera, inspection: Inspection, motion?: Shot["motion"]): [number, number] {
  const { rangeM, resolutionMmPerPx = Infinity, maxBlurPx } = inspection;
  const farM = Math.min(rangeM[1], resolutionMmPerPx / mmPerPxAt(camera, 1));
  if (!motion || maxBlurPx === undefined) return [rangeM[0], farM];
  const spareRadPerS = maxBlurPx / focalLengthPx(camera) / camera.exposureS - motion.turnRateDegPerS * RAD_PER_DEG;
  return [Math.max(rangeM[0], spareRadPerS > 0 ? motion.speedMps / spareRadPerS : 2 * farM), farM];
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
export function footprintM2(cameras: readonly Camera[], { standoffM, rangeM }: Inspection): number {
  // A wide lens is limited by the range, not by its frame.
  const inRangeM2 = Math.PI * Math.max(rangeM[1] ** 2 - standoffM ** 2, 0.1 * standoffM ** 2);
  const sideM = (fovDeg: number): number => 2 * standoffM * Math.tan((Math.min(fovDeg, 90) / 2) * RAD_PER_DEG);
  return Math.min(inRangeM2, Math.max(...cameras.map(({ fovDeg }) => sideM(fovDeg[0]) * sideM(fovDeg[1]))));
}
