// Of an aircraft's lenses, a plan uses one: the widest that shows about as much as any at the resolution, from a safe distance.
import { InputError } from "../core/base/errors.ts";
import { nearestWord } from "../core/base/nearest-word.ts";
import { aimAlong } from "../core/coverage/shot.ts";
import { addScaled, RAD_PER_DEG, rotated, scale, tangentsOf, vecAt } from "../core/math/frames.ts";
import { aimSigmaM } from "../core/positioning/receiver.ts";
import { focalLengthPx, mmPerPxAt, sharpDepthM } from "../core/scene/optics.ts";
import { type Samples, samplePositionM, samplesWhere } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import { type Camera, camerasOfSensor } from "../core/schema/scenario/aircraft.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";
import type { Positioning } from "../core/schema/scenario/positioning.ts";
import { twoFigures } from "./resolve-inspection.ts";

/** The resolution that is suggested leaves this many times the least distance, so that views may slant. */
const ROOM_TO_SLANT = 1.25;
/** A longer lens is taken only if it shows this much more of the target, since it needs more photos and is harder to aim. */
const WORTH_A_LONGER_LENS = 1.12;
const DIRECTIONS = 24;
/** Two standard deviations of the aim on each side must leave this share of the frame's height. */
const LEAST_FRAME_LEFT = 0.4;

interface Circumstances {
  scene: Scene;
  /** Some hundreds, of the target. */
  samples: Samples;
  /** The clearance and the margin. */
  keepM: number;
  positioning: Positioning;
}

const isLens = ({ focalLengthMm }: Camera): boolean => focalLengthMm !== undefined;

function frameLeft(lens: Camera, standoffM: number, positioning: Positioning): number {
  const frameM = 2 * standoffM * Math.tan((Math.min(...lens.fovDeg) / 2) * RAD_PER_DEG);
  return 1 - (4 * aimSigmaM({ positioning, inspection: { standoffM } })) / frameM;
}

/** About how many samples a lens shows at the resolution from a safe distance, wherever home is. */
function samplesShown(lens: Camera, given: Partial<Inspection>, { scene, samples, keepM }: Circumstances): number {
  const { rangeM = [0, Infinity], maxIncidenceDeg = 70 } = given;
  const nearM = Math.max(rangeM[0], lens.focusFromM ?? 0, keepM);
  const shows = (sample: number, index: number): boolean => {
    const [pointM, normal] = [samplePositionM(samples, sample), vecAt(samples.normals, sample)];
    const cos = 1 - (Math.floor(index / 2) / (DIRECTIONS / 2)) * (1 - Math.cos(maxIncidenceDeg * RAD_PER_DEG));
    const side = index % 2 ? -1 : 1;
    const outward = addScaled(
      scale(rotated(tangentsOf(normal)[0], normal, 1.2 * index), Math.sqrt(1 - cos * cos)),
      normal,
      side * cos,
    );
    const farM = Math.min(rangeM[1], sharpDepthM(lens, given) * cos);
    if (farM < nearM || aimAlong(lens, pointM, scale(outward, -1)).missDeg > lens.fovDeg[1] / 2) return false;
    const skinM = addScaled(pointM, normal, side * samples.skinsM[sample]!);
    return [farM, (nearM + farM) / 2].some((awayM) => {
      const eyeM = addScaled(pointM, outward, awayM);
      return scene.inSight(skinM, eyeM) && scene.clearanceM(eyeM, 1.01 * keepM) >= keepM;
    });
  };
  const indices = Array.from({ length: DIRECTIONS }, (_, index) => index);
  return samplesWhere(samples, (sample) => indices.some((index) => shows(sample, index))).length;
}

function lensNamed(lenses: readonly Camera[], typed: string): Camera {
  const names = lenses.map(({ name }) => name);
  const name = nearestWord(typed, names, 1e-9);
  if (name) return lenses[names.indexOf(name)]!;
  const remedy =
    names.length > 0 ? `Its lenses are ${names.join(", ")}.` : "It has no choice of lenses, so leave the key out.";
  throw new InputError(`inspection.lens is ${JSON.stringify(typed)}, which the aircraft does not have. ${remedy}`);
}

function lensFor(lenses: readonly Camera[], given: Partial<Inspection>, circumstances: Circumstances): Camera {
  const { keepM, positioning } = circumstances;
  const [widest, longest] = [lenses[0]!, lenses.at(-1)!];
  if (given.resolutionMmPerPx === undefined) return widest;
  const nearestM = (lens: Camera): number => Math.max(keepM, lens.focusFromM ?? 0, given.rangeM?.[0] ?? 0);
  const farthestM = (lens: Camera): number => Math.min(sharpDepthM(lens, given), given.rangeM?.[1] ?? Infinity);
  const reaching = lenses.filter((lens) => farthestM(lens) > Math.max(nearestM(lens), given.standoffM ?? 0));
  const aimable = reaching.filter(
    (lens) => lens === widest || frameLeft(lens, given.standoffM ?? farthestM(lens), positioning) >= LEAST_FRAME_LEFT,
  );
  if (aimable.length > 0) {
    const shown = aimable.map((lens) => (aimable.length > 1 ? samplesShown(lens, given, circumstances) : 0));
    return aimable[shown.findIndex((count) => WORTH_A_LONGER_LENS * count >= Math.max(...shown))]!;
  }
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
