// The one arming policy. A go lets a simulated aircraft rehearse; a real one needs a go that is armable too.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.ts";
import { counted } from "../base/wording.ts";
import { readJsonFile } from "../files/json-file.ts";
import { missionHash } from "../files/mission-file.ts";
import { rounded } from "../math/frames.ts";
import type { PROFILE_NAMES } from "../protocol/mavlink/constants.ts";
import { isSimulated } from "../schema/flight.ts";
import { type Mission, usesTracker } from "../schema/mission.ts";
import { type Arming, type NoGo, PREFLIGHT_FILE, type Preflight, preflightSchema } from "../schema/preflight.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { placedOrigin } from "../schema/scenario/source.ts";
import type { CheckId } from "./checks.ts";
import { failedOf, hasFailed, judge } from "./judge.ts";
import { conditionsLeftOut } from "./measure-conditions.ts";
import { placeMarginOfM, untrackedPointsM } from "./model-place.ts";

/** Raise this whenever the twin, a measure or a check is corrected, since an older go may then be false. */
const OLDEST_SOUND_RELEASE = "0.3.0";
/** The fewest that, with no collision, bound its chance at 5 % with 95 % confidence. */
const LEAST_FLIGHTS = 59;
/** PX4's is from its firmware, untuned. The others are estimates: ArduCopter strayed little, and no DJI has been flown. */
export const LEAST_MARGIN_M = { px4: 0.5, ardupilot: 0.2, rosettadrone: 0.5 };
const REMEDY = 'Run "onceover preflight" on the mission.';
/** These fail for want of flights or for another campaign's sake, and tell nothing of this one's flights. */
const NOT_OF_ITS_FLIGHTS: CheckId[] = ["collision-chance", "earlier-campaign"];

const isOutdated = ({ onceoverVersion }: Preflight): boolean =>
  onceoverVersion.localeCompare(OLDEST_SOUND_RELEASE, "en", { numeric: true }) < 0;

function readFor(mission: Mission, path: string): Preflight | string {
  if (!existsSync(path)) return `There is no ${path}. ${REMEDY}`;
  let preflight: Preflight;
  try {
    preflight = readJsonFile(path, preflightSchema, "pre-flight result", REMEDY);
  } catch (error) {
    if (error instanceof InputError) return error.message;
    throw error;
  }
  if (preflight.missionHash !== missionHash(mission)) {
    return `${path} is of another mission, or of this one before a change. ${REMEDY}`;
  }
  return preflight;
}

/** Beside a mission, this keeps a no-go that was written to another folder. */
export const noGoFileOf = (mission: Mission): string => `no-go-${missionHash(mission).slice(0, 8)}.json`;

/** The mission's results, go or not, from each of the folders that has any. */
export function preflightsOf(mission: Mission, folders: readonly (string | undefined)[]): Preflight[] {
  const known = folders.filter((folder) => folder !== undefined);
  return [PREFLIGHT_FILE, noGoFileOf(mission)]
    .flatMap((file) => known.map((folder) => readFor(mission, join(folder, file))))
    .filter((preflight) => typeof preflight === "object");
}

/** What a result holds against its mission: the no-gos that it carries on, and its own. */
export function noGosIn(preflight: Preflight): NoGo[] {
  const { checks, seed, flights, earlierNoGos = [] } = preflight;
  if (isOutdated(preflight)) return [];
  const failed = failedOf(checks).find((check) => !hasFailed([check], ...NOT_OF_ITS_FLIGHTS));
  if (!failed || !flights[0] || hasFailed(checks, "model-unchanged")) return earlierNoGos;
  return [
    ...earlierNoGos,
    { seed, flights: flights.length, firstFlightSeed: flights[0].seed, finding: failed.finding },
  ];
}

/** More flights begin with the same ones, so such a campaign has judged every flight of the no-go again. */
export const isOverturnedBy = (noGo: NoGo, { flights }: Preflight): boolean =>
  flights[0]?.seed === noGo.firstFlightSeed && flights.length >= noGo.flights;

/** The stored `verdict` and `armable` are never taken on trust. `subject` is what to call the result. */
function whyNoGo({ scenario }: Mission, preflight: Preflight, subject: string): string | undefined {
  const { verdict, checks, flights, conditions, onceoverVersion } = preflight;
  if (isOutdated(preflight)) {
    return `${subject} is from release ${onceoverVersion}, whose checks have since been corrected. ${REMEDY}`;
  }
  const measures = { conditionsLeftOut: conditionsLeftOut(conditions, scenario.wind) };
  const [failed] = failedOf([...checks, judge("conditions", measures, scenario, "campaign")]);
  if (failed) return `The pre-flight verdict is no-go. ${failed.finding} ${failed.remedy}`;
  const sound = flights.length > 0 && flights.every(({ collisions, completed }) => collisions === 0 && completed);
  return verdict === "go" && checks.length > 0 && sound
    ? undefined
    : `${subject} holds no go that its flights bear out. ${REMEDY}`;
}

/** Another result for the mission may hold a no-go that this one has not overturned. */
function whyOutweighed(preflight: Preflight, others: readonly Preflight[]): string | undefined {
  const noGo = others.flatMap(noGosIn).find((each) => !isOverturnedBy(each, preflight));
  return noGo && `Another pre-flight of this mission is a no-go. ${noGo.finding} Mend that, and plan again.`;
}

