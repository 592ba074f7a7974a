// Solved poses take the place of those from the tags, which still tell where a model of any scale lies.
import { InputError } from "../../core/base/errors.ts";
import { counted, metres } from "../../core/base/wording.ts";
import {
  addScaled,
  attitudeOf,
  axesOf,
  cross,
  distance,
  normalise,
  RAD_PER_DEG,
  scale,
  subtract,
  type Vec3,
} from "../../core/math/frames.ts";
import { median } from "../../core/math/statistics.ts";
import type { PhotoLens } from "../../core/schema/photo.ts";
import type { PoseErrors } from "../../core/schema/photo-set.ts";
import { frameOf, mainCameraOf } from "../tours/context.ts";
import { datumFor, type HeightContext, zOf } from "./heights.ts";
import { awayFromSite, lensFor, type TaggedPhoto } from "./place-tagged.ts";
import type { Place, SolvedPose, SolvedPoses } from "./poses/pose-file.ts";
import { fitSimilarity, type Match } from "./poses/similarity.ts";
import { SOLVED_OWN, SOLVED_SHARED } from "./trust.ts";

export type SolvedContext = Omit<HeightContext, "frame"> & Partial<Pick<HeightContext, "frame">>;
type Row = [SolvedPose, TaggedPhoto];

interface Placement {
  move(pointM: Vec3): Vec3;
  shared: PoseErrors;
}

/** Within this, solved heights are in the datum of the tags. */
const SAME_DATUM_M = 5;
/** A tag this many times farther off than the median is left out of the fit. */
const STRAY_TAG = 5;

const withTags = (rows: readonly Row[]): Row[] =>
  rows.filter(([, { pose, leftOut }]) => pose && leftOut?.reason !== "impossible pose");

/** What placed a solution is most often the tags, so it has the error that they share. */
function sharedOf(rows: readonly Row[]): PoseErrors {
  const tagged = withTags(rows).map(([, { pose }]) => pose!.shared);
  if (tagged.length === 0) return SOLVED_SHARED;
  const typical = (key: keyof PoseErrors): number => median(tagged.map((each) => each[key]));
  return { ...SOLVED_SHARED, levelM: typical("levelM"), heightM: typical("heightM") };
}

function fittedToTags(kind: string, rows: readonly Row[], { notes }: SolvedContext): Placement | undefined {
  const matches = withTags(rows).map(
    ([{ positionM, axes }, { pose }]): Match => ({
      from: { positionM, forward: axes.forward },
      to: { positionM: pose!.shot.positionM, forward: axesOf(pose!.shot).forward },
    }),
  );
  if (matches.length === 0) return undefined;
  const rough = fitSimilarity(matches);
  const offM = matches.map(({ from, to }) => (rough ? distance(rough.move(from.positionM), to.positionM) : 0));
  const mostM = STRAY_TAG * median(offM) + 1e-6;
  const kept = matches.filter((_, at) => offM[at]! <= mostM);
  const fit = rough && fitSimilarity(kept);
  if (!fit || fit.rmsM > 0.5 * fit.lengthM) {
    throw new InputError(
      `The ${kind} does not fit the tags of its ${counted(matches.length, "photo")}. Check that these are its photos, or place it in that program.`,
    );
  }
  notes.add(
    `The ${kind} was fitted to the tags of ${counted(kept.length, "photo")}, which are ${metres(fit.rmsM)} from it (RMS).`,
  );
  const angleDeg = (armM: number): number => Math.min(2, fit.rmsM / (armM * Math.sqrt(kept.length)) / RAD_PER_DEG || 0);
  return {
    move: fit.move,
    shared: { ...sharedOf(rows), yawDeg: angleDeg(fit.lengthM), tiltDeg: angleDeg(fit.widthM) },
  };
}

