import { keepPoints } from "../core/scene/keep-points.ts";
import type { Cloud } from "../core/scene/model.ts";

const TRIALS = 2001;
/** In multiples of the distance from the middle that holds three quarters of the points. */
const FARTHEST = 2000;

/**
 * Drops, in place, points that cannot belong to the same site, as when a survey writes (0, 0, 0) for a missing return.
 * Returns how many there were.
 */
export function dropFarPoints(cloud: Cloud): number {
  const { positions } = cloud;
  const count = positions.length / 3;
  if (count < 100) return 0;
  const trials = Array.from({ length: TRIALS }, (_, trial) => 3 * Math.floor((trial * count) / TRIALS));
  const quantile = (share: number, valueAt: (at: number) => number): number =>
    Float64Array.from(trials, valueAt).sort()[Math.floor(share * TRIALS)]!;
  const [x, y, z] = [0, 1, 2].map((axis) => quantile(0.5, (at) => positions[at + axis]!));
  const squaredAt = (at: number): number =>
    (positions[at]! - x!) ** 2 + (positions[at + 1]! - y!) ** 2 + (positions[at + 2]! - z!) ** 2;
  const limit = FARTHEST ** 2 * quantile(0.75, squaredAt) || Infinity;
  keepPoints(cloud, (at) => squaredAt(at) <= limit);
  return count - cloud.positions.length / 3;
}
