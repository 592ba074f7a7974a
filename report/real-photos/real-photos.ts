// What a report of real photos shows beyond its figures.
import type { PhotoEntry } from "../../core/schema/photo-set.ts";

export const Certainty = { not: 0, perhaps: 1, surely: 2 } as const;

export interface RealPhotos {
  /** Every file. Those that count are in the order of the flight's shots. */
  entries: PhotoEntry[];
  /** For each sample, one of `Certainty`. */
  certainty: Uint8Array;
  /** For each shot, the share of the target of which it is the finest photo. */
  finestPct: Float64Array;
  /** From the report's folder to a photo, as a URL. */
  linkOf(entry: PhotoEntry): string | undefined;
}
