// Grows a polygon outward, and cuts the result into trapezoids. Notches and holes that the growth closes vanish.
// The grown area is where the raw offset curve has a positive winding number.
import { areaOfRingM2, edgesOf, type Polygon, ringsOf, sideOf, type Xy } from "../../core/math/polygon.ts";

/** Its sides from the first corner to the second, and from the third to the fourth, lie on the grown outline. */
export type Trapezoid = [Xy, Xy, Xy, Xy];

interface Edge {
  low: Xy;
  high: Xy;
  /** What crossing it toward +x adds to the winding number. */
  winding: number;
}

/** Thinner than this, a strip or a gap is rounding noise. */
const NOISE_M = 1e-7;

/** `ring` has the polygon on its left. A convex corner is mitred, in two steps if it turns by more than a right angle. */
function offsetCurve(ring: readonly Xy[], byM: number): Xy[] {
  return ring.flatMap((corner, at): Xy[] => {
    const outwardRad = (from: Xy, to: Xy): number => Math.atan2(from[0] - to[0], to[1] - from[1]);
    const [beforeRad, afterRad] = [outwardRad(ring.at(at - 1)!, corner), outwardRad(corner, ring[at + 1] ?? ring[0]!)];
    const turnRad = Math.atan2(Math.sin(afterRad - beforeRad), Math.cos(afterRad - beforeRad));
    const toward = (angleRad: number, outM: number): Xy => [
      corner[0] + outM * Math.cos(angleRad),
      corner[1] + outM * Math.sin(angleRad),
    ];
    if (turnRad < -1e-9) return [toward(beforeRad, byM), corner, toward(afterRad, byM)];
    // A corner that was drawn by hand is seldom quite square.
    const shares = turnRad > 0.55 * Math.PI ? [0.25, 0.75] : [0.5];
    return shares.map((share) => toward(beforeRad + share * turnRad, byM / Math.cos(shares[0]! * turnRad)));
  });
}

/** A mitre reaches no farther than this many times the growth. */
export const MITRE_REACH = 1.55;

/** The direction that is farthest from that of every edge, so that no edge lies along a strip. */
function freeDirectionRad(edges: readonly [Xy, Xy][]): number {
  const angles = edges
    .map(([from, to]) => (Math.atan2(to[1] - from[1], to[0] - from[0]) + Math.PI) % Math.PI)
    .sort((a, b) => a - b);
  const gaps = angles.map((angle, at) => (angles[at + 1] ?? angles[0]! + Math.PI) - angle);
  const widest = gaps.indexOf(Math.max(...gaps));
  return angles[widest]! + gaps[widest]! / 2;
}

const xAt = ({ low, high }: Edge, y: number): number =>
  low[0] + ((high[0] - low[0]) * (y - low[1])) / (high[1] - low[1]);

/** Every y at which an edge begins, ends or crosses another. Between two of them, the edges keep their order. */
function cutsOf(edges: readonly Edge[]): number[] {
  const cuts = edges.flatMap(({ low, high }) => [low[1], high[1]]);
  for (const [index, { low, high }] of edges.entries()) {
    for (const other of edges.slice(index + 1)) {
      const [first, second] = [sideOf(other.low, other.high, low), sideOf(other.low, other.high, high)];
      if (first * second < 0 && sideOf(low, high, other.low) * sideOf(low, high, other.high) < 0) {
        cuts.push(low[1] + ((high[1] - low[1]) * first) / (first - second));
      }
    }
  }
  return cuts.sort((a, b) => a - b).filter((y, at) => at === 0 || y - cuts[at - 1]! > NOISE_M);
}

/** The left and right edge of each stretch of a level line that is in the grown area. */
function spansAt(edges: readonly Edge[], y: number): [Edge, Edge][] {
  const met = edges.filter(({ low, high }) => low[1] <= y && y < high[1]).sort((a, b) => xAt(a, y) - xAt(b, y));
  const spans: [Edge, Edge][] = [];
  let winding = 0;
  for (const edge of met) {
    const last = spans.at(-1);
    if (winding > 0) last![1] = edge;
    else if (winding + edge.winding > 0 && !(last && xAt(edge, y) - xAt(last[1], y) < NOISE_M))
      spans.push([edge, edge]);
    winding += edge.winding;
  }
  return spans;
}

/** They do not overlap, and hold every point within `byM` of the polygon. */
export function grownTrapezoids(polygon: Polygon, byM: number): Trapezoid[] {
  const [originX, originY] = polygon.outline[0]!;
  const curves = ringsOf(polygon).map((ring, index) => {
    const local = ring.map(([x, y]): Xy => [x - originX, y - originY]);
    return offsetCurve(areaOfRingM2(local) > 0 === (index === 0) ? local : local.reverse(), byM);
  });
  const segments = curves.flatMap(edgesOf).filter(([from, to]) => Math.hypot(to[0] - from[0], to[1] - from[1]) > 0);
  const turnRad = freeDirectionRad(segments);
  const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
  const edges = segments.map((ends): Edge => {
    const [from, to] = ends.map(([x, y]): Xy => [cos * x + sin * y, cos * y - sin * x]) as [Xy, Xy];
    return from[1] < to[1] ? { low: from, high: to, winding: -1 } : { low: to, high: from, winding: 1 };
  });

  type Piece = { left: Edge; right: Edge; lowY: number; highY: number };
  const pieces: Piece[] = [];
  const cuts = cutsOf(edges);
  let open: Piece[] = [];
  for (const [index, highY] of cuts.slice(1).entries()) {
    const lowY = cuts[index]!;
    open = spansAt(edges, (lowY + highY) / 2).map(([left, right]) => {
      const below = open.find((piece) => piece.left === left && piece.right === right);
      return below ? Object.assign(below, { highY }) : pieces[pieces.push({ left, right, lowY, highY }) - 1]!;
    });
  }
  const cornerOf = (edge: Edge, y: number): Xy => [
    originX + cos * xAt(edge, y) - sin * y,
    originY + sin * xAt(edge, y) + cos * y,
  ];
  return pieces.map(({ left, right, lowY, highY }) => [
    cornerOf(left, highY),
    cornerOf(left, lowY),
    cornerOf(right, lowY),
    cornerOf(right, highY),
  ]);
}
