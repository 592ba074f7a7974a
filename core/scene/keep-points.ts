import type { Cloud } from "./model.ts";

/** Drops, in place, the points that fail a test, with their labels. `at` is the index of a point's x. */
export function keepPoints(cloud: Cloud, isKept: (at: number) => boolean): void {
  const { positions, lasClasses, green } = cloud;
  let end = 0;
  while (end < positions.length && isKept(end)) end += 3;
  for (let at = end + 3; at < positions.length; at += 3) {
    if (!isKept(at)) continue;
    if (lasClasses) lasClasses[end / 3] = lasClasses[at / 3]!;
    if (green) green[end / 3] = green[at / 3]!;
    for (let axis = 0; axis < 3; axis++) positions[end++] = positions[at + axis]!;
  }
  cloud.positions = positions.subarray(0, end);
  if (lasClasses) cloud.lasClasses = lasClasses.subarray(0, end / 3);
  if (green) cloud.green = green.subarray(0, end / 3);
}
