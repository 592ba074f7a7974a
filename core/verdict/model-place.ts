// How far the real structure may lie from where the aircraft takes the model to be, and what a mission has room for.

import { positionsOf, RAD_PER_DEG, type Vec3 } from "../math/frames.ts";
import type { Mission } from "../schema/mission.ts";
import { isTracked } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { placedOrigin } from "../schema/scenario/source.ts";
import { CORNER_SHARE_OF_MARGIN } from "../trajectory/margins.ts";

type PlaceSettings = Pick<Scenario, "origin" | "positioning">;

/** Of a normal error, 95 % lies within so many standard deviations: along a line, and as a radius on the level. */
export const SIGMAS_AT_95 = { line: 1.96, level: 2.448 };
/** One misplacement in a hundred is larger than this, and few of those point at the nearest surface. */
const MARGIN_SIGMAS = 3;

/** As standard deviations: of the shift along one level axis, and of the turn. What is not stated counts as 0. */
export const placeSigmasOf = ({ origin }: PlaceSettings) => ({
  shiftM: (origin?.accuracyM ?? 0) / SIGMAS_AT_95.level,
  turnDeg: (origin?.bearingAccuracyDeg ?? 0) / SIGMAS_AT_95.line,
});

/**
 * The point at which `accuracyM` holds, and about which a wrong bearing turns the model. It is undefined where that is
 * home: vision or SLAM starts there, and a CRS has no point of its own.
 */
export function anchorOf({ origin, positioning }: PlaceSettings): Vec3 | undefined {
  if (positioning.kind === "onboard") return undefined;
  return placedOrigin(origin) && (origin?.positionM ?? [0, 0, 0]);
}

/** The level distance to the farthest of the points. */
export const reachM = ([fromX, fromY]: Vec3, pointsM: readonly Vec3[]): number =>
  pointsM.reduce((mostM, [x, y]) => Math.max(mostM, Math.hypot(x - fromX, y - fromY)), 0);

/** The points of the sorties that depend on the model's place. A tracker finds its own place in the model. */
export const untrackedPointsM = ({ scenario, sorties }: Mission): Vec3[] =>
  sorties.flatMap((sortie) => (isTracked(scenario.positioning, sortie) ? [] : positionsOf(sortie.waypoints)));

/** One standard deviation of the misplacement along its worst direction, at a distance from the anchor. */
export function placeSigmaM(settings: PlaceSettings, awayM: number): number {
  const { shiftM, turnDeg } = placeSigmasOf(settings);
  return settings.positioning.kind === "lidar" ? 0 : Math.hypot(shiftM, turnDeg * RAD_PER_DEG * awayM);
}

/** What a misplacement adds to `inspection.marginM`, of which rounded corners take their share. */
export const placeMarginM = (sigmaM: number): number => (MARGIN_SIGMAS * sigmaM) / (1 - CORNER_SHARE_OF_MARGIN);

/** The same for a mission as it was planned. */
export function placeMarginOfM(mission: Mission): number {
  const { scenario } = mission;
  const pointsM = untrackedPointsM(mission);
  if (pointsM.length === 0) return 0;
  return placeMarginM(placeSigmaM(scenario, reachM(anchorOf(scenario) ?? scenario.home, pointsM)));
}

/** The turn about home that uses up the margin at the mission's farthest point; infinite if all of it is tracked. */
export function northToleranceDeg(mission: Mission): number {
  const { home, inspection } = mission.scenario;
  const awayM = reachM(home, untrackedPointsM(mission));
  return awayM > 0 ? ((1 - CORNER_SHARE_OF_MARGIN) * inspection.marginM) / awayM / RAD_PER_DEG : Infinity;
}
