// Polygons in the horizontal plane. A ring is open: its last corner joins its first. Either winding will do.
import { type Box, boundsOf, clamp } from "./frames.ts";

export type Xy = [x: number, y: number];
/** A point in the plane or in space, whose height is then ignored. */
type Planar = readonly [x: number, y: number, ...rest: number[]];

export interface Polygon {
  outline: Xy[];
  holes?: Xy[][];
}

export const ringsOf = ({ outline, holes }: Polygon): Xy[][] => (holes ? [outline, ...holes] : [outline]);

export const edgesOf = (ring: readonly Xy[]): [Xy, Xy][] => ring.map((from, at) => [from, ring[at + 1] ?? ring[0]!]);

export const mapPolygon = ({ outline, holes }: Polygon, change: (corner: Xy) => Xy): Polygon => ({
  outline: outline.map(change),
  ...(holes && { holes: holes.map((hole) => hole.map(change)) }),
});

/** Positive where `point` is to the left of the line from `from` to `to`. */
export const sideOf = (from: Planar, to: Planar, point: Planar): number =>
  (to[0] - from[0]) * (point[1] - from[1]) - (to[1] - from[1]) * (point[0] - from[0]);

/** How far along a segment its nearest point to `point` lies, from 0 to 1. */
function nearestShare(from: Planar, to: Planar, point: Planar): number {
  const alongX = to[0] - from[0];
  const alongY = to[1] - from[1];
  const lengthM2 = alongX * alongX + alongY * alongY;
  return lengthM2 > 0 ? clamp(((point[0] - from[0]) * alongX + (point[1] - from[1]) * alongY) / lengthM2, 0, 1) : 0;
}

function squaredDistanceM2(from: Planar, to: Planar, point: Planar): number {
  const share = nearestShare(from, to, point);
  return (point[0] - from[0] - share * (to[0] - from[0])) ** 2 + (point[1] - from[1] - share * (to[1] - from[1])) ** 2;
}

/** Zero where they cross or touch. */
export function distanceOfSegmentsM(a: Planar, b: Planar, c: Planar, d: Planar): number {
  const nearestM2 = Math.min(
    squaredDistanceM2(a, b, c),
    squaredDistanceM2(a, b, d),
    squaredDistanceM2(c, d, a),
    squaredDistanceM2(c, d, b),
  );
  // The sides of segments on one line are rounding noise, so the two must also overlap.
  const overlaps = (axis: 0 | 1): boolean =>
    Math.min(a[axis], b[axis]) <= Math.max(c[axis], d[axis]) &&
    Math.min(c[axis], d[axis]) <= Math.max(a[axis], b[axis]);
  const straddle = sideOf(a, b, c) * sideOf(a, b, d) < 0 && sideOf(c, d, a) * sideOf(c, d, b) < 0;
  return straddle && overlaps(0) && overlaps(1) ? 0 : Math.sqrt(nearestM2);
}

/** The distance to the nearest edge; negative outside the polygon or in a hole. */
export function depthInPolygonM(polygon: Polygon, point: Planar): number {
  let nearestM2 = Infinity;
  let inside = false;
  for (const ring of ringsOf(polygon)) {
    let from = ring[ring.length - 1]!;
    for (const to of ring) {
      nearestM2 = Math.min(nearestM2, squaredDistanceM2(from, to, point));
      if (from[1] > point[1] !== to[1] > point[1] && sideOf(from, to, point) > 0 === to[1] > from[1]) inside = !inside;
      from = to;
    }
  }
  return inside ? Math.sqrt(nearestM2) : -Math.sqrt(nearestM2);
}

export function nearestOnEdges(polygon: Polygon, point: Planar): Xy {
  const awayM2 = ([from, to]: [Xy, Xy]): number => squaredDistanceM2(from, to, point);
  const [from, to] = ringsOf(polygon)
    .flatMap(edgesOf)
    .reduce((best, edge) => (awayM2(edge) < awayM2(best) ? edge : best));
  const share = nearestShare(from, to, point);
  return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
}

/** The least distance from a segment to any edge. */
export function distanceToEdgesM(polygon: Polygon, start: Planar, end: Planar): number {
  let leastM = Infinity;
  for (const ring of ringsOf(polygon)) {
    let from = ring[ring.length - 1]!;
    for (const to of ring) {
      leastM = Math.min(leastM, distanceOfSegmentsM(from, to, start, end));
      from = to;
    }
  }
  return leastM;
}

/** Where the line through `start` and `end` meets an edge, as shares of the way from one to the other. */
export function crossingShares(polygon: Polygon, start: Planar, end: Planar): number[] {
  return ringsOf(polygon)
    .flatMap(edgesOf)
    .filter(([from, to]) => sideOf(start, end, from) * sideOf(start, end, to) <= 0)
    .map(([from, to]) => sideOf(from, to, start) / (sideOf(from, to, start) - sideOf(from, to, end)))
    .filter(Number.isFinite);
}

/** Positive where the ring runs anticlockwise. */
export const areaOfRingM2 = (ring: readonly Xy[]): number =>
  edgesOf(ring).reduce((sum, [from, to]) => sum + sideOf(ring[0]!, from, to), 0) / 2;

export const boundsOfRing = (ring: readonly Xy[], lowZ: number, highZ: number): Box =>
  boundsOf(ring.flatMap(([x, y]) => [x, y, lowZ, x, y, highZ]));
