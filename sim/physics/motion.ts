import { type Axes, dot, RAD_PER_DEG, type Vec3 } from "../../core/frames.ts";

/** A rigid body's state. Every vector is in the scene frame. */
export interface Motion {
  positionM: Vec3;
  velocityMps: Vec3;
  /** Over the last step, gravity not included: zero at rest. */
  accelMps2: Vec3;
  axes: Axes;
  spinRadPerS: Vec3;
}

export const toBody = ({ forward, left, up }: Axes, inScene: Vec3): Vec3 => [
  dot(forward, inScene),
  dot(left, inScene),
  dot(up, inScene),
];

export const toScene = ({ forward, left, up }: Axes, inBody: Vec3): Vec3 => [
  forward[0] * inBody[0] + left[0] * inBody[1] + up[0] * inBody[2],
  forward[1] * inBody[0] + left[1] * inBody[1] + up[1] * inBody[2],
  forward[2] * inBody[0] + left[2] * inBody[1] + up[2] * inBody[2],
];

export const headingDeg = ({ forward }: Axes): number => Math.atan2(forward[1], forward[0]) / RAD_PER_DEG;

export function axesOfQuaternion({ x, y, z, w }: { x: number; y: number; z: number; w: number }): Axes {
  return {
    forward: [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)],
    left: [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)],
    up: [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)],
  };
}
