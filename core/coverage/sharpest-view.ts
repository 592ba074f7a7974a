// Toward the edge of a frame, a pixel takes in a smaller angle. So a point has a finer resolution off the middle.
import { addScaled, axesOf, dot, normalise, RAD_PER_DEG, scale, type Vec3 } from "../math/frames.ts";
import { equivalentDepthM } from "../scene/optics.ts";
import { aimAlong, shotAt } from "./shot.ts";
import type { CameraFrustum } from "./sight.ts";

/** How far toward the frame's edge the point is put. Nearer the edge, it would not survive the errors of a flight. */
const OFF_MIDDLE = 0.7;

/**
 * The way for a camera to look so that it shows a point most finely, and the farthest from which that has the
 * resolution. `toPoint` is a unit vector. The reach is 0 where the mount cannot bring the point into the frame.
 */
export function sharpestView(
  { camera, frustum }: CameraFrustum,
  toPoint: Vec3,
  normal: Vec3,
): { view: Vec3; reachM: number } {
  const axesAlong = (view: Vec3) => axesOf(shotAt(aimAlong(camera, [0, 0, 0], view), camera));
  const { tanHalfWidth, tanHalfHeight, sharpM } = frustum;
  const aimed = axesAlong(toPoint);
  // The pixel is longest in the plane of the sight line and the normal, so the camera turns in that plane.
  const aside = normalise(addScaled(addScaled(normal, toPoint, -dot(normal, toPoint)), aimed.left, RAD_PER_DEG));
  const tanTurn =
    OFF_MIDDLE /
    Math.max(Math.abs(dot(aside, aimed.left)) / tanHalfWidth, Math.abs(dot(aside, aimed.up)) / tanHalfHeight);
  let best = { view: toPoint, reachM: 0 };
  for (const view of [toPoint, addScaled(toPoint, aside, tanTurn), addScaled(toPoint, scale(aside, -1), tanTurn)]) {
    const axes = view === toPoint ? aimed : axesAlong(view);
    const depth = dot(toPoint, axes.forward);
    if (
      Math.abs(dot(toPoint, axes.left)) >= depth * tanHalfWidth ||
      Math.abs(dot(toPoint, axes.up)) >= depth * tanHalfHeight
    )
      continue;
    const reachM = sharpM / equivalentDepthM(axes, toPoint, normal);
    if (reachM > best.reachM) best = { view, reachM };
  }
  return best;
}
