// From the heights in tags and pose files to the scene's z.
import { metres } from "../../core/base/wording.ts";
import { median } from "../../core/math/statistics.ts";
import { type GeoFrame, geoidHeightM } from "../../core/scene/geo/geo-frame.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { Place } from "./poses/pose-file.ts";
import type { PhotoTags } from "./tags.ts";
import { ABOVE_TAKE_OFF_SIGMA_M } from "./trust.ts";

type HeightChoice = "ellipsoid" | "amsl" | "model" | "take-off";

export interface HeightContext {
  scene: Scene;
  scenario: Scenario;
  frame: GeoFrame;
  /** What the user says that the heights count from. */
  heights?: HeightChoice | undefined;
  /** False where home was only chosen to suit the model. */
  knowsHome: boolean;
  notes: Set<string>;
}

/** A take-off this far from the model's ground tells against a datum. */
const ON_GROUND_M = 3;
/** Between a home that was guessed and the real take-off point. */
const GUESSED_HOME_SIGMA_M = 1.5;

const hasNoDatum = ({ scene, origin }: Scenario): boolean =>
  scene.georeference?.heightDatum === "unstated" && origin?.latDeg === undefined;

export function zOf(place: Place, datum: Exclude<HeightChoice, "take-off">, { frame }: HeightContext): number {
  if (datum === "model") return place.heightM;
  const seaLevelM = datum === "ellipsoid" ? geoidHeightM(place.latDeg, place.lonDeg) : 0;
  return frame.toScene({ ...place, altitudeAmslM: place.heightM - seaLevelM })[2];
}

/** How far a height is from any at which one could take off: from the model's foot up to the middle of a survey's land. */
function offGroundM(z: number, { scene, scenario }: HeightContext): number {
  const { min, max } = scene.boundsM;
  const isSurvey = scenario.scene.georeference !== undefined;
  const highZ = Math.max(scenario.home[2], isSurvey ? (min[2] + max[2]) / 2 : -Infinity);
  return Math.max(0, Math.min(min[2], scenario.home[2]) - z, z - highZ);
}

/** A model that names no datum was often made from such photos, and then has their heights. */
export function datumFor(
  stated: "ellipsoid" | "amsl",
  takeOff: Place | undefined,
  context: HeightContext,
): Exclude<HeightChoice, "take-off"> {
  const { heights, scenario, notes } = context;
  if (heights && heights !== "take-off") return heights;
  if (stated === "amsl" || !hasNoDatum(scenario)) return stated;
  const offM = (datum: "model" | "ellipsoid"): number =>
    takeOff ? offGroundM(zOf(takeOff, datum, context), context) : 0;
  const datum = offM("model") <= Math.max(ON_GROUND_M, offM("ellipsoid")) ? "model" : "ellipsoid";
  const [taken, other] = datum === "model" ? ["the ellipsoid, like the photos'", "amsl"] : ["sea level", "ellipsoid"];
  notes.add(
    `The model names no height datum, and its heights are taken to be above ${taken}. If not, set scene.heightDatum: ${other}.`,
  );
  return datum;
}

const placeOf = ({ pose }: PhotoTags, heightM = pose.heightM!): Place => ({
  latDeg: pose.latDeg!,
  lonDeg: pose.lonDeg!,
  heightM,
});
const hasBoth = ({ pose }: PhotoTags): boolean => pose.heightM !== undefined && pose.aboveTakeOffM !== undefined;

function takeOffOf(photos: readonly PhotoTags[]): Place | undefined {
  const heightsM = photos.filter(hasBoth).map(({ pose }) => pose.heightM! - pose.aboveTakeOffM!);
  return heightsM.length > 0 ? placeOf(photos[0]!, median(heightsM)) : undefined;
}

/** Without RTK, it is the take-off point's height that places a flight. */
function takeOffZOf(
  flight: readonly PhotoTags[],
  rtkZ: number | undefined,
  context: HeightContext,
): { z: number; sigmaM: number } {
  const { scenario, knowsHome, notes, heights } = context;
  if (rtkZ !== undefined && !heights) return { z: rtkZ, sigmaM: ABOVE_TAKE_OFF_SIGMA_M };
  const taggedZ = takeOffOf(flight)?.heightM;
  const sigmaM = Math.hypot(ABOVE_TAKE_OFF_SIGMA_M, knowsHome ? 0 : GUESSED_HOME_SIGMA_M);
  if (
    !heights &&
    !knowsHome &&
    hasNoDatum(scenario) &&
    taggedZ !== undefined &&
    offGroundM(taggedZ, context) < ON_GROUND_M
  ) {
    notes.add(
      "The tags' heights put the take-off on the model's ground, so they are taken as they are. --home X,Y,Z gives the real take-off point.",
    );
    return { z: taggedZ, sigmaM };
  }
  notes.add(
    `Without RTK, heights count from the scenario's home, at z = ${scenario.home[2]}. --home X,Y,Z sets another take-off point.`,
  );
  return { z: scenario.home[2], sigmaM };
}

/** For each photo of one flight, its z, and the error that the flight shares where that is not its fix's. */
export function heightsOf(flight: readonly PhotoTags[], context: HeightContext): { z: number; sigmaM?: number }[] {
  const { heights, scenario, knowsHome, notes } = context;
  const rtk = flight.filter(({ fix, pose }) => fix !== "single" && pose.heightM !== undefined);
  const rtkTakeOff = takeOffOf(rtk);
  const absoluteZ = (tags: PhotoTags, place = placeOf(tags)): number =>
    zOf(place, datumFor(tags.datum === "ellipsoid" ? "ellipsoid" : "amsl", rtkTakeOff, context), context);
  const rtkZ = rtkTakeOff && absoluteZ(rtk[0]!, rtkTakeOff);
  if (rtkZ !== undefined && heights !== "take-off" && offGroundM(rtkZ, context) > ON_GROUND_M) {
    const home = `${knowsHome ? "the scenario's home" : "the ground beside the model"} is at z = ${scenario.home[2]}`;
    notes.add(
      `By its tags a flight took off at z = ${rtkZ.toFixed(1)}, but ${home}. Unless it took off ${metres(Math.abs(rtkZ - scenario.home[2]))} from that height, ` +
        "the base station's height or the model's is wrong. --heights take-off counts from home instead.",
    );
  }
  let takeOff: ReturnType<typeof takeOffZOf> | undefined;
  return flight.map((tags) => {
    const { heightM, aboveTakeOffM } = tags.pose;
    const isRelative = heights ? heights === "take-off" : tags.fix === "single";
    if (heightM !== undefined && (aboveTakeOffM === undefined || !isRelative)) {
      return { z: heights === "take-off" ? scenario.home[2] + heightM : absoluteZ(tags) };
    }
    takeOff ??= takeOffZOf(flight, rtkZ, context);
    return { z: takeOff.z + aboveTakeOffM!, sigmaM: takeOff.sigmaM };
  });
}
