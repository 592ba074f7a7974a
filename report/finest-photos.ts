// For each sample, the photos that show it most finely.
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import { PhotoSight } from "../core/coverage/photo-sight.ts";
import type { Shot } from "../core/schema/flight.ts";
import { PHOTOS_EACH } from "./viewer/data.ts";

export interface FinestPhotos {
  /** How many photos cover each sample. */
  photoCounts: Uint16Array;
  /** For each sample `PHOTOS_EACH` indices of shots, the finest first, of which no more than its count hold. */
  photosOf: Uint32Array;
}

export function finestPhotosOf(grading: GradingSamples, shots: readonly Shot[]): FinestPhotos {
  const { count } = grading.samples;
  const [photoCounts, photosOf] = [new Uint16Array(count), new Uint32Array(PHOTOS_EACH * count)];
  const pixelsMm = new Float32Array(PHOTOS_EACH * count).fill(Infinity);
  for (const [index, shot] of shots.entries()) {
    const photo = new PhotoSight(grading, shot);
    for (const sample of photo.covered()) {
      photoCounts[sample] = Math.min(0xffff, photoCounts[sample]! + 1);
      const [pixelMm, first] = [Math.fround(photo.mmPerPx(sample)), PHOTOS_EACH * sample];
      let at = first + PHOTOS_EACH - 1;
      if (pixelMm >= pixelsMm[at]!) continue;
      for (; at > first && pixelMm < pixelsMm[at - 1]!; at--) {
        pixelsMm[at] = pixelsMm[at - 1]!;
        photosOf[at] = photosOf[at - 1]!;
      }
      pixelsMm[at] = pixelMm;
      photosOf[at] = index;
    }
  }
  return { photoCounts, photosOf };
}