/**
 * The pre-flight result at `path` if it is a go for this very mission, or else in words why it is not. The caller must
 * also know that the model is unchanged.
 */
export function goFor(mission: Mission, path: string, missionFolder?: string): Preflight | string {
  const preflight = readFor(mission, path);
  if (typeof preflight === "string") return preflight;
  return (
    whyNoGo(mission, preflight, path) ?? whyOutweighed(preflight, preflightsOf(mission, [missionFolder])) ?? preflight
  );
}

function whyPlaceIsUnknown(mission: Mission): string | undefined {
  const { origin, positioning, scene } = mission.scenario;
  const missing = (["accuracyM", "bearingAccuracyDeg"] as const).filter((key) => origin?.[key] === undefined);
  if (untrackedPointsM(mission).length === 0) return undefined;
  if (missing.length === 0) {
    return origin?.accuracyM === 0 || origin?.bearingAccuracyDeg === 0
      ? 'No place or north is known exactly, so an accuracy of 0 in origin is no measurement. Give the true figures, or measure them with "onceover align", and plan again.'
      : undefined;
  }
  const set = `Set ${missing.map((key) => `origin.${key}`).join(" and ")}`;
  if (positioning.kind === "onboard") {
    return `The mission starts from wherever the aircraft stands and points. ${set} to how exactly it will be put on home, and plan again.`;
  }
  return placedOrigin(origin) || scene.georeference
    ? `The accuracy of the model's place is not known. ${set}, or measure them with "onceover align", and plan again.`
    : `The model has no place on the Earth. Give it one with "onceover align", and plan again. To fly from home by --north instead, ${set.replace("Set", "set")} to how well those two are known.`;
}

function whyNotReal(mission: Mission): (string | false | undefined)[] {
  const { scenario, earlier, homeOnFloor } = mission;
  return [
    scenario.positioning.kind === "ideal"
      ? "No real aircraft has ideal positioning. Set positioning.kind to the aircraft's own, and plan again."
      : whyPlaceIsUnknown(mission),
    !homeOnFloor && "The mission starts in the air. Put home on a floor, and plan again.",
    earlier &&
      isSimulated(earlier) &&
      "Its coverage counts the photos of a simulated flight, which an aircraft has not taken. Plan without --gaps, or with the log of a real flight.",
  ];
}

function armingFor(reasons: readonly (string | false | undefined)[]): Arming {
  const whyNotArmable = reasons.filter((reason) => typeof reason === "string");
  return { armable: whyNotArmable.length === 0, whyNotArmable };
}

/**
 * Whether a result clears a real aircraft, with every reason why not. In place of the result, `preflight` may say why
 * there is none. The caller must also know that the model is unchanged.
 */
export function armingOf(
  mission: Mission,
  preflight: Preflight | string = `The mission has had no pre-flight. ${REMEDY}`,
  others: readonly Preflight[] = [],
): Arming {
  if (typeof preflight === "string") return armingFor([preflight, ...whyNotReal(mission)]);
  const flown = preflight.flights.length;
  return armingFor([
    whyNoGo(mission, preflight, "The pre-flight") ?? whyOutweighed(preflight, others),
    flown < LEAST_FLIGHTS &&
      `The pre-flight has ${counted(flown, "flight")}, and a real aircraft needs at least ${LEAST_FLIGHTS}. Raise --flights.`,
    ...whyNotReal(mission),
  ]);
}

export interface Autopilot {
  name: (typeof PROFILE_NAMES)[number];
  title: string;
}

/** The twin's own controller holds a path better than an untuned autopilot, so its flights cannot show this. */
export function marginFor(mission: Mission, { name, title }: Autopilot): { suits: boolean; finding: string } {
  const { marginM } = mission.scenario.inspection;
  const neededM = rounded(Math.hypot(LEAST_MARGIN_M[name], placeMarginOfM(mission)), 1);
  const suits = marginM >= neededM;
  const remedy = suits ? "" : " Set inspection.marginM to that or more, and plan again.";
  return { suits, finding: `The margin is ${marginM} m, and ${title} needs ${neededM} m here.${remedy}` };
}

/** How another tool flies a file. No checklist follows an export, so the policy must know of it. */
export interface ExportTarget {
  autopilot: Autopilot;
  /** Where it cannot fly as the pre-flight did, each with its remedy. */
  departures: string[];
}

/** As `armingOf`, for a file that another tool flies on satellites, at the place that `origin` gives it. */
export function exportArmingOf(
  mission: Mission,
  preflight: Preflight | string,
  origin: Scenario["origin"],
  { autopilot, departures }: ExportTarget,
): Arming {
  const { scenario } = mission;
  const margin = marginFor(mission, autopilot);
  const [planned, exported] = [scenario.origin, origin].map(placedOrigin);
  const level = ["latDeg", "lonDeg", "yBearingDeg", "positionM", "accuracyM"] as const;
  const isPlacedAnew = level.some((key) => String(planned?.[key]) !== String(exported?.[key]));
  return armingFor([
    ...armingOf(mission, preflight).whyNotArmable,
    (usesTracker(mission) || scenario.positioning.kind === "onboard") &&
      'The mission is for a tracker, or for vision or SLAM, but a file is flown on satellites. Fly it with "onceover fly", or plan again for rtk or gnss.',
    isPlacedAnew &&
      "No pre-flight has flown the place that the flags give, and its accuracy is not known. Put it into the scenario's origin, and plan again.",
    !margin.suits && margin.finding,
    ...departures,
  ]);
}
