// The way down for an aircraft that has no position. It drifts more with each second, so it first makes room.
import { addScaled, axesOf, UP, type Vec3 } from "../core/math/frames.ts";
import { depthInRegionM, legStaysInOutline, legTouchesRegion, regionContains } from "../core/math/region.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { withFlare } from "../core/trajectory/duration.ts";
import { limitsOf } from "../core/trajectory/limits.ts";
import { Trajectory } from "../core/trajectory/trajectory.ts";
import { floorBelow, isEvenFloor, isWideFloor, LEVEL_ENOUGH } from "./landing-sites.ts";

/** One standard deviation of the errors with which an autopilot coasts, as estimates. */
const COASTING = { speedMps: 0.02, accelMps2: 0.01 };
/** With room for this many standard deviations of the drift, a shorter way is better than more room. */
const ENOUGH_SIGMAS = 3;
const AWAY_M = [1, 2, 4, 8];
const BEARINGS = Array.from(
  { length: 12 },
  (_, hour) => axesOf({ yawDeg: 30 * hour, pitchDeg: 0, rollDeg: 0 }).forward,
);
const STEP_S = 0.5;
/** Under this depth a scan of the ground has nothing more, as a deck or a roof has. */
const GROUND_SKIN_M = 0.3;
/** A floor that is uneven, off the ground or so small that the drift may miss it counts for this share. */
const POOR_FLOOR_SHARE = 0.5;

const driftSigmaM = (blindS: number): number =>
  Math.hypot(COASTING.speedMps * blindS, (COASTING.accelMps2 * blindS ** 2) / 2);

/** The distance to what the aircraft must not touch, which the floor that it lands on is not. */
function roomM(scene: Scene, { keepOut }: Scenario, pointM: Vec3, floorM: Vec3): number {
  const clearanceM = scene.clearanceM(pointM);
  const besideM =
    clearanceM < LEVEL_ENOUGH * (pointM[2] - floorM[2])
      ? [clearanceM]
      : BEARINGS.map((bearing) => scene.firstHit(pointM, bearing, Infinity)?.distanceM ?? Infinity);
  return Math.min(...besideM, ...keepOut.map((region) => -depthInRegionM(region, pointM)));
}

/** For how many standard deviations of the drift a way has room at its tightest, and when it ends. */
function judgeWay(scene: Scene, scenario: Scenario, wayM: Vec3[], blindS: number): { sigmas: number; endS: number } {
  const floorM = wayM.at(-1)!;
  const waypoints = wayM.map((positionM) => ({ positionM, yawDeg: 0, gimbalPitchDeg: 0, shoot: [] }));
  const trajectory = new Trajectory(withFlare(waypoints, scenario), limitsOf(scenario));
  const endS = blindS + trajectory.durationS;
  let sigmas = ENOUGH_SIGMAS;
  // All ways have the start in common, so it does not tell them apart.
  for (let timeS = trajectory.durationS; timeS === trajectory.durationS || timeS > 1; timeS -= STEP_S) {
    const spareM = roomM(scene, scenario, trajectory.motionAt(timeS).positionM, floorM) - scenario.vehicle.radiusM;
    sigmas = Math.min(sigmas, spareM / driftSigmaM(blindS + timeS));
  }
  const isGround = !scene.firstHit(addScaled(floorM, UP, -GROUND_SKIN_M), [0, 0, -1], Infinity);
  const isGood =
    isGround && isWideFloor(scene, floorM, 2 * driftSigmaM(endS)) && isEvenFloor(scene, scenario.vehicle, floorM);
  return { sigmas: isGood ? sigmas : POOR_FLOOR_SHARE * sigmas, endS };
}

/**
 * Of the level moves from a point that end over a floor, and of the `otherWaysM` that do, the one with the most room
 * for the drift. It ends on the floor. The position has been lost for `blindS` already.
 */
export function blindDescentM(
  scene: Scene,
  scenario: Scenario,
  fromM: Vec3,
  blindS: number,
  otherWaysM: readonly Vec3[][],
): Vec3[] | undefined {
  const { fence, keepOut, inspection } = scenario;
  const movesM = AWAY_M.flatMap((awayM) => BEARINGS.map((bearing) => addScaled(fromM, bearing, awayM))).filter(
    (toM) =>
      regionContains(fence, toM) &&
      legStaysInOutline(fence, fromM, toM) &&
      !keepOut.some((region) => legTouchesRegion(region, fromM, toM)) &&
      scene.keepsClearance(fromM, toM, inspection.clearanceM),
  );
  const ways = [[fromM], ...movesM.map((toM) => [fromM, toM]), ...otherWaysM].flatMap((aboveM) => {
    const floorM = floorBelow(scene, scenario, aboveM.at(-1)!);
    const wayM = floorM && [...aboveM, floorM];
    return wayM ? [{ wayM, ...judgeWay(scene, scenario, wayM, blindS) }] : [];
  });
  return ways.sort((first, second) => second.sigmas - first.sigmas || first.endS - second.endS)[0]?.wayM;
}