function onEarth(placeOf: (pointM: Vec3) => Place, rows: readonly Row[], given: SolvedContext): Placement {
  const context = { ...given, frame: given.frame ?? frameOf(given.scenario, "A file of poses") };
  const tagged = withTags(rows).filter(([, { tags }]) => tags?.pose.heightM !== undefined);
  const over = (value: (row: Row) => number): number => median(tagged.map(value));
  const isTags =
    tagged.length > 0 &&
    Math.abs(over(([{ positionM }, { tags }]) => placeOf(positionM).heightM - tags!.pose.heightM!)) < SAME_DATUM_M;
  const shiftM = isTags ? over(([, { pose, tags }]) => pose!.shot.positionM[2] - tags!.pose.heightM!) : undefined;
  if (shiftM === undefined && !context.heights) {
    context.notes.add(
      "The heights of the poses are taken to be above sea level. If they are above the ellipsoid, add --heights ellipsoid.",
    );
  }
  const move = (pointM: Vec3): Vec3 => {
    const place = placeOf(pointM);
    const [x, y] = context.frame.toScene({ ...place, altitudeAmslM: 0 });
    return [
      x,
      y,
      shiftM === undefined ? zOf(place, datumFor("amsl", undefined, context), context) : place.heightM + shiftM,
    ];
  };
  return { move, shared: sharedOf(rows) };
}

function placementOf({ kind, frame }: SolvedPoses, rows: readonly Row[], context: SolvedContext): Placement {
  if (typeof frame === "function") return onEarth(frame, rows, context);
  const fitted = frame === "free" && fittedToTags(kind, rows, context);
  if (fitted) return fitted;
  if (frame === "free") {
    context.notes.add(
      `No tags place the ${kind}, so it is taken to be in the model's own frame, in metres. Name the photos' folder too if it is not.`,
    );
  }
  const metresPerUnit = (frame === "model" && context.scenario.scene.georeference?.metresPerUnit) || 1;
  return { move: (pointM) => scale(pointM, metresPerUnit), shared: sharedOf(rows) };
}

/** The solved lens in the pixels of the picture at hand, which may be larger than the one that was solved. */
function resized(solved: PhotoLens, own: PhotoLens | undefined): PhotoLens {
  const factor = own ? Math.max(own.widthPx, own.heightPx) / Math.max(solved.widthPx, solved.heightPx) : 1;
  const [x, y] = solved.centrePx ?? [0, 0];
  return {
    ...own,
    ...{ widthPx: factor * solved.widthPx, heightPx: factor * solved.heightPx, focalPx: factor * solved.focalPx },
    centrePx: [factor * x, factor * y],
    distortion: solved.distortion ?? own?.distortion,
  };
}

/** `flight` numbers the errors that all of these poses share. */
export function placeSolved(file: SolvedPoses, rows: readonly Row[], flight: number, context: SolvedContext): void {
  const { move, shared } = placementOf(file, rows, context);
  for (const [solved, photo] of rows) {
    const positionM = move(solved.positionM);
    const turn = (axis: Vec3): Vec3 => normalise(subtract(move(addScaled(solved.positionM, axis, 10)), positionM));
    const forward = turn(solved.axes.forward);
    const left = normalise(cross(turn(solved.axes.up), forward));
    const { tags } = photo;
    const shot = {
      ...photo.pose?.shot,
      ...{ timeS: tags?.timeS ?? 0, positionM, ...attitudeOf({ forward, left, up: cross(forward, left) }) },
      camera: tags?.camera ?? (solved.lens ? "camera" : mainCameraOf(context.scenario).name),
      lens: solved.lens ? resized(solved.lens, tags?.lens) : tags && lensFor(tags, context),
    };
    photo.pose = { source: `the ${file.kind}`, shared, own: SOLVED_OWN, shot, flight };
    const isOfPose = ["no pose", "another site", "impossible pose", undefined].includes(photo.leftOut?.reason);
    if (isOfPose) photo.leftOut = awayFromSite(context.scene, positionM);
    if (tags) photo.tags = { ...tags, editor: undefined };
  }
}
