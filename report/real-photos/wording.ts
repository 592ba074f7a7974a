// The figures of real photos in words.
import { count, counted, metres, percent } from "../../core/base/wording.ts";
import { LEFT_OUT_REASONS } from "../../core/schema/photo.ts";
import type { PhotoFigures } from "../schema.ts";

const NAMED_EACH = 3;

export const rangeInWords = ({ surely, perhaps }: PhotoFigures): string =>
  `${percent(surely.ofInspectablePct)} to ${percent(perhaps.ofInspectablePct)} of the inspectable surface, ` +
  `${percent(surely.coveragePct)} to ${percent(perhaps.coveragePct)} of the whole target`;

export const sourcesInWords = ({ sources }: PhotoFigures): string[] =>
  sources.map(
    ({ source, photos, levelSigmaM, heightSigmaM, yawSigmaDeg }) =>
      `${counted(photos, "photo")} from ${source}, good to about ${metres(levelSigmaM)} level, ${metres(heightSigmaM)} in height and ${yawSigmaDeg.toFixed(1)}°`,
  );

/** A line for each reason, which names the first few files. */
export const leftOutInWords = ({ leftOut }: PhotoFigures): string[] =>
  LEFT_OUT_REASONS.flatMap((reason) => {
    const files = leftOut.flatMap((each) => (each.reason === reason ? each.file : []));
    const more = files.length > NAMED_EACH ? ` and ${count(files.length - NAMED_EACH)} more in photos.csv` : "";
    return files.length > 0 ? `${count(files.length)} ${reason}: ${files.slice(0, NAMED_EACH).join(", ")}${more}` : [];
  });
