// Anneals the order of the whole path, across regions: reverses a stretch, or moves a short one elsewhere.
import type { Airspace } from "../../core/coverage/space/airspace.ts";
import { positionsOf } from "../../core/math/frames.ts";
import type { Random } from "../../core/math/random.ts";
import type { LegCost } from "../leg-cost.ts";
import type { PathNode } from "../task.ts";
import { nearestNeighbours } from "../tsp/neighbours.ts";
import { REORDERS } from "../tuning.ts";

/** A run of places in the present order, from the first to the last, which may be downward. */
type Span = [first: number, last: number];

class Permutation {
  readonly order: number[];
  readonly placeOf: number[];

  constructor(
    private readonly nodes: readonly PathNode[],
    private readonly cost: LegCost,
    private readonly airspace: Airspace,
  ) {
    this.order = nodes.map((_, index) => index);
    this.placeOf = [...this.order];
  }

  /** Replaces the present order with the spans, if that costs less than `toleranceS` and every new leg is clear. */
  trySpans(spans: Span[], toleranceS: number): void {
    const { cost, airspace } = this;
    let extraS = 0;
    for (const [index, [first, last]] of spans.entries()) {
      const high = Math.max(first, last);
      if (high + 1 < this.order.length) extraS -= cost.legS(this.at(high)!, this.at(high + 1)!);
      if (index > 0) extraS += cost.legS(this.at(spans[index - 1]![1])!, this.at(first)!);
    }
    // Smoother corners seldom repay more than this.
    if (extraS > toleranceS + cost.typicalS) return;
    for (const [index, [first, last]] of spans.entries()) {
      const step = Math.sign(last - first);
      const [before, after] = [this.at(spans[index - 1]?.[1]), this.at(spans[index + 1]?.[0])];
      extraS += this.changeAtS(first, before, step === 0 ? after : this.at(first + step));
      if (step !== 0) extraS += this.changeAtS(last, this.at(last - step), after);
    }
    if (extraS >= toleranceS) return;
    const clear = ([first]: Span, index: number): boolean =>
      index === 0 || airspace.holdsLeg(this.at(spans[index - 1]![1])!.positionM, this.at(first)!.positionM);
    if (spans.every(clear)) this.apply(spans);
  }

  private at(place: number | undefined): PathNode | undefined {
    return place === undefined || place < 0 || place >= this.order.length ? undefined : this.nodes[this.order[place]!];
  }

  /** What the corner at a place costs with new nodes on its sides, less what it costs now. */
  private changeAtS(place: number, before: PathNode | undefined, after: PathNode | undefined): number {
    const [node, behind, ahead] = [this.at(place)!, this.at(place - 1), this.at(place + 1)];
    const { cost } = this;
    return (
      (before && after ? cost.cornerS(before, node, after) : 0) -
      (behind && ahead ? cost.cornerS(behind, node, ahead) : 0)
    );
  }

  private apply(spans: Span[]): void {
    const { order, placeOf } = this;
    const moved: number[] = [];
    for (const [first, last] of spans.slice(1)) {
      if (last === order.length - 1 && first <= last && spans[0]![1] + 1 + moved.length === first) break;
      for (let place = first; place !== last; place += Math.sign(last - first)) moved.push(order[place]!);
      moved.push(order[last]!);
    }
    for (const [offset, node] of moved.entries()) {
      const place = spans[0]![1] + 1 + offset;
      order[place] = node;
      placeOf[node] = place;
    }
  }
}

/** The spans of an order in which two places, `low` before `high`, have become neighbours. */
function joining(low: number, high: number, size: number, random: Random): Span[] {
  const kind = random();
  const rest = (first: number): Span[] => (first < size ? [[first, size - 1]] : []);
  if (kind < 0.25) return [[0, low], [high, low + 1], ...rest(high + 1)];
  if (kind < 0.5) return [[0, low - 1], [high - 1, low], ...rest(high)];
  const extra = Math.floor(random() ** 2 * REORDERS.longestMoved);
  const inward = Math.min(extra, high - low - 2);
  const outward = Math.min(extra, size - 1 - high);
  if (kind < 0.625) return [[0, low], [high, high + outward], [low + 1, high - 1], ...rest(high + outward + 1)];
  if (kind < 0.75) return [[0, low], [high, high - inward], [low + 1, high - inward - 1], ...rest(high + 1)];
  if (kind < 0.875) return [[0, low - 1], [low + inward + 1, high], [low, low + inward], ...rest(high + 1)];
  return [[0, low - 1], [low + inward + 1, high - 1], [low + inward, low], ...rest(high)];
}

/** The first node stays first, and the last stays last unless the path is `open`. */
export function reorder(
  nodes: readonly PathNode[],
  open: boolean,
  moves: number,
  temperatureS: number,
  { cost, airspace, random }: { cost: LegCost; airspace: Airspace; random: Random },
): PathNode[] {
  const size = nodes.length;
  if (size < 4) return [...nodes];
  const neighbours = nearestNeighbours(positionsOf(nodes), REORDERS.neighbours);
  const search = new Permutation(nodes, cost, airspace);
  for (let move = 0; move < moves; move++) {
    const node = Math.floor(random() * size);
    const near = neighbours[node]!;
    const [one, other] = [search.placeOf[node]!, search.placeOf[near[Math.floor(random() * near.length)]!]!];
    if (Math.abs(one - other) < 2) continue;
    const spans = joining(Math.min(one, other), Math.max(one, other), size, random);
    const [first, last] = spans.at(-1)!;
    if (spans[0]![1] < 0 || (!open && (last !== size - 1 || first > last))) continue;
    search.trySpans(spans, -temperatureS * Math.log(1 - random()));
  }
  return search.order.map((index) => nodes[index]!);
}
