// The way down for an aircraft that has no position. It drifts more with each second, so it first makes room.

import { BEARINGS, floorBelow, isEvenFloor, isWideFloor, roomM } from "../core/coverage/space/landing-sites.ts";
import { addScaled, UP, type Vec3 } from "../core/math/frames.ts";
import { legStaysInOutline, legTouchesRegion, regionContains } from "../core/math/region.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { withFlare } from "../core/trajectory/duration.ts";
import { limitsOf } from "../core/trajectory/limits.ts";
import { Trajectory } from "../core/trajectory/trajectory.ts";

/** One standard deviation of the level errors with which an autopilot coasts, as the twin shows them on a tracker. */
const COASTING = { speedMps: 0.055, accelMps2: 0.013 };
/** With room for this many standard deviations of the drift, a shorter way is better than more room. */
export const ENOUGH_SIGMAS = 3;
const AWAY_M = [1, 2, 4, 8];
const STEP_S = 0.5;
/** Under this depth a scan of the ground has nothing more, as a deck or a roof has. */
const GROUND_SKIN_M = 0.3;
/** A floor that is uneven, off the ground or so small that the drift may miss it counts for this share. */
const POOR_FLOOR_SHARE = 0.5;

export const driftSigmaM = (blindS: number): number =>
  Math.hypot(COASTING.speedMps * blindS, (COASTING.accelMps2 * blindS ** 2) / 2);

/** For how many standard deviations of the drift a way has room at its tightest, or any figure under `leastSigmas`. */
function judgeWay(scene: Scene, scenario: Scenario, wayM: Vec3[], blindS: number, leastSigmas = -Infinity) {
  const floorM = wayM.at(-1)!;
  const waypoints = wayM.map((positionM) => ({ positionM, yawDeg: 0, gimbalPitchDeg: 0, shoot: [] }));
  const trajectory = new Trajectory(withFlare(waypoints, scenario), limitsOf(scenario));
  const endS = blindS + trajectory.durationS;
  let sigmas = ENOUGH_SIGMAS;
  // All ways have the start in common, so it does not tell them apart.
  for (let timeS = trajectory.durationS; timeS === trajectory.durationS || timeS > 1; timeS -= STEP_S) {
    const spareM = roomM(scene, scenario, trajectory.motionAt(timeS).positionM, floorM) - scenario.vehicle.radiusM;
    sigmas = Math.min(sigmas, spareM / driftSigmaM(blindS + timeS));
    if (sigmas < leastSigmas) return { wayM, sigmas, endS };
  }
  const isGround = !scene.firstHit(addScaled(floorM, UP, -GROUND_SKIN_M), [0, 0, -1], Infinity);
  const isGood =
    isGround && isWideFloor(scene, floorM, 2 * driftSigmaM(endS)) && isEvenFloor(scene, scenario.vehicle, floorM);
  return { wayM, sigmas: isGood ? sigmas : POOR_FLOOR_SHARE * sigmas, endS };
}

/** Straight down, each clear level move, and the `otherWaysM`: those that end over a floor, and then on it. */
function* waysDown(scene: Scene, scenario: Scenario, fromM: Vec3, otherWaysM: readonly Vec3[][]): Generator<Vec3[]> {
  const { fence, keepOut, inspection } = scenario;
  const isClear = (toM: Vec3): boolean =>
    regionContains(fence, toM) &&
    legStaysInOutline(fence, fromM, toM) &&
    !keepOut.some((region) => legTouchesRegion(region, fromM, toM)) &&
    scene.keepsClearance(fromM, toM, inspection.clearanceM);
  function* toFloor(aboveM: Vec3[]): Generator<Vec3[]> {
    const floorM = floorBelow(scene, scenario, aboveM.at(-1)!);
    if (floorM) yield [...aboveM, floorM];
  }
  yield* toFloor([fromM]);
  for (const awayM of AWAY_M) {
    for (const toM of BEARINGS.map((bearing) => addScaled(fromM, bearing, awayM)))
      if (isClear(toM)) yield* toFloor([fromM, toM]);
  }
  for (const aboveM of otherWaysM) yield* toFloor(aboveM);
}

/** The way down from a point with the most room for the drift. The position has been lost for `blindS` already. */
export function blindDescentM(
  scene: Scene,
  scenario: Scenario,
  fromM: Vec3,
  blindS: number,
  otherWaysM: readonly Vec3[][],
): Vec3[] | undefined {
  const ways = [...waysDown(scene, scenario, fromM, otherWaysM)].map((wayM) => judgeWay(scene, scenario, wayM, blindS));
  return ways.sort((first, second) => second.sigmas - first.sigmas || first.endS - second.endS)[0]?.wayM;
}

/** Whether that way has room for so many standard deviations of the drift. */
export function hasRoomToDescendBlind(
  scene: Scene,
  scenario: Scenario,
  fromM: Vec3,
  blindS: number,
  sigmas: number,
): boolean {
  for (const wayM of waysDown(scene, scenario, fromM, []))
    if (judgeWay(scene, scenario, wayM, blindS, sigmas).sigmas >= sigmas) return true;
  return false;
}
