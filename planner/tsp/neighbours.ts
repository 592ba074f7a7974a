import { boundsOf, boxSize, distance, type Vec3 } from "../../core/math/frames.ts";

/** For each point, the indices of the nearest others, nearest first. It sweeps along the longest axis. */
export function nearestNeighbours(points: readonly Vec3[], count: number): number[][] {
  const size = boxSize(boundsOf(points.flat()));
  const axis = size.indexOf(Math.max(...size));
  const sorted = points.map((_, index) => index).sort((a, b) => points[a]![axis]! - points[b]![axis]!);
  const neighbours: number[][] = points.map(() => []);
  const distances: number[] = [];
  for (const [rank, index] of sorted.entries()) {
    const [point, nearest] = [points[index]!, neighbours[index]!];
    let farthest = Infinity;
    const consider = (other: number | undefined): boolean => {
      if (other === undefined || Math.abs(points[other]![axis]! - point[axis]!) >= farthest) return false;
      const apart = distance(point, points[other]!);
      if (apart >= farthest) return true;
      let at = Math.min(nearest.length, count - 1);
      for (; at > 0 && distances[at - 1]! > apart; at--) {
        distances[at] = distances[at - 1]!;
        nearest[at] = nearest[at - 1]!;
      }
      distances[at] = apart;
      nearest[at] = other;
      if (nearest.length === count) farthest = distances[count - 1]!;
      return true;
    };
    for (let step = 1, below = true, above = true; below || above; step++) {
      below &&= step <= rank && consider(sorted[rank - step]);
      above &&= consider(sorted[rank + step]);
    }
  }
  return neighbours;
}
