import {
  type Axes,
  add,
  addScaled,
  axesOf,
  clamp,
  dot,
  norm,
  normalise,
  RAD_PER_DEG,
  rotated,
  subtract,
  toScene,
  type Vec3,
} from "../math/frames.ts";
import type { Station } from "../schema/scenario/positioning.ts";

/** A sensor's place and its axes, in the scene frame. */
export interface SensorPose extends Axes {
  positionM: Vec3;
}

export const poseOfStation = ({ positionM, yawDeg, tiltDeg }: Station): SensorPose => ({
  positionM,
  ...axesOf({ yawDeg, pitchDeg: tiltDeg, rollDeg: 0 }),
});

/** Shifted, and turned about its own place by a rotation vector. */
export function movedPose(pose: SensorPose, shiftM: Vec3, turnRad: Vec3): SensorPose {
  const turned = (vector: Vec3): Vec3 => rotated(vector, normalise(turnRad), norm(turnRad));
  const positionM = addScaled(pose.positionM, shiftM, 1);
  return { positionM, forward: turned(pose.forward), left: turned(pose.left), up: turned(pose.up) };
}

export function poseDifference(a: SensorPose, b: SensorPose): { distanceM: number; angleDeg: number } {
  const trace = dot(a.forward, b.forward) + dot(a.left, b.left) + dot(a.up, b.up);
  const angleDeg = Math.acos(clamp((trace - 1) / 2, -1, 1)) / RAD_PER_DEG;
  return { distanceM: norm(subtract(a.positionM, b.positionM)), angleDeg };
}

/** A point's azimuth: clockwise from the sensor's front, as a share of a turn from 0 to 1. */
export function bearingOf(pose: SensorPose, pointM: Vec3): number {
  const offsetM = subtract(pointM, pose.positionM);
  return (1 + Math.atan2(-dot(offsetM, pose.left), dot(offsetM, pose.forward)) / (2 * Math.PI)) % 1;
}

/** A point of the sensor's frame, in the scene. */
export const placed = (pose: SensorPose, pointM: Vec3): Vec3 => add(pose.positionM, toScene(pose, pointM));
