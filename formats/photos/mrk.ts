// DJI's *_Timestamp.MRK, which lies beside the photos of a mission and has the camera's position for each.
import { fixOfFlag, type PhotoTags } from "./tags.ts";

type Mark = Pick<PhotoTags, "pose" | "fix" | "levelSigmaM" | "heightSigmaM" | "datum">;

const NUMBER = String.raw`[-+]?\d+(?:\.\d+)?`;

/** By the photo's number. Fields are read by their labels, since models differ in their order. */
export function readMarks(text: string): Map<number, Mark> {
  const marks = new Map<number, Mark>();
  for (const line of text.split(/[\r\n]+/).filter(({ length }) => length < 1000)) {
    const labelled = (label: string): number =>
      Number(new RegExp(`(${NUMBER})\\s*,\\s*${label}\\b`, "i").exec(line)?.[1]);
    const [number, latDeg, lonDeg, heightM] = [
      Number.parseInt(line, 10),
      labelled("Lat"),
      labelled("Lon"),
      labelled("Ellh"),
    ];
    const isPlace = Math.abs(latDeg) < 90 && Math.abs(lonDeg) <= 180 && (latDeg !== 0 || lonDeg !== 0);
    if (!isPlace || Number.isNaN(number + heightM)) continue;
    const [, ...sigmas] =
      new RegExp(`(${NUMBER}),\\s*(${NUMBER}),\\s*(${NUMBER})\\s+\\d+\\s*,\\s*Q`, "i").exec(line) ?? [];
    const [northM = 0, eastM = 0, heightSigmaM] = sigmas.map(Number);
    marks.set(number, {
      pose: { latDeg, lonDeg, heightM },
      fix: fixOfFlag(labelled("Q")),
      datum: "ellipsoid",
      levelSigmaM: Math.max(northM, eastM),
      heightSigmaM,
    });
  }
  return marks;
}

/** DJI names a photo DJI_0012, 100_0005_0012 or DJI_20240101120000_0012_V, and may add a waypoint's name. */
export function photoNumberOf(fileName: string): number {
  return Number((/_\d{14}_(\d{4})/.exec(fileName) ?? /_(\d{4})(?:_[A-Z]+)?\.\w+$/i.exec(fileName))?.[1]);
}

/** Numbers begin again with each mission, so a mark counts only within the error of the tags: about 3 m or 15 m. */
const SAME_PLACE_DEG = { fixed: 3e-5, float: 1.5e-4, single: 1.5e-4 };

export function withMark(tags: PhotoTags, marks: readonly Mark[]): PhotoTags {
  const { latDeg, lonDeg } = tags.pose;
  const apartDeg = ({ pose }: Mark): number =>
    latDeg === undefined ? 0 : Math.hypot(pose.latDeg! - latDeg, pose.lonDeg! - lonDeg!);
  const [nearest] = marks.toSorted((first, second) => apartDeg(first) - apartDeg(second));
  if (!nearest || apartDeg(nearest) > SAME_PLACE_DEG[tags.fix] || (latDeg === undefined && marks.length > 1))
    return tags;
  if (nearest.fix === "single" && latDeg !== undefined) return tags;
  return { ...tags, ...nearest, pose: { ...tags.pose, ...nearest.pose } };
}
