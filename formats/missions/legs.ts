// The way from one waypoint to the next, where it is more than a straight line flown with one aim.
import { distance, lerp, type Vec3, wrapDeg } from "../../core/math/frames.ts";

/** How the aim changes along a leg. Without it, the aircraft turns as it sets off. */
export interface Sweep {
  /** The way in which the heading turns evenly to the next waypoint's. */
  turn?: "shortest" | "clockwise" | "counterClockwise" | undefined;
  /** The gimbal tilts evenly to this. */
  pitchDeg?: number | undefined;
  /** The nose keeps to this point. */
  facingM?: Vec3 | undefined;
}

const CURVE_STEPS = 8;

/** Anticlockwise, as yaw is. */
export function turnBetweenDeg(fromYawDeg: number, toYawDeg: number, turn: Sweep["turn"]): number {
  const shortestDeg = wrapDeg(toYawDeg - fromYawDeg);
  if (turn === "clockwise" && shortestDeg > 0) return shortestDeg - 360;
  return turn === "counterClockwise" && shortestDeg < 0 ? shortestDeg + 360 : shortestDeg;
}

/**
 * For each waypoint, the points from the one before to it. A corner is cut by a quadratic Bézier curve that begins and
 * ends its `curveM` from the waypoint, and the curve's middle then stands for the waypoint.
 */
export function curvedLegsM(corners: readonly { pointM: Vec3; curveM: number }[]): Vec3[][] {
  const curvesM = corners.map(({ pointM, curveM }, index): Vec3[] => {
    const [before, after] = [corners[index - 1], corners[index + 1]];
    if (!before || !after || !(curveM > 0)) return [pointM];
    // Two curves on one leg share it by their sizes.
    const roomM = (other: typeof before, isEnd: boolean): number =>
      (distance(other.pointM, pointM) * curveM) / (curveM + (isEnd ? 0 : other.curveM));
    const sizeM = Math.min(curveM, roomM(before, index === 1), roomM(after, index === corners.length - 2));
    const [startM, endM] = [before, after].map((other) =>
      lerp(pointM, other.pointM, sizeM / (distance(pointM, other.pointM) || 1)),
    );
    return Array.from({ length: 2 * CURVE_STEPS + 1 }, (_, step) => {
      const share = step / (2 * CURVE_STEPS);
      return lerp(lerp(startM!, pointM, share), lerp(pointM, endM!, share), share);
    });
  });
  const halfOf = ({ length }: Vec3[]): number => (length + 1) / 2;
  return curvesM.map((curveM, index) => {
    const before = curvesM[index - 1] ?? [];
    return [...before.slice(halfOf(before)), ...curveM.slice(0, halfOf(curveM))];
  });
}
