// Of an aircraft's lenses, a plan uses one: the widest that has the resolution from a safe distance.
import { InputError } from "../core/base/errors.ts";
import { nearestWord } from "../core/base/nearest-word.ts";
import { RAD_PER_DEG } from "../core/math/frames.ts";
import { aimSigmaM } from "../core/positioning/receiver.ts";
import { focalLengthPx, mmPerPxAt, sharpDepthM } from "../core/scene/optics.ts";
import { type Camera, camerasOfSensor } from "../core/schema/scenario/aircraft.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";
import type { Positioning } from "../core/schema/scenario/positioning.ts";
import { twoFigures } from "./resolve-inspection.ts";

/** From this many times the least distance, views that slant by up to 37° still have the resolution. */
const ROOM_TO_SLANT = 1.25;
/** Two standard deviations of the aim on each side must leave this share of the frame's height. */
const LEAST_FRAME_LEFT = 0.4;

interface Circumstances {
  /** The clearance and the margin. */
  keepM: number;
  positioning: Positioning;
}

const isLens = ({ focalLengthMm }: Camera): boolean => focalLengthMm !== undefined;

function frameLeft(lens: Camera, standoffM: number, positioning: Positioning): number {
  const frameM = 2 * standoffM * Math.tan((Math.min(...lens.fovDeg) / 2) * RAD_PER_DEG);
  return 1 - (4 * aimSigmaM({ positioning, inspection: { standoffM } })) / frameM;
}

function lensNamed(lenses: readonly Camera[], typed: string): Camera {
  const names = lenses.map(({ name }) => name);
  const name = nearestWord(typed, names, 1e-9);
  if (name) return lenses[names.indexOf(name)]!;
  const remedy =
    names.length > 0 ? `Its lenses are ${names.join(", ")}.` : "It has no choice of lenses, so leave the key out.";
  throw new InputError(`inspection.lens is ${JSON.stringify(typed)}, which the aircraft does not have. ${remedy}`);
}

function lensFor(lenses: readonly Camera[], given: Partial<Inspection>, { keepM, positioning }: Circumstances): Camera {
  const nearestM = (lens: Camera): number => Math.max(keepM, lens.focusFromM ?? 0, given.rangeM?.[0] ?? 0);
  const farthestM = (lens: Camera): number => Math.min(sharpDepthM(lens, given), given.rangeM?.[1] ?? Infinity);
  const reaching = lenses.filter((lens) => farthestM(lens) > Math.max(nearestM(lens), given.standoffM ?? 0));
  const aimable = reaching.filter(
    (lens, index) =>
      (index === 0 && lens === lenses[0]) ||
      frameLeft(lens, given.standoffM ?? farthestM(lens), positioning) >= LEAST_FRAME_LEFT,
  );
  const roomy = aimable.find((lens) => given.standoffM || sharpDepthM(lens, given) >= ROOM_TO_SLANT * nearestM(lens));
  const lens = roomy ?? aimable[0];
  if (lens) return lens;
  const [widest, longest] = [lenses[0]!, lenses.at(-1)!];
  // With no resolution asked for, it is the distances that are at fault, and those are checked later.
  if (given.resolutionMmPerPx === undefined) return widest;
  const finest = (each: Camera): number =>
    twoFigures(1.05 * mmPerPxAt(each, given.standoffM ?? ROOM_TO_SLANT * nearestM(each)));
  const problem = reaching[0]
    ? `only the ${reaching[0].name} lens has it from a safe distance, and on ${positioning.kind} positioning too much of its frame would miss. ` +
      `Use rtk, or ask for ${finest(widest)} mm a pixel, which the ${widest.name} lens has.`
    : `no lens has it from ${twoFigures(given.standoffM ?? nearestM(longest))} m away. ` +
      `Ask for ${finest(longest)} mm a pixel or a coarser resolution, or fly nearer.`;
  throw new InputError(`inspection: the resolution is ${given.resolutionMmPerPx} mm a pixel, but ${problem}`);
}

/** The cameras less the lenses that are not used, and the choice in words if there was one to make. */
export function chooseLens(
  cameras: readonly Camera[],
  given: Partial<Inspection>,
  circumstances: Circumstances,
): { cameras: Camera[]; chosen: string[] } {
  const lenses = cameras.filter(isLens).sort((first, second) => focalLengthPx(first) - focalLengthPx(second));
  if (lenses.length === 0 && given.lens === undefined) return { cameras: [...cameras], chosen: [] };
  const counted = camerasOfSensor(lenses, given);
  const lens =
    given.lens === undefined
      ? counted.length > 0
        ? lensFor(counted, given, circumstances)
        : lenses[0]!
      : lensNamed(lenses, given.lens);
  const others = lenses.filter((other) => other !== lens).map(({ name }) => name);
  return {
    cameras: cameras.filter((camera) => camera === lens || !isLens(camera)),
    chosen:
      given.lens === undefined && others.length > 0 ? [`inspection.lens: ${lens.name} (or ${others.join(", ")})`] : [],
  };
}
