import { RAD_PER_DEG, subtract, type Vec3, wrapDeg } from "../math/frames.ts";
import { nearestPitchDeg } from "../scene/optics.ts";
import type { AimedPose } from "../schema/mission.ts";
import type { Camera } from "../schema/scenario/aircraft.ts";
import { shotAt } from "./shot.ts";

/**
 * The pose that puts a camera at `eyeM` looking along `view`, as nearly as its mount allows, and by how much it misses.
 * This is equation 1 of Cao et al., with `view` as the inward normal and pitch positive up.
 */
export function aimAlong(camera: Camera, eyeM: Vec3, view: Vec3): AimedPose & { missDeg: number } {
  const wantedDeg = Math.atan2(view[2], Math.sqrt(view[0] ** 2 + view[1] ** 2)) / RAD_PER_DEG;
  const gimbalPitchDeg = nearestPitchDeg(camera, wantedDeg);
  const yawDeg = wrapDeg(Math.atan2(view[1], view[0]) / RAD_PER_DEG - camera.yawDeg);
  const offsetM = shotAt({ positionM: [0, 0, 0], yawDeg, gimbalPitchDeg }, camera).positionM;
  return { positionM: subtract(eyeM, offsetM), yawDeg, gimbalPitchDeg, missDeg: Math.abs(wantedDeg - gimbalPitchDeg) };
}
