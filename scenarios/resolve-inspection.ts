// Fills in the `inspection` section, and refuses settings that no flight could meet.
import { InputError } from "../core/base/errors.ts";
import { clamp } from "../core/math/frames.ts";
import { footprintM2, gimbalRangeDeg, sharpDepthM } from "../core/scene/optics.ts";
import {
  type Camera,
  camerasOfSensor,
  isResearchRig,
  sensorOf,
  type Vehicle,
} from "../core/schema/scenario/aircraft.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";
import { routeAppOf } from "../core/trajectory/route.ts";

/** With no stand-off given, one is chosen at which this many photos would tile the target. */
const USUAL_PHOTOS = 1000;
/** Planning takes about 10 kB and 5 ms for each. */
const MAX_PHOTOS = 250_000;
/** The default range, as shares of the stand-off. */
const [NEAR, FAR] = [0.5, 1.7];
/** The stand-off for a resolution, as a share of the depth that just has it. The default range then holds a wide frame's corners. */
const OF_SHARP_DEPTH = 0.79;
/** From this many standard deviations of the position away, its error takes only a small part of frame and range. */
const STANDOFF_SIGMAS = 14;

export const twoFigures = (value: number): number => Number(value.toPrecision(2));

interface Circumstances {
  targetAreaM2: number;
  cameras: Camera[];
  vehicle: Vehicle;
  strayM: number;
  /** Of the position, along one axis. */
  sigmaM: number;
  /** How far the real surface may lie behind a stand-in's. */
  depthM: number;
}

export function checkCameras(cameras: readonly Camera[]): void {
  for (const [index, { name, pitchDeg }] of cameras.entries()) {
    if (cameras.findIndex((other) => other.name === name) < index) {
      throw new InputError(`cameras: two are named ${JSON.stringify(name)}. Give each a name of its own.`);
    }
    if (typeof pitchDeg !== "number" && pitchDeg[0] > pitchDeg[1]) {
      throw new InputError(
        `cameras: pitchDeg of ${JSON.stringify(name)} is [${pitchDeg.join(", ")}]. Put the lower limit first.`,
      );
    }
  }
  const [lowDeg, highDeg] = gimbalRangeDeg(cameras);
  if (
    cameras.some(({ pitchDeg }) => typeof pitchDeg !== "number" && (pitchDeg[0] !== lowDeg || pitchDeg[1] !== highDeg))
  ) {
    throw new InputError(
      "cameras: the aircraft has one gimbal, so cameras with a pitchDeg range must have the same range.",
    );
  }
}

const nearestFocusM = (cameras: readonly Camera[], given: Partial<Inspection>): number =>
  Math.min(...camerasOfSensor(cameras, given).map(({ focusFromM = 0 }) => focusFromM));

/** For an aircraft that is sold, a metre and two and a half times its radius, up to the next half metre. An estimate. */
export function leastClearanceM({ preset, radiusM }: Vehicle): number {
  return isResearchRig(preset) ? twoFigures(Math.max(0.5, radiusM + 0.1)) : Math.ceil(2 * (1 + 2.5 * radiusM)) / 2;
}

/** What the photos are for: the sensor, and the resolution that a crack needs. */
export function withPurpose(given: Partial<Inspection>, cameras: readonly Camera[]): Partial<Inspection> {
  const { crackWidthMm, pixelsAcrossCrack, resolutionMmPerPx = Infinity, capture } = given;
  const isThermalOnly = cameras.every((camera) => sensorOf(camera) === "thermal");
  const purpose: Partial<Inspection> = { ...given, ...(isThermalOnly && !given.sensor && { sensor: "thermal" }) };
  if (camerasOfSensor(cameras, purpose).length === 0) {
    throw new InputError(
      `inspection.sensor is ${given.sensor}, but the aircraft has no such camera. Add one with that sensor, or choose another aircraft.`,
    );
  }
  if (crackWidthMm === undefined) {
    if (pixelsAcrossCrack === undefined) return purpose;
    throw new InputError("inspection.pixelsAcrossCrack needs inspection.crackWidthMm. Add that, or leave both out.");
  }
  const crackMmPerPx = Number((crackWidthMm / (pixelsAcrossCrack ?? 1)).toPrecision(4));
  // At a walking pace, blur would be many times as wide as a crack.
  const blur = capture === "moving" && { maxBlurPx: given.maxBlurPx ?? 1 };
  return { ...purpose, resolutionMmPerPx: Math.min(resolutionMmPerPx, crackMmPerPx), ...blur };
}

function chooseStandoffM(
  given: Partial<Inspection>,
  sharpToM: number,
  leastM: number,
  { targetAreaM2, depthM, sigmaM }: Circumstances,
): number {
  const [nearM, rangeEndM] = given.rangeM ?? [0, Infinity];
  const farM = Math.min(rangeEndM, sharpToM);
  if (farM === Infinity) {
    // From this far, the default range holds the real surface wherever it lies behind a stand-in.
    const roomyM = depthM / (FAR - 1);
    return twoFigures(
      Math.max(
        1.5 * leastM,
        1.05 * roomyM,
        STANDOFF_SIGMAS * sigmaM,
        clamp(Math.sqrt(targetAreaM2 / USUAL_PHOTOS / 1.33), 1, 10),
      ),
    );
  }
  // Far enough in for the corners of the frame to be in range too.
  const framedM = Math.min(rangeEndM / 1.45, sharpToM * (depthM > 0 ? 1 / 1.45 : OF_SHARP_DEPTH));
  const closestM = Math.max(nearM, leastM);
  return Math.min(farM, Number(Math.max(framedM, closestM + 0.3 * (farM - closestM)).toPrecision(3)));
}

