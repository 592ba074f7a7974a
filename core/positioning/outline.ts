import { COLUMN_GAP_RAD, RING_GAP_RAD } from "../protocol/vlp16.ts";
import type { Vehicle } from "../schema/scenario/aircraft.ts";

/** The aircraft as a LiDAR sees it: a flat round body with a pole on top. Heights are from its centre. */
export interface Outline {
  bottomM: number;
  deckM: number;
  /** Of the pole, or the deck where there is none. */
  topM: number;
  bodyRadiusM: number;
  poleRadiusM: number;
}

type OutlineSettings = Pick<Vehicle, "armM" | "gearHeightM" | "poleHeightM">;

/** Estimates: a foam tube 6 cm across, and a body that leaves out the thin ends of the arms and legs. */
export function outlineOf({ armM, gearHeightM, poleHeightM }: OutlineSettings): Outline {
  const deckM = 0.025;
  return {
    bottomM: -Math.min(gearHeightM, 0.1),
    deckM,
    topM: Math.max(deckM, poleHeightM),
    bodyRadiusM: 0.85 * armM,
    poleRadiusM: 0.03,
  };
}

/** Beyond this range the aircraft can slip between two rings, or its pole between two firings. */
export function sureRangeM({ bottomM, topM, poleRadiusM }: Outline): number {
  return Math.min((topM - bottomM) / RING_GAP_RAD, (2 * poleRadiusM) / COLUMN_GAP_RAD);
}

/** A plan stays within this range, where a lone ring on the pole still gives the height to within 15 cm. */
export function workingRangeM(outline: Outline): number {
  const widestBracketM = 0.3;
  return Math.min(sureRangeM(outline), (outline.topM - outline.bottomM + widestBracketM) / 2 / RING_GAP_RAD);
}

/** A return this near the map is taken for the map. It allows for the noise and for an error in the sensor's pose. */
export const mapToleranceM = (rangeM: number): number => 0.06 + 0.003 * rangeM;
