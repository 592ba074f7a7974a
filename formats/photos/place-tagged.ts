// Puts photos into the scene by their tags.
import { count, counted } from "../../core/base/wording.ts";
import { axesOf, cross, norm, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import { median } from "../../core/math/statistics.ts";
import { focalLengthPx } from "../../core/scene/optics.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { PhotoEntry } from "../../core/schema/photo-set.ts";
import { sensorOf } from "../../core/schema/scenario/aircraft.ts";
import { type HeightContext, heightsOf } from "./heights.ts";
import type { PhotoTags } from "./tags.ts";
import { trustOf } from "./trust.ts";

export interface TaggedPhoto extends PhotoEntry {
  tags?: PhotoTags | undefined;
}

/** A longer pause is taken for a change of battery, after which the errors are others. */
const NEW_FLIGHT_S = 240;
/** Beyond the model's box. No lens of an inspection reaches farther. */
const SITE_M = 500;
const WORTH_A_WARNING_DEG = 10;
/** Narrow, so that an unknown lens is not flattered. */
const UNKNOWN_FOV_DEG = 24;

export function awayFromSite({ boundsM }: Scene, [x, y, z]: Vec3): PhotoEntry["leftOut"] {
  const [beyondX, beyondY, beyondZ] = [x, y, z].map((at, axis) =>
    Math.max(0, boundsM.min[axis]! - at, at - boundsM.max[axis]!),
  );
  const levelM = Math.hypot(beyondX!, beyondY!);
  const far = levelM < 2000 ? `${count(levelM)} m` : levelM < 2e7 ? `${count(levelM / 1000)} km` : "far";
  if (!(levelM < SITE_M)) return { reason: "another site", detail: `It was taken ${far} from the model.` };
  const detail = `Its height is ${count(beyondZ!)} m ${z > boundsM.max[2] ? "above" : "below"} the model.`;
  return beyondZ! < 2 * SITE_M ? undefined : { reason: "impossible pose", detail };
}

export function whyNoPose({ pose }: PhotoTags): string | undefined {
  if (pose.latDeg === undefined) return "Its tags have no position, as when the aircraft had no fix.";
  if (pose.heightM === undefined && pose.aboveTakeOffM === undefined) return "Its tags have no height.";
  if (pose.headingDeg === undefined || pose.pitchDeg === undefined)
    return "Its tags do not say which way the camera looked.";
  return undefined;
}

/** In the order of time, cut at each long pause. */
export function flightsOf<Photo extends TaggedPhoto>(photos: readonly Photo[]): Photo[][] {
  const timeOf = ({ tags }: Photo): number => tags?.timeS ?? 0;
  const flights: Photo[][] = [];
  for (const photo of photos.toSorted((first, second) => timeOf(first) - timeOf(second))) {
    const last = flights.at(-1)?.at(-1);
    if (last && timeOf(photo) - timeOf(last) < NEW_FLIGHT_S) flights.at(-1)!.push(photo);
    else flights.push([photo]);
  }
  return flights;
}

export function lensFor(
  { lens, camera }: PhotoTags,
  { scenario, notes }: Pick<HeightContext, "scenario" | "notes">,
): Shot["lens"] {
  if (lens.focalPx > 0) return lens;
  const own = scenario.cameras.find((each) => sensorOf(each) === sensorOf(lens));
  const fovDeg = own?.fovDeg ?? [UNKNOWN_FOV_DEG, UNKNOWN_FOV_DEG];
  notes.add(
    `The tags of ${camera} give no focal length, so it is taken to see ${fovDeg[0]}° across. Set the scenario's cameras, or solve the poses.`,
  );
  return { ...lens, focalPx: focalLengthPx({ fovDeg, widthPx: lens.widthPx }) };
}

/** How far the gimbal's heading is from the aircraft's, as a rule, where the two should agree. */
function headingDoubtDeg(flight: readonly PhotoTags[], { notes }: HeightContext): number {
  const differencesDeg = flight.flatMap(({ pose, bodyHeadingDeg }) =>
    // Past straight down, the same attitude is written with both yaw and roll turned by 180°.
    bodyHeadingDeg === undefined
      ? []
      : wrapDeg(pose.headingDeg! + (Math.abs(pose.rollDeg ?? 0) > 90 ? 180 : 0) - bodyHeadingDeg),
  );
  const doubtDeg = differencesDeg.length > 0 ? median(differencesDeg.map(Math.abs)) : 0;
  if (doubtDeg < WORTH_A_WARNING_DEG) return 0;
  notes.add(
    `In ${counted(flight.length, "photo")} the gimbal's heading is ${count(doubtDeg)}° from the aircraft's, though it cannot turn so. ` +
      "A start near steel does that. Check the outline over a photo, or solve the poses.",
  );
  return doubtDeg / 2;
}

function placeFlight(photos: readonly TaggedPhoto[], flight: number, context: HeightContext): void {
  const { frame, scene } = context;
  const tagged = photos.map(({ tags }) => tags!);
  const [heights, doubtDeg] = [heightsOf(tagged, context), headingDoubtDeg(tagged, context)];
  for (const [index, tags] of tagged.entries()) {
    const { latDeg, lonDeg, headingDeg, pitchDeg, rollDeg = 0 } = tags.pose;
    const [x, y] = frame.toScene({ latDeg: latDeg!, lonDeg: lonDeg!, altitudeAmslM: 0 });
    const { z, sigmaM } = heights[index]!;
    const attitude = { yawDeg: frame.yawDegOf(headingDeg!), pitchDeg: pitchDeg!, rollDeg };
    const speedMps =
      tags.velocityEnuMps && norm(cross(frame.vectorOfEnu(tags.velocityEnuMps), axesOf(attitude).forward));
    const shot: Shot = {
      ...{ timeS: tags.timeS ?? 0, camera: tags.camera, positionM: [x, y, z], ...attitude },
      ...(speedMps !== undefined && { motion: { speedMps, turnRateDegPerS: 0 } }),
      lens: tags.lens.widthPx > 0 ? lensFor(tags, context) : undefined,
    };
    const trust = trustOf(tags);
    const shared = {
      ...trust.shared,
      heightM: sigmaM ?? trust.shared.heightM,
      yawDeg: Math.max(trust.shared.yawDeg, doubtDeg),
    };
    photos[index]!.pose = { ...trust, shared, shot, flight };
    photos[index]!.leftOut ??= awayFromSite(scene, shot.positionM);
  }
}

/** Gives each photo that has tags its pose, or the reason why it has none. */
export function placeTagged(photos: readonly TaggedPhoto[], context: HeightContext): void {
  const onSite = photos.filter((photo) => {
    const { tags } = photo;
    if (!tags || photo.leftOut?.reason === "duplicate") return false;
    const detail = whyNoPose(tags);
    const [x, y] = detail
      ? []
      : context.frame.toScene({ latDeg: tags.pose.latDeg!, lonDeg: tags.pose.lonDeg!, altitudeAmslM: 0 });
    const unplaced = detail
      ? ({ reason: "no pose", detail } as const)
      : awayFromSite(context.scene, [x!, y!, context.scenario.home[2]]);
    // A solved pose lifts a fault of the pose, so that must not hide one of the picture.
    photo.leftOut ??= unplaced;
    return !unplaced;
  });
  for (const [flight, each] of flightsOf(onSite).entries()) placeFlight(each, flight, context);
}
