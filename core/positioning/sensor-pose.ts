import {
  type Axes,
  addScaled,
  axesOf,
  cross,
  dot,
  norm,
  normalise,
  RAD_PER_DEG,
  scale,
  subtract,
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

/** A vector of the sensor's frame, along the scene's axes. */
export const sceneFromSensor = ({ forward, left, up }: Axes, [x, y, z]: Vec3): Vec3 => [
  forward[0] * x + left[0] * y + up[0] * z,
  forward[1] * x + left[1] * y + up[1] * z,
  forward[2] * x + left[2] * y + up[2] * z,
];

/** Shifted, and turned about its own place by a rotation vector (Rodrigues' formula). */
export function movedPose(pose: SensorPose, shiftM: Vec3, turnRad: Vec3): SensorPose {
  const [axis, angle] = [normalise(turnRad), norm(turnRad)];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = (vector: Vec3): Vec3 =>
    addScaled(addScaled(scale(vector, cos), cross(axis, vector), sin), axis, dot(axis, vector) * (1 - cos));
  const positionM = addScaled(pose.positionM, shiftM, 1);
  return { positionM, forward: turned(pose.forward), left: turned(pose.left), up: turned(pose.up) };
}

export function poseDifference(a: SensorPose, b: SensorPose): { distanceM: number; angleDeg: number } {
  const trace = dot(a.forward, b.forward) + dot(a.left, b.left) + dot(a.up, b.up);
  const angleDeg = Math.acos(Math.min(1, Math.max(-1, (trace - 1) / 2))) / RAD_PER_DEG;
  return { distanceM: norm(subtract(a.positionM, b.positionM)), angleDeg };
}

/** Where a point lies on the sensor's dial: clockwise from its front, as a share of a turn from 0 to 1. */
export function bearingOf(pose: SensorPose, pointM: Vec3): number {
  const offsetM = subtract(pointM, pose.positionM);
  return (1 + Math.atan2(-dot(offsetM, pose.left), dot(offsetM, pose.forward)) / (2 * Math.PI)) % 1;
}
