// Anneals the order of the whole path, across regions: reverses a stretch, or moves a short one elsewhere.

import type { Airspace } from "../../core/coverage/space/airspace.ts";
import type { Random } from "../../core/math/random.ts";
import type { Pace } from "../pace.ts";
import { nearestNeighbours } from "../tour/neighbours.ts";
import type { Knot } from "./job.ts";

const NEIGHBOURS = 8;
const LONGEST_MOVED = 4;

/** A run of places in the present order, from the first to the last, which may be downward. */
type Piece = [first: number, last: number];

class Order {
  readonly order: number[];
  readonly placeOf: number[];

  constructor(
    private readonly knots: readonly Knot[],
    private readonly pace: Pace,
    private readonly airspace: Airspace,
  ) {
    this.order = knots.map((_, index) => index);
    this.placeOf = [...this.order];
  }

  /** Replaces the present order with the pieces, if that costs less than `toleranceS` and every new leg is clear. */
  tryPieces(pieces: Piece[], toleranceS: number): void {
    const { pace, airspace } = this;
    let extraS = 0;
    for (const [index, [first, last]] of pieces.entries()) {
      const high = Math.max(first, last);
      if (high + 1 < this.order.length) extraS -= pace.legS(this.at(high)!, this.at(high + 1)!);
      if (index > 0) extraS += pace.legS(this.at(pieces[index - 1]![1])!, this.at(first)!);
    }
    // Smoother corners seldom repay more than this.
    if (extraS > toleranceS + pace.typicalS) return;
    for (const [index, [first, last]] of pieces.entries()) {
      const step = Math.sign(last - first);
      const [before, after] = [this.at(pieces[index - 1]?.[1]), this.at(pieces[index + 1]?.[0])];
      extraS += this.changeAtS(first, before, step === 0 ? after : this.at(first + step));
      if (step !== 0) extraS += this.changeAtS(last, this.at(last - step), after);
    }
    if (extraS >= toleranceS) return;
    const clear = ([first]: Piece, index: number): boolean =>
      index === 0 || airspace.holdsLeg(this.at(pieces[index - 1]![1])!.positionM, this.at(first)!.positionM);
    if (pieces.every(clear)) this.apply(pieces);
  }

  private at(place: number | undefined): Knot | undefined {
    return place === undefined || place < 0 || place >= this.order.length ? undefined : this.knots[this.order[place]!];
  }

  /** What the corner at a place costs with new knots on its sides, less what it costs now. */
  private changeAtS(place: number, before: Knot | undefined, after: Knot | undefined): number {
    const [knot, behind, ahead] = [this.at(place)!, this.at(place - 1), this.at(place + 1)];
    const { pace } = this;
    return (
      (before && after ? pace.cornerS(before, knot, after) : 0) -
      (behind && ahead ? pace.cornerS(behind, knot, ahead) : 0)
    );
  }

  private apply(pieces: Piece[]): void {
    const { order, placeOf } = this;
    const moved: number[] = [];
    for (const [first, last] of pieces.slice(1)) {
      if (last === order.length - 1 && first <= last && pieces[0]![1] + 1 + moved.length === first) break;
      for (let place = first; place !== last; place += Math.sign(last - first)) moved.push(order[place]!);
      moved.push(order[last]!);
    }
    for (const [offset, knot] of moved.entries()) {
      const place = pieces[0]![1] + 1 + offset;
      order[place] = knot;
      placeOf[knot] = place;
    }
  }
}

/** The pieces of an order in which two places, `low` before `high`, have become neighbours. */
function joining(low: number, high: number, size: number, random: Random): Piece[] {
  const kind = random();
  const run = (first: number, last: number): Piece[] => (first <= last ? [[first, last]] : []);
  const rest = (first: number): Piece[] => run(first, size - 1);
  if (kind < 0.25) return [[0, low], [high, low + 1], ...rest(high + 1)];
  if (kind < 0.5)
    return [
      [0, low - 1],
      [high - 1, low],
      [high, size - 1],
    ];
  const extra = Math.floor(random() ** 2 * LONGEST_MOVED);
  const inward = Math.min(extra, high - low - 2);
  const outward = Math.min(extra, size - 1 - high);
  if (kind < 0.625) return [[0, low], [high, high + outward], [low + 1, high - 1], ...rest(high + outward + 1)];
  if (kind < 0.75) return [[0, low], [high, high - inward], [low + 1, high - inward - 1], ...rest(high + 1)];
  if (kind < 0.875) return [[0, low - 1], [low + inward + 1, high], [low, low + inward], ...rest(high + 1)];
  return [
    [0, low - 1],
    [low + inward + 1, high - 1],
    [low + inward, low],
    [high, size - 1],
  ];
}

/** The first knot stays first, and the last stays last unless the path is `open`. */
export function reorder(
  knots: readonly Knot[],
  open: boolean,
  moves: number,
  temperatureS: number,
  context: { pace: Pace; airspace: Airspace; random: Random },
): Knot[] {
  const { pace, airspace, random } = context;
  const size = knots.length;
  if (size < 4) return [...knots];
  const neighbours = nearestNeighbours(
    knots.map(({ positionM }) => positionM),
    NEIGHBOURS,
  );
  const search = new Order(knots, pace, airspace);
  for (let move = 0; move < moves; move++) {
    const knot = Math.floor(random() * size);
    const near = neighbours[knot]!;
    const [one, other] = [search.placeOf[knot]!, search.placeOf[near[Math.floor(random() * near.length)]!]!];
    if (Math.abs(one - other) < 2) continue;
    const pieces = joining(Math.min(one, other), Math.max(one, other), size, random);
    const [first, last] = pieces.at(-1)!;
    if (pieces[0]![1] < 0 || (!open && (last !== size - 1 || first > last))) continue;
    search.tryPieces(pieces, -temperatureS * Math.log(1 - random()));
  }
  return search.order.map((index) => knots[index]!);
}
