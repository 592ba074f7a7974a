// Chained Lin-Kernighan: sequences of 2-opt moves on neighbour lists (Lin and Kernighan, 1973), restarted by swapping
// two short stretches of the tour (Martin, Otto and Felten, 1991).
import type { Random } from "../../core/math/random.ts";
import { LIN_KERNIGHAN } from "../tuning.ts";

/** The same in both directions. */
export type Cost = (from: number, to: number) => number;

const LEAST_GAIN = 1e-7;

export class LinKernighan {
  /** A closed tour. */
  readonly order: Int32Array;
  private readonly placeOf: Int32Array;
  private readonly inSequence: Uint8Array;
  private readonly queued: Uint8Array;
  private readonly queue: number[] = [];
  /** Four stops for each exchange since the last commit, so that they can be undone. */
  private readonly undoLog: number[] = [];

  constructor(
    order: ArrayLike<number>,
    private readonly cost: Cost,
    private readonly neighbours: readonly (readonly number[])[],
  ) {
    this.order = Int32Array.from(order);
    this.placeOf = new Int32Array(order.length);
    this.inSequence = new Uint8Array(order.length);
    this.queued = new Uint8Array(order.length);
    for (const [place, stop] of this.order.entries()) this.placeOf[stop] = place;
  }

  /** Improves the tour around some stops until no sequence gains. */
  descend(stops: Iterable<number>): void {
    for (const stop of stops) this.enqueue(stop);
    this.drain();
    this.undoLog.length = 0;
  }

  /** Disturbs the tour, repairs it, and keeps the result unless it is longer. */
  kick(random: Random): void {
    const { order, cost } = this;
    const span = Math.min(LIN_KERNIGHAN.kickSpan, (order.length - 2) >> 1);
    if (span < 2) return;
    const start = Math.floor(random() * order.length);
    const middle = start + 1 + Math.floor(random() * span);
    const end = middle + 1 + Math.floor(random() * span);
    const stops = [start, start + 1, middle, middle + 1, end, end + 1].map((place) => order[place % order.length]!);
    const [a, b, c, d, e, f] = stops as [number, number, number, number, number, number];
    const loss = cost(a, d) + cost(e, b) + cost(c, f) - cost(a, b) - cost(c, d) - cost(e, f);
    this.exchange(a, b, e, f);
    this.exchange(a, e, d, c);
    this.exchange(e, c, b, f);
    for (const stop of stops) this.enqueue(stop);
    if (this.drain() < loss) this.undoTo(0);
    this.undoLog.length = 0;
  }

  private next(stop: number): number {
    const place = this.placeOf[stop]! + 1;
    return this.order[place === this.order.length ? 0 : place]!;
  }

  private previous(stop: number): number {
    return this.order[(this.placeOf[stop]! || this.order.length) - 1]!;
  }

  private enqueue(stop: number): void {
    if (this.queued[stop]) return;
    this.queued[stop] = 1;
    this.queue.push(stop);
  }

  private drain(): number {
    let total = 0;
    while (this.queue.length > 0) {
      const stop = this.queue.pop()!;
      this.queued[stop] = 0;
      const mark = this.undoLog.length;
      const gain =
        this.extend(stop, this.next(stop), this.cost(stop, this.next(stop)), 0) ||
        this.extend(stop, this.previous(stop), this.cost(stop, this.previous(stop)), 0);
      total += gain;
      for (let entry = mark; entry < this.undoLog.length; entry++) this.enqueue(this.undoLog[entry]!);
    }
    return total;
  }

  /** With the edge from `base` to `loose` removed at a gain of `open`, tries to close the tour at a gain. */
  private extend(base: number, loose: number, open: number, depth: number): number {
    const { cost, inSequence } = this;
    const candidates = this.neighbours[loose]!;
    for (let tries = LIN_KERNIGHAN.breadth[depth] ?? 1, ceiling = Infinity; tries > 0; tries--) {
      const forward = this.next(base) === loose;
      let bestOpen = -Infinity;
      let joined = -1;
      let freed = -1;
      for (let rank = 0; rank < candidates.length; rank++) {
        const other = candidates[rank]!;
        const left = open - cost(loose, other);
        if (left <= LEAST_GAIN || other === base || inSequence[other]) continue;
        const beside = forward ? this.previous(other) : this.next(other);
        const reopened = left + cost(other, beside);
        if (beside === loose || reopened <= bestOpen || reopened >= ceiling) continue;
        bestOpen = reopened;
        joined = other;
        freed = beside;
      }
      if (joined < 0) return 0;
      ceiling = bestOpen;
      const closed = bestOpen - cost(freed, base);
      if (closed <= LEAST_GAIN && depth === LIN_KERNIGHAN.maxDepth) return 0;
      const mark = this.undoLog.length;
      this.exchange(base, loose, freed, joined);
      if (closed > LEAST_GAIN) return closed;
      inSequence[joined] = 1;
      const gain = this.extend(base, freed, bestOpen, depth + 1);
      inSequence[joined] = 0;
      if (gain > 0) return gain;
      this.undoTo(mark);
    }
    return 0;
  }

  /** Replaces the edges a-b and c-d, which run the same way round, with a-c and b-d. */
  private exchange(a: number, b: number, c: number, d: number): void {
    this.undoLog.push(a, b, c, d);
    this.rewire(a, b, c);
  }

  private undoTo(mark: number): void {
    const { undoLog } = this;
    for (let at = undoLog.length - 4; at >= mark; at -= 4)
      this.rewire(undoLog[at]!, undoLog[at + 2]!, undoLog[at + 1]!);
    undoLog.length = mark;
  }

  private rewire(a: number, b: number, c: number): void {
    const { order, placeOf } = this;
    const size = order.length;
    const forward = this.next(a) === b;
    let low = placeOf[forward ? b : c]!;
    let high = placeOf[forward ? c : b]!;
    let inside = ((high - low + size) % size) + 1;
    // Reversing the rest of the tour gives the same tour.
    if (2 * inside > size) {
      const first = low;
      low = (high + 1) % size;
      high = (first - 1 + size) % size;
      inside = size - inside;
    }
    for (let swaps = inside >> 1; swaps > 0; swaps--) {
      const stop = order[low]!;
      order[low] = order[high]!;
      placeOf[order[low]!] = low;
      order[high] = stop;
      placeOf[stop] = high;
      if (++low === size) low = 0;
      if (--high < 0) high = size - 1;
    }
  }
}
