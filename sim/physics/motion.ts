import type { Axes, Vec3 } from "../../core/math/frames.ts";

/** A rigid body's state. Every vector is in the scene frame. */
export interface Motion {
  positionM: Vec3;
  velocityMps: Vec3;
  /** Over the last step, gravity not included: zero at rest. */
  accelMps2: Vec3;
  axes: Axes;
  spinRadPerS: Vec3;
}

export function axesOfQuaternion({ x, y, z, w }: { x: number; y: number; z: number; w: number }): Axes {
  return {
    forward: [1 - 2 * (y * y + z * z), 2 * (x * y + w * z), 2 * (x * z - w * y)],
    left: [2 * (x * y - w * z), 1 - 2 * (x * x + z * z), 2 * (y * z + w * x)],
    up: [2 * (x * z + w * y), 2 * (y * z - w * x), 1 - 2 * (x * x + y * y)],
  };
}
