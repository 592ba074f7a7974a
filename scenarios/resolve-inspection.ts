// Fills in the `inspection` section, and refuses settings that no flight could meet.
import { InputError } from "../core/base/errors.ts";
import { clamp } from "../core/math/frames.ts";
import { footprintM2, gimbalRangeDeg, mmPerPxAt } from "../core/scene/optics.ts";
import type { Camera, Vehicle } from "../core/schema/scenario/aircraft.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";

/** With no stand-off given, one is chosen at which this many photos would tile the target. */
const USUAL_PHOTOS = 1000;
/** Planning takes about 10 kB and 5 ms for each. */
const MAX_PHOTOS = 250_000;
/** The default range, as shares of the stand-off. */
const [NEAR, FAR] = [0.5, 1.7];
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

function chooseStandoffM(
  given: Partial<Inspection>,
  sharpToM: number,
  leastM: number,
  { targetAreaM2, depthM, sigmaM }: Circumstances,
): number {
  const [nearM, farM] = [given.rangeM?.[0] ?? 0, Math.min(given.rangeM?.[1] ?? Infinity, sharpToM)];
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
  const closestM = Math.max(nearM, leastM);
  return Math.min(farM, Number(Math.max(farM / 1.45, closestM + 0.3 * (farM - closestM)).toPrecision(3)));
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
  const leastClearanceM = twoFigures(Math.max(0.5, vehicle.radiusM + 0.1));
  const sharpToM = (given.resolutionMmPerPx ?? Infinity) / Math.min(...cameras.map((camera) => mmPerPxAt(camera, 1)));
  const leastM = (given.clearanceM ?? leastClearanceM) + marginM;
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
    clearanceM: given.clearanceM ?? Math.max(leastClearanceM, twoFigures(Math.min(3, (standoffM - marginM) / 3))),
    marginM,
    capture: given.capture ?? "stop",
    goalPct: given.goalPct ?? 95,
    minViews: given.minViews ?? 1,
  };
  checkInspection(inspection, sharpToM, circumstances);
  return inspection;
}
