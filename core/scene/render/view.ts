import { type Axes, addScaled, axesOf, boundsOf, dot, RAD_PER_DEG, subtract, type Vec3 } from "../../math/frames.ts";
import type { Shot } from "../../schema/flight.ts";
import type { Camera } from "../../schema/scenario/aircraft.ts";

/** A pinhole camera with square pixels. */
export interface View {
  positionM: Vec3;
  axes: Axes;
  focalPx: number;
  widthPx: number;
  heightPx: number;
}

const tanHalf = (angleDeg: number) => Math.tan((angleDeg * RAD_PER_DEG) / 2);

/** The height follows from the camera's two fields of view. */
export function viewOfShot(camera: Pick<Camera, "fovDeg">, shot: Shot, widthPx: number): View {
  const focalPx = widthPx / 2 / tanHalf(camera.fovDeg[0]);
  const heightPx = Math.max(1, Math.round(2 * focalPx * tanHalf(camera.fovDeg[1])));
  return { positionM: shot.positionM, axes: axesOf(shot), focalPx, widthPx, heightPx };
}

/** The nearest view along the axes that holds every point, with the points centred. */
export function viewFitting(
  pointsM: readonly Vec3[],
  axes: Axes,
  widthPx: number,
  heightPx: number,
  focalPx: number,
): View {
  const fill = 0.92;
  // Two opposite sides of the frustum are slid inward until each touches a point. The camera goes where they meet.
  const fit = (across: Vec3, sizePx: number) => {
    const slope = (fill * sizePx) / 2 / focalPx;
    let [low, high] = [Infinity, -Infinity];
    for (const pointM of pointsM) {
      low = Math.min(low, dot(pointM, across) + slope * dot(pointM, axes.forward));
      high = Math.max(high, dot(pointM, across) - slope * dot(pointM, axes.forward));
    }
    return { acrossM: (low + high) / 2, forwardM: (low - high) / (2 * slope) };
  };
  const [level, upright] = [fit(axes.left, widthPx), fit(axes.up, heightPx)];
  const centredM = addScaled(addScaled([0, 0, 0], axes.left, level.acrossM), axes.up, upright.acrossM);
  const positionM = addScaled(centredM, axes.forward, Math.min(level.forwardM, upright.forwardM));
  const view = { positionM, axes, focalPx, widthPx, heightPx };
  return centred(centred(view, pointsM), pointsM);
}

/** The view moved sideways, to leave nearer the same room on either side of the points. */
function centred(view: View, pointsM: readonly Vec3[]): View {
  const { min, max } = boundsOf(pointsM.flatMap((pointM) => project(view, pointM)));
  const pixelM = (min[2] + max[2]) / 2 / view.focalPx;
  const leftwardM = ((view.widthPx - min[0] - max[0]) / 2) * pixelM;
  const upwardM = ((view.heightPx - min[1] - max[1]) / 2) * pixelM;
  return { ...view, positionM: addScaled(addScaled(view.positionM, view.axes.left, leftwardM), view.axes.up, upwardM) };
}

/** Where a point falls in the picture, and how far ahead of the camera it is. */
export function project(view: View, pointM: Vec3): [xPx: number, yPx: number, aheadM: number] {
  const offsetM = subtract(pointM, view.positionM);
  const aheadM = dot(offsetM, view.axes.forward);
  return [
    view.widthPx / 2 - (view.focalPx * dot(offsetM, view.axes.left)) / aheadM,
    view.heightPx / 2 - (view.focalPx * dot(offsetM, view.axes.up)) / aheadM,
    aheadM,
  ];
}