function checkInspection(
  inspection: Inspection,
  sharpToM: number,
  { vehicle, cameras, targetAreaM2 }: Circumstances,
): void {
  const { standoffM, rangeM, clearanceM, marginM, resolutionMmPerPx } = inspection;
  const keepM = Number((clearanceM + marginM).toFixed(3));
  const keep = `the ${clearanceM} m clearance and its ${marginM} m margin`;
  const refuse = (message: string): never => {
    throw new InputError(`inspection: ${message}`);
  };
  if (rangeM[0] >= rangeM[1])
    refuse(`rangeM is [${rangeM.join(", ")}]. Put the nearest distance first, below the farthest.`);
  if (clearanceM < vehicle.radiusM) {
    refuse(
      `clearanceM is ${clearanceM}, less than the aircraft's ${vehicle.radiusM} m radius, so it would touch. Raise clearanceM.`,
    );
  }
  if (sharpToM <= Math.max(keepM, rangeM[0]) || sharpToM < standoffM) {
    refuse(
      `resolutionMmPerPx is ${resolutionMmPerPx}, which the cameras reach only within ${twoFigures(sharpToM)} m; the ` +
        `stand-off is ${standoffM} m and the aircraft keeps ${keepM} m away. Ask for a coarser resolution, or raise a camera's widthPx.`,
    );
  }
  if (standoffM < rangeM[0] || standoffM > rangeM[1]) {
    refuse(
      `standoffM is ${standoffM}, outside rangeM [${rangeM.join(", ")}], so no photo would count. Change one of them.`,
    );
  }
  if (standoffM <= clearanceM) {
    refuse(
      `standoffM is ${standoffM}, inside the ${clearanceM} m clearance, so no viewpoint is flyable. Raise standoffM above ${keepM}.`,
    );
  }
  if (rangeM[1] <= keepM) {
    refuse(
      `rangeM ends at ${rangeM[1]} m, inside ${keep}. Raise the range above ${keepM} m, or use better positioning.`,
    );
  }
  const focusM = nearestFocusM(cameras, inspection);
  if (standoffM < focusM) {
    refuse(
      `standoffM is ${standoffM}, but the lens focuses only from ${focusM} m. Raise it, or set another inspection.lens.`,
    );
  }
  const photos = targetAreaM2 / footprintM2(cameras, inspection);
  if (photos > MAX_PHOTOS) {
    refuse(
      `${twoFigures(targetAreaM2)} m² from ${standoffM} m needs about ${twoFigures(photos)} photos, and the limit is ${MAX_PHOTOS}. ` +
        "If the model is not in metres, set scene.unit; otherwise raise standoffM or inspect it in parts, with targets.",
    );
  }
}

export function resolveInspection(given: Partial<Inspection>, circumstances: Circumstances): Inspection {
  const { cameras, vehicle, strayM, depthM } = circumstances;
  const marginM = given.marginM ?? Number(strayM.toFixed(2));
  const usualClearanceM = leastClearanceM(vehicle);
  const sharpToM = Math.max(...camerasOfSensor(cameras, given).map((camera) => sharpDepthM(camera, given)));
  const leastM = Math.max((given.clearanceM ?? usualClearanceM) + marginM, nearestFocusM(cameras, given));
  // A photo that is sharp enough of a stand-in must be so of the surface behind it too.
  const farthestM = depthM > 0 ? sharpToM - depthM : Infinity;
  if (farthestM <= Math.max(leastM, given.standoffM ?? 0) || farthestM < (given.rangeM?.[1] ?? 0)) {
    throw new InputError(
      `inspection: resolutionMmPerPx is ${given.resolutionMmPerPx}, which the cameras reach only within ${twoFigures(sharpToM)} m, ` +
        `and the real surface may lie ${depthM} m behind the stand-in's. Ask for a coarser resolution, a shorter stand-off and range, or a smaller uncertaintyM.`,
    );
  }
  const standoffM = given.standoffM ?? chooseStandoffM(given, sharpToM - depthM, leastM, circumstances);
  const inspection: Inspection = {
    ...given,
    standoffM,
    rangeM: given.rangeM ?? [
      twoFigures(NEAR * standoffM),
      Math.min(twoFigures(FAR * standoffM), Math.floor(100 * farthestM) / 100),
    ],
    maxIncidenceDeg: given.maxIncidenceDeg ?? 70,
    clearanceM: given.clearanceM ?? Math.max(usualClearanceM, twoFigures(Math.min(3, (standoffM - marginM) / 3))),
    marginM,
    capture: given.capture ?? "stop",
    goalPct: given.goalPct ?? 95,
    minViews: given.minViews ?? 1,
  };
  const app = routeAppOf(vehicle);
  if (app && !app.canPass && inspection.capture === "moving") {
    throw new InputError(
      `inspection.capture is moving, but ${app.title} keeps to a checked path only if it halts. Use stop.`,
    );
  }
  checkInspection(inspection, sharpToM, circumstances);
  return inspection;
}
