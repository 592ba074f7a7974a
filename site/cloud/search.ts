const LEAF_POINTS = 12;

/** Finds the points nearest to one of a cloud's own, with a k-d tree that is only an ordering of the points. */
export class NeighbourSearch {
  /** The points in an order in which neighbours come close together, which is the quickest to search in. */
  readonly order: Uint32Array;
  /** The last search's answer, nearest first. */
  readonly found: Uint32Array;
  readonly squaredM2: Float64Array;
  count = 0;
  private readonly pointsM: Float64Array;
  private readonly sortedM: Float64Array;
  /** For the point in the middle of each range, the axis on which it splits the range. */
  private readonly axes: Uint8Array;
  private readonly query = new Float64Array(3);
  private wanted = 0;
  private self = 0;

  constructor(pointsM: Float64Array, mostWanted: number) {
    const count = pointsM.length / 3;
    this.pointsM = pointsM;
    this.sortedM = pointsM.slice();
    this.order = new Uint32Array(count).map((_, point) => point);
    this.axes = new Uint8Array(count);
    this.found = new Uint32Array(mostWanted);
    this.squaredM2 = new Float64Array(mostWanted);
    this.split(0, count);
  }

  search(point: number, wanted: number): void {
    for (let axis = 0; axis < 3; axis++) this.query[axis] = this.pointsM[3 * point + axis]!;
    this.self = point;
    this.wanted = wanted;
    this.count = 0;
    this.squaredM2[wanted - 1] = Infinity;
    this.descend(0, this.order.length);
  }

  private descend(from: number, to: number): void {
    if (to - from <= LEAF_POINTS) {
      for (let at = from; at < to; at++) this.consider(at);
      return;
    }
    const middle = (from + to) >> 1;
    const axis = this.axes[middle]!;
    const beyondM = this.query[axis]! - this.sortedM[3 * middle + axis]!;
    if (beyondM < 0) this.descend(from, middle);
    else this.descend(middle + 1, to);
    if (beyondM * beyondM >= this.squaredM2[this.wanted - 1]!) return;
    this.consider(middle);
    if (beyondM < 0) this.descend(middle + 1, to);
    else this.descend(from, middle);
  }

  private consider(at: number): void {
    const { sortedM, query, squaredM2, found, wanted } = this;
    const x = sortedM[3 * at]! - query[0]!;
    const y = sortedM[3 * at + 1]! - query[1]!;
    const z = sortedM[3 * at + 2]! - query[2]!;
    const squared = x * x + y * y + z * z;
    if (squared >= squaredM2[wanted - 1]! || this.order[at] === this.self) return;
    let slot = this.count < wanted ? this.count++ : wanted - 1;
    for (; slot > 0 && squaredM2[slot - 1]! > squared; slot--) {
      squaredM2[slot] = squaredM2[slot - 1]!;
      found[slot] = found[slot - 1]!;
    }
    squaredM2[slot] = squared;
    found[slot] = this.order[at]!;
  }

  private split(from: number, to: number): void {
    if (to - from <= LEAF_POINTS) return;
    const middle = (from + to) >> 1;
    this.axes[middle] = this.widestAxis(from, to);
    this.select(from, to - 1, middle, this.axes[middle]!);
    this.split(from, middle);
    this.split(middle + 1, to);
  }

  private widestAxis(from: number, to: number): number {
    let [widest, widestM] = [0, 0];
    for (let axis = 0; axis < 3; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let at = from; at < to; at++) {
        low = Math.min(low, this.sortedM[3 * at + axis]!);
        high = Math.max(high, this.sortedM[3 * at + axis]!);
      }
      if (high - low > widestM) [widest, widestM] = [axis, high - low];
    }
    return widest;
  }

  /** Hoare's selection: the point at `rank` ends with none greater before it and none less after it. */
  private select(first: number, last: number, rank: number, axis: number): void {
    const { sortedM } = this;
    while (first < last) {
      const pivot = sortedM[3 * rank + axis]!;
      let [low, high] = [first, last];
      while (low <= high) {
        while (sortedM[3 * low + axis]! < pivot) low++;
        while (sortedM[3 * high + axis]! > pivot) high--;
        if (low <= high) this.swap(low++, high--);
      }
      if (high < rank) first = low;
      if (rank < low) last = high;
    }
  }

  private swap(a: number, b: number): void {
    const { sortedM, order } = this;
    const point = order[a]!;
    order[a] = order[b]!;
    order[b] = point;
    for (let axis = 0; axis < 3; axis++) {
      const value = sortedM[3 * a + axis]!;
      sortedM[3 * a + axis] = sortedM[3 * b + axis]!;
      sortedM[3 * b + axis] = value;
    }
  }
}
