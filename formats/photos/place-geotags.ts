// A list of geotags stands in for the tags of the photos that it names.
import { axesOf, distance, dot } from "../../core/math/frames.ts";
import type { TaggedPose } from "../../core/schema/photo-set.ts";
import { mainCameraOf } from "../tours/context.ts";
import type { HeightContext } from "./heights.ts";
import type { TaggedPhoto } from "./place-tagged.ts";
import type { Geotag } from "./poses/pose-file.ts";
import { fromLookingDown, type PhotoTags } from "./tags.ts";

export type PitchZero = "level" | "down";

/** Within this, a list's height is the tag's own or a correction of it, and has its datum. */
const SAME_DATUM_M = 5;

function withPitchZero(pose: TaggedPose, pitchZero: PitchZero): TaggedPose {
  const { headingDeg, pitchDeg, rollDeg = 0 } = pose;
  if (pitchZero === "level" || headingDeg === undefined || pitchDeg === undefined) return pose;
  const { yawDeg, ...tilt } = fromLookingDown({ yawDeg: headingDeg, pitchDeg, rollDeg });
  return { ...pose, headingDeg: yawDeg, ...tilt };
}

/** Programs differ in whether a pitch of 0 is level or down. The photos' own tags tell, or else which way meets the model. */
function guessPitchZero(rows: readonly [Geotag, TaggedPhoto][], { frame, scene }: HeightContext): PitchZero {
  const model = scene.withGround(null);
  const viewOf = ({ headingDeg = 0, pitchDeg = 0 }: TaggedPose) =>
    axesOf({ yawDeg: frame.yawDegOf(headingDeg), pitchDeg, rollDeg: 0 }).forward;
  const support = (pitchZero: PitchZero): number =>
    rows.reduce((sum, [geotag, { tags }]) => {
      const view = viewOf(withPitchZero(geotag, pitchZero));
      if (tags?.pose.pitchDeg !== undefined) return sum + dot(view, viewOf(tags.pose));
      const eyeM = frame.toScene({ latDeg: geotag.latDeg!, lonDeg: geotag.lonDeg!, altitudeAmslM: geotag.heightM! });
      return sum + Number(!!model.firstHit(eyeM, view, Infinity));
    }, 0);
  const looksBehind = rows.some(([{ pitchDeg = 0 }]) => pitchDeg < -30);
  return !looksBehind && support("down") > support("level") ? "down" : "level";
}

/** A list that has left the tags' place, as one that a spreadsheet has rounded, is not as good as their fix. */
function apartM(listed: TaggedPose, tagged: TaggedPose, { frame }: HeightContext): number {
  const pointOf = ({ latDeg, lonDeg }: TaggedPose) =>
    frame.toScene({ latDeg: latDeg!, lonDeg: lonDeg!, altitudeAmslM: 0 });
  return tagged.latDeg === undefined ? 0 : distance(pointOf(listed), pointOf(tagged));
}

export function applyGeotags(rows: readonly [Geotag, TaggedPhoto][], context: HeightContext, given?: PitchZero): void {
  const pitchZero = given ?? guessPitchZero(rows, context);
  if (!given && rows.some(([{ pitchDeg }]) => pitchDeg !== undefined)) {
    const other = pitchZero === "level" ? "down" : "level";
    context.notes.add(
      `In the list, a pitch of 0 is taken to look ${pitchZero}. If it looks ${other}, add --pitch-zero ${other}.`,
    );
  }
  const unseen: PhotoTags = {
    ...{ camera: mainCameraOf(context.scenario).name, pose: {}, datum: "amsl", fix: "single" },
    lens: { widthPx: 0, heightPx: 0, focalPx: 0 },
  };
  for (const [{ name: _, levelSigmaM: statedM, heightSigmaM, ...listed }, photo] of rows) {
    const own = photo.tags ?? unseen;
    // Zero or less stands for unknown.
    const isStated = statedM! > 0;
    const fix = !isStated ? own.fix : statedM! < 0.1 ? "fixed" : statedM! < 0.5 ? "float" : "single";
    const accuracy = isStated
      ? { levelSigmaM: statedM, heightSigmaM }
      : { levelSigmaM: Math.max(own.levelSigmaM ?? 0, fix === "single" ? 0 : apartM(listed, own.pose, context)) };
    const hasOwnDatum = Math.abs(listed.heightM! - own.pose.heightM!) < SAME_DATUM_M;
    const pose = {
      ...own.pose,
      ...(!hasOwnDatum && { aboveTakeOffM: undefined }),
      ...withPitchZero(listed, pitchZero),
    };
    const datum = hasOwnDatum && own.datum === "ellipsoid" ? "ellipsoid" : "amsl";
    photo.tags = { ...own, pose, fix, datum, ...accuracy };
  }
}
