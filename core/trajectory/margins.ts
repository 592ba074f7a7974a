import { type Airframe, levelDragN, type Wind, windAtMps } from "../schema/scenario/aircraft.ts";
import type { Positioning } from "../schema/scenario/positioning.ts";
import { tracksShade } from "../schema/scenario/positioning.ts";
/** The rate of descent over the last stretch to the floor. */
export const LANDING_SPEED_MPS = 0.5;

/** The share of `inspection.marginM` that rounding a corner may use. */
export const CORNER_SHARE_OF_MARGIN = 0.4;

/** The worst error toward a surface in still air, of position and of control together, as the twin shows it. */
const STILL_AIR_ERROR_M: Record<Positioning["kind"], number> = {
  ideal: 0.03,
  rtk: 0.09,
  gnss: 1.7,
  lidar: 0.15,
  onboard: 0.09,
};

/** A strong gust in a wake is this many times the mean wind, and each m/s² of its push costs this much before it is countered. */
const GUST_FACTOR = 1.7;

const GUST_ERROR_M_PER_MPS2 = 0.15;

/**
 * How far the aircraft may stray from the planned legs under an open sky, rounded corners included; the default of
 * `inspection.marginM`. `heightM` is the most that it flies over the ground.
 */
export function expectedStrayM(positioning: Positioning, wind: Wind, airframe: Airframe, heightM = 0): number {
  const meanMps = windAtMps(wind, heightM);
  const gustMps = meanMps * (1 + (GUST_FACTOR - 1) * (wind.turbulence ?? 1));
  const pushMps2 = (levelDragN(airframe, gustMps) - levelDragN(airframe, meanMps)) / airframe.massKg;
  const ownM = STILL_AIR_ERROR_M[positioning.kind];
  // One margin serves the sorties on RTK and those on the tracker, and the flights show whether it is enough for both.
  const stillM = tracksShade(positioning) ? Math.max(ownM, (ownM + STILL_AIR_ERROR_M.lidar) / 2) : ownM;
  const errorM = Math.hypot(stillM, GUST_ERROR_M_PER_MPS2 * pushMps2);
  return errorM / (1 - CORNER_SHARE_OF_MARGIN);
}
