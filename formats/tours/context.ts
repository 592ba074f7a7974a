// What a reader must know of the scenario to turn a file into a tour.
import { quote } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { bareWord } from "../../core/base/nearest-word.ts";
import { shotAt } from "../../core/coverage/shot.ts";
import { type GeoFrame, geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import { type Camera, camerasOfSensor, isGimbal } from "../../core/schema/scenario/aircraft.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";

/** What a file may leave unsaid. */
export interface Assumptions {
  /** Those that fire where the file names none, or "all". Default: the main camera. */
  cameras?: string[] | undefined;
  /** The gimbal's pitch until the file gives one. */
  pitchDeg?: number | undefined;
  /** The camera runs on a timer of its own. */
  photoEveryS?: number | undefined;
}

export interface TourContext extends Assumptions {
  scenario: Scenario;
}

/** The most that is read from one file. docs/exchange.md states the same figures. */
export const TOUR_LIMITS = { logBytes: 1e9, textBytes: 100e6, positions: 1e6, photos: 100_000, awayM: 20_000 } as const;

export function checkCount(count: number, what: "positions" | "photos"): void {
  if (count <= TOUR_LIMITS[what]) return;
  throw new InputError(`it has more than the limit of ${TOUR_LIMITS[what].toLocaleString("en-US")} ${what}. Split it.`);
}

/** The camera that other tools know of: the first visible one on a gimbal, or else the first. */
export const mainCameraOf = ({ cameras }: Scenario): Camera =>
  camerasOfSensor(cameras, {}).find(isGimbal) ?? cameras.find(isGimbal) ?? cameras[0]!;

export const mainAndThermalOf = (scenario: Scenario): Camera[] => [
  ...new Set([mainCameraOf(scenario), ...camerasOfSensor(scenario.cameras, { sensor: "thermal" })]),
];

export function cameraNamed({ cameras }: Scenario, typed: string): Camera {
  const camera =
    cameras.find(({ name }) => name === typed) ??
    // A CSV file guards a name that looks like a formula with an apostrophe.
    cameras.find(({ name }) => bareWord(name) === bareWord(typed) || `'${name}`.trim() === typed);
  if (camera) return camera;
  const names = cameras.map(({ name }) => quote(name)).join(", ");
  throw new InputError(`there is no camera ${quote(typed)}; the scenario has ${names}. Add it to cameras.`);
}

/** The cameras behind a shutter that names none. */
export function firingCameras({ scenario, cameras }: TourContext): Camera[] {
  if (!cameras) return [mainCameraOf(scenario)];
  return cameras.includes("all") ? scenario.cameras : [...new Set(cameras.map((name) => cameraNamed(scenario, name)))];
}

export function unnamedCameraNotes({ scenario, cameras }: TourContext): string[] {
  if (cameras || scenario.cameras.length === 1) return [];
  const { name } = mainCameraOf(scenario);
  return [
    `The file names no camera, so only ${quote(name)} is taken to fire. If the others do too, add --cameras all.`,
  ];
}

/** A pitch that a file asks of the main camera counts even where its mount is fixed, so that a check can report it. */
export function shotFrom(scenario: Scenario, pose: AimedPose, camera: Camera): Shot {
  const shot = shotAt(pose, camera);
  return camera === mainCameraOf(scenario) ? { ...shot, pitchDeg: pose.gimbalPitchDeg } : shot;
}

/** The pitch of the main camera while a file has given none. */
export function restingPitchDeg({ scenario, pitchDeg }: TourContext): number {
  const mount = mainCameraOf(scenario).pitchDeg;
  return pitchDeg ?? (typeof mount === "number" ? mount : 0);
}

export function restingPitchNotes({ scenario, pitchDeg }: TourContext): string[] {
  if (pitchDeg !== undefined || !isGimbal(mainCameraOf(scenario))) return [];
  return ["Where the file gives no gimbal pitch, the camera is taken to be level. --pitch DEG sets another."];
}

/** `subject` starts the sentence of the error, as in "An export". */
export function frameOf(scenario: Scenario, subject: string): GeoFrame {
  const frame = geoFrameOf(scenario);
  if (scenario.origin?.altitudeUnknown) {
    throw new InputError(
      `${subject} needs the ground's height above sea level, which an outline does not give. Add --ground-amsl METRES, ` +
        "or set scene.groundAmslM and plan again.",
    );
  }
  if (frame) return frame;
  throw new InputError(
    `${subject} needs to know where on the Earth the model is. Add --home-at LAT,LON,ALT for the take-off point ` +
      `[${scenario.home.join(", ")}], or --origin LAT,LON,ALT for the model's (0, 0, 0), with ALT in metres above sea ` +
      "level; and --bearing DEG unless its +y axis points north. A scenario's origin or scene.crs does the same.",
  );
}

export function checkLatLon<Point extends { latDeg: number; lonDeg: number }>(point: Point): Point {
  if (Math.abs(point.latDeg) < 90 && Math.abs(point.lonDeg) <= 180) return point;
  throw new InputError(
    `it has latitude ${point.latDeg} and longitude ${point.lonDeg}, which is no place. Check that the two are not swapped.`,
  );
}

/** The camera at this place in the scenario's list. */
export function cameraAt({ cameras }: Scenario, index: number): Camera {
  if (cameras[index]) return cameras[index];
  throw new InputError(`it fires camera ${index + 1}, but the scenario has only ${cameras.length}. Add it to cameras.`);
}
