/** A binary heap of integers, lowest key first. */
export class Heap {
  private readonly keys: number[] = [];
  private readonly items: number[] = [];

  get size(): number {
    return this.items.length;
  }

  get lowestKey(): number {
    return this.keys[0] ?? Infinity;
  }

  push(item: number, key: number): void {
    const { keys, items } = this;
    let at = items.length;
    for (; at > 0 && keys[(at - 1) >> 1]! > key; at = (at - 1) >> 1) {
      keys[at] = keys[(at - 1) >> 1]!;
      items[at] = items[(at - 1) >> 1]!;
    }
    keys[at] = key;
    items[at] = item;
  }

  pop(): number {
    const { keys, items } = this;
    const lowest = items[0]!;
    const key = keys.pop()!;
    const item = items.pop()!;
    if (items.length === 0) return lowest;
    let at = 0;
    for (let child = 1; child < items.length; at = child, child = 2 * at + 1) {
      if (child + 1 < items.length && keys[child + 1]! < keys[child]!) child++;
      if (keys[child]! >= key) break;
      keys[at] = keys[child]!;
      items[at] = items[child]!;
    }
    keys[at] = key;
    items[at] = item;
    return lowest;
  }
}
