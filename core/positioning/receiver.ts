// What a receiver makes of the satellites in view, and how vision or SLAM drifts. Every figure here is an estimate.
import { RAD_PER_DEG } from "../math/frames.ts";
import { DEFAULT_DRIFT_PCT, type Positioning } from "../schema/scenario/positioning.ts";
import type { Dilution } from "./dilution.ts";

type View = Pick<Dilution, "spare" | "pdop">;

/** With corrections, enough to resolve the carrier's cycles, which gives centimetres. */
export const canFix = ({ spare, pdop }: View): boolean => spare >= 8 && pdop <= 3;

/** Enough for a position that can be relied on. Plans and checks ask for this. */
export const givesPosition = ({ spare, pdop }: View): boolean => spare >= 4 && pdop <= 6;

/** A receiver that has a position keeps it a little longer, with an error that grows with the dilution. */
export const keepsPosition = ({ pdop }: View): boolean => pdop <= 15;

/** An aircraft that can also hold its place by vision takes satellites only while they are this good. */
export const beatsOdometry = (view: View, corrected: boolean): boolean =>
  corrected ? canFix(view) : view.spare >= 8 && view.pdop <= 2;

/**
 * The standard deviation of a range, which the dilution multiplies. In the open, `single` gives DJI's hover accuracy of
 * ±1.5 m as three sigma; `float` gives 0.3 to 0.6 m in all where a fix is lost.
 */
export const RANGE_SIGMA_M = { fixed: 0.02, float: 0.1, single: 1.1 };

/** Under an open sky: along the worst level direction, and in height at the worse hours. */
export const OPEN_LEVEL_DOP = 0.46;
export const OPEN_VERTICAL_DOP = 1.25;

/**
 * Vision or SLAM, as standard deviations along one axis. An error of scale and heading grows with the distance from
 * the last known place, and a random walk with the root of the way flown. `driftPct` is three sigma of the first.
 */
export const odometryOf = (driftPct: number) => ({ share: driftPct / 300, walkMPerRootM: 0.003 * driftPct });

export function driftSigmaM(driftPct: number, awayM: number, flownM: number): number {
  const { share, walkMPerRootM } = odometryOf(driftPct);
  return Math.sqrt((share * awayM) ** 2 + walkMPerRootM ** 2 * flownM);
}

/** One standard deviation of the position's error along a level axis, where it is at its best. For vision or SLAM, halfway through a sortie. */
export function usualSigmaM({ kind, driftPct = DEFAULT_DRIFT_PCT }: Positioning): number {
  const sigmasM = {
    ideal: 0,
    lidar: 0.02,
    rtk: 0.02,
    gnss: RANGE_SIGMA_M.single * OPEN_LEVEL_DOP,
    onboard: driftSigmaM(driftPct, 0, 300),
  };
  return sigmasM[kind];
}

const HEADING_SIGMA_DEG = 1;

/** One standard deviation of where a photo lands, by the errors of position and of heading. */
export function aimSigmaM(settings: { positioning: Positioning; inspection: { standoffM: number } }): number {
  const sigmaM = usualSigmaM(settings.positioning);
  return sigmaM > 0 ? Math.hypot(sigmaM, settings.inspection.standoffM * HEADING_SIGMA_DEG * RAD_PER_DEG) : 0;
}
