// The return that an aircraft flies by itself: straight up, straight to home and down, whatever is in the way.
import type { Vec3 } from "../../math/frames.ts";
import { legStaysInOutline, legTouchesRegion } from "../../math/region.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Scenario } from "../../schema/scenario/scenario.ts";

/**
 * Near home both autopilots climb less than their set height. These are their defaults: PX4 climbs as high as it is far
 * while within 10 m (`navigator/rtl.cpp`), and ArduCopter three times as high at any distance (`mode_rtl.cpp`).
 */
export const RETURN_CONE = { px4HalfAngleDeg: 45, px4WithinM: 10, arduCopterSlope: 3 } as const;
/** An estimate of how much nearer home the aircraft may be when its return begins, having drifted or braked. */
const NEARER_M = 1;

/** The least height over home to which a return climbs from a level distance, however high it is set. */
export type LeastClimb = (distanceM: number) => number;

export const autopilotClimbM: LeastClimb = (distanceM) =>
  distanceM <= RETURN_CONE.px4WithinM
    ? distanceM / Math.tan((RETURN_CONE.px4HalfAngleDeg * Math.PI) / 180)
    : distanceM * RETURN_CONE.arduCopterSlope;

interface OwnReturn {
  homeM: Vec3;
  /** Where the descent over home meets the checked take-off. */
  descentEndM: Vec3;
  /** The set height, over home. */
  heightM: number;
  leastClimbM: LeastClimb;
  /** To be kept from the structure. */
  roomM: number;
}

/**
 * What a return from a point may run into. It may level off anywhere between its least climb and its set height,
 * depending on the firmware and its settings, so all of those heights must be clear.
 */
export function returnObstacle(
  scene: Scene,
  { fence, keepOut }: Scenario,
  { homeM, descentEndM, heightM, leastClimbM, roomM }: OwnReturn,
  fromM: Vec3,
): "overhang" | "structure" | "fence" | undefined {
  const distanceM = Math.max(0, Math.hypot(fromM[0] - homeM[0], fromM[1] - homeM[1]) - NEARER_M);
  const topZ = Math.max(fromM[2], homeM[2] + heightM);
  const lowZ = Math.max(fromM[2], homeM[2] + Math.min(heightM, leastClimbM(distanceM)));
  const across = (z: number): [Vec3, Vec3] => [
    [fromM[0], fromM[1], z],
    [homeM[0], homeM[1], z],
  ];
  const steps = Math.ceil((topZ - lowZ) / (roomM / 2));
  const stepM = (topZ - lowZ) / Math.max(1, steps);
  const levels = Array.from({ length: steps + 1 }, (_, step) => across(lowZ + step * stepM));
  const [overM, overHomeM] = across(topZ);
  if (!scene.keepsClearance(fromM, overM, roomM)) return "overhang";
  // With this much room on each level, the heights between two levels have `roomM`.
  const levelRoomM = Math.hypot(roomM, stepM / 2);
  const isClear =
    scene.keepsClearance(overHomeM, descentEndM, roomM) &&
    levels.every((level) => scene.keepsClearance(...level, levelRoomM));
  if (!isClear) return "structure";
  const legs: [Vec3, Vec3][] = [[fromM, overM], ...levels, [overHomeM, descentEndM]];
  const trespasses = legs.some(
    (leg) => !legStaysInOutline(fence, ...leg) || keepOut.some((region) => legTouchesRegion(region, ...leg)),
  );
  return trespasses ? "fence" : undefined;
}
