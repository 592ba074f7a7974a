// Builds the kernel's 4-wide bounding volume hierarchy, by binned surface area (Wald, 2007).
// assembly/layout.ts describes the bytes.
import { DISC_STRIDE, type Geometry, TRIANGLE_STRIDE } from "../geometry.ts";

/** Where the hierarchy sits in the kernel's memory; its child addresses assume this. */
export const BVH_ADDRESS = 65536;

const NODE_WORDS = 32;
const TRIANGLE_LEAF = { flag: 1, words: 40 };
const DISC_LEAF = { flag: 2, words: 32 };
const BINS = 12;
/** Below this depth a range is simply halved, which bounds the kernel's stack on any input. */
const MAX_BINNED_DEPTH = 40;

/** A run of primitives, with its bounds as min x, y, z, max x, y, z. */
interface Range {
  start: number;
  end: number;
  bounds: Float32Array;
}

type Shapes = Pick<Geometry, "triangles" | "discs">;

function clear(bounds: Float32Array, at: number): void {
  bounds[at] = bounds[at + 1] = bounds[at + 2] = Infinity;
  bounds[at + 3] = bounds[at + 4] = bounds[at + 5] = -Infinity;
}

function include(bounds: Float32Array, at: number, other: Float32Array, from: number): void {
  for (let axis = 0; axis < 3; axis++) {
    if (other[from + axis]! < bounds[at + axis]!) bounds[at + axis] = other[from + axis]!;
    if (other[from + axis + 3]! > bounds[at + axis + 3]!) bounds[at + axis + 3] = other[from + axis + 3]!;
  }
}

function halfArea(bounds: Float32Array): number {
  const x = bounds[3]! - bounds[0]!;
  const y = bounds[4]! - bounds[1]!;
  const z = bounds[5]! - bounds[2]!;
  return x * y + y * z + z * x;
}

function primitiveBounds({ triangles, discs }: Shapes): Float32Array {
  const bounds = new Float32Array(6 * (triangles.length / TRIANGLE_STRIDE + discs.length / DISC_STRIDE));
  let out = 0;
  for (let at = 0; at < triangles.length; at += TRIANGLE_STRIDE, out += 6) {
    for (let axis = 0; axis < 3; axis++) {
      const a = triangles[at + axis]!;
      const b = triangles[at + axis + 3]!;
      const c = triangles[at + axis + 6]!;
      bounds[out + axis] = Math.min(a, b, c);
      bounds[out + axis + 3] = Math.max(a, b, c);
    }
  }
  for (let at = 0; at < discs.length; at += DISC_STRIDE, out += 6) {
    for (let axis = 0; axis < 3; axis++) {
      const extent = discs[at + 6]! * Math.sqrt(Math.max(1e-6, 1 - discs[at + axis + 3]! ** 2));
      bounds[out + axis] = discs[at + axis]! - extent;
      bounds[out + axis + 3] = discs[at + axis]! + extent;
    }
  }
  return bounds;
}

class Builder {
  private readonly shapes: Shapes;
  private readonly triangleCount: number;
  /** Permuted together, so that every pass reads memory in order. */
  private readonly boxes: Float32Array;
  private readonly ids: Int32Array;
  private readonly binBounds = new Float32Array(6 * BINS);
  private readonly binCounts = new Int32Array(BINS);
  private readonly costAbove = new Float64Array(BINS);
  private readonly sweep = new Float32Array(6);
  private ints: Int32Array;
  private floats: Float32Array;
  private used = 0;

  constructor(shapes: Shapes) {
    this.shapes = shapes;
    this.triangleCount = shapes.triangles.length / TRIANGLE_STRIDE;
    this.boxes = primitiveBounds(shapes);
    this.ids = new Int32Array(this.boxes.length / 6).map((_, index) => index);
    this.ints = new Int32Array(16 * this.ids.length + 256);
    this.floats = new Float32Array(this.ints.buffer);
  }

  build(): Int32Array {
    // A leaf holds one kind of primitive, so the kinds part at the root.
    const kinds = [this.range(0, this.triangleCount), this.range(this.triangleCount, this.ids.length)];
    this.writeNode(
      kinds.filter(({ start, end }) => end > start),
      0,
    );
    const shared = new Int32Array(new SharedArrayBuffer(4 * this.used));
    shared.set(this.ints.subarray(0, this.used));
    return shared;
  }

  private range(start: number, end: number): Range {
    const bounds = new Float32Array(6);
    clear(bounds, 0);
    for (let index = start; index < end; index++) include(bounds, 0, this.boxes, 6 * index);
    return { start, end, bounds };
  }

  private reserve(words: number): number {
    if (this.used + words > this.ints.length) {
      const grown = new Int32Array(Math.ceil(1.4 * this.ints.length));
      grown.set(this.ints);
      this.ints = grown;
      this.floats = new Float32Array(grown.buffer);
    }
    this.used += words;
    return this.used - words;
  }

  private writeNode(children: Range[], depth: number): number {
    while (children.length < 4) {
      let largest = -1;
      for (let index = 0; index < children.length; index++) {
        const { start, end, bounds } = children[index]!;
        if (end - start > 4 && (largest < 0 || halfArea(bounds) > halfArea(children[largest]!.bounds))) largest = index;
      }
      if (largest < 0) break;
      const { start, end } = children[largest]!;
      const binned = depth < MAX_BINNED_DEPTH ? this.partition(children[largest]!) : start;
      const middle = binned > start && binned < end ? binned : (start + end) >> 1;
      children[largest] = this.range(start, middle);
      children.push(this.range(middle, end));
    }
    const node = this.reserve(NODE_WORDS);
    for (let lane = 0; lane < 4; lane++) {
      const child = children[lane];
      const address =
        child && (child.end - child.start > 4 ? this.writeNode([child], depth + 1) : this.writeLeaf(child));
      this.ints[node + 24 + lane] = address ?? 0;
      for (let axis = 0; axis < 3; axis++) {
        this.floats[node + 8 * axis + lane] = child?.bounds[axis] ?? Infinity;
        this.floats[node + 8 * axis + 4 + lane] = child?.bounds[axis + 3] ?? -Infinity;
      }
    }
    return BVH_ADDRESS + 4 * node;
  }

  /** Reorders a range about its cheapest plane, and returns where the second half starts. */
  private partition({ start, end, bounds }: Range): number {
    const { boxes, ids, binBounds, binCounts, costAbove, sweep } = this;
    // A sample of a long range finds nearly the same plane.
    const stride = Math.max(1, (end - start) >> 9);
    let [bestCost, bestAxis, bestPlane] = [Infinity, 0, -Infinity];
    for (let axis = 0; axis < 3; axis++) {
      if (bounds[axis + 3] === bounds[axis]) continue;
      let [low, high] = [Infinity, -Infinity];
      for (let index = start; index < end; index += stride) {
        const centre = boxes[6 * index + axis]! + boxes[6 * index + axis + 3]!;
        if (centre < low) low = centre;
        if (centre > high) high = centre;
      }
      if (high === low) continue;
      const bins = Math.min(BINS, end - start);
      const binsPerUnit = (bins * 0.9999) / (high - low);
      for (let bin = 0; bin < bins; bin++) {
        binCounts[bin] = 0;
        clear(binBounds, 6 * bin);
      }
      for (let index = start; index < end; index += stride) {
        const bin = ((boxes[6 * index + axis]! + boxes[6 * index + axis + 3]! - low) * binsPerUnit) | 0;
        binCounts[bin]!++;
        include(binBounds, 6 * bin, boxes, 6 * index);
      }
      // Four primitives cost what one does, so counts round up to whole leaves.
      clear(sweep, 0);
      for (let bin = bins - 1, count = 0; bin > 0; bin--) {
        include(sweep, 0, binBounds, 6 * bin);
        count += binCounts[bin]!;
        costAbove[bin] = halfArea(sweep) * ((count + 3) >> 2);
      }
      clear(sweep, 0);
      for (let bin = 1, count = 0; bin < bins; bin++) {
        include(sweep, 0, binBounds, 6 * bin - 6);
        count += binCounts[bin - 1]!;
        const cost = halfArea(sweep) * ((count + 3) >> 2) + costAbove[bin]!;
        if (cost < bestCost) {
          bestCost = cost;
          bestAxis = axis;
          bestPlane = low + bin / binsPerUnit;
        }
      }
    }
    let middle = start;
    for (let index = start; index < end; index++) {
      if (boxes[6 * index + bestAxis]! + boxes[6 * index + bestAxis + 3]! >= bestPlane) continue;
      for (let word = 0; word < 6; word++) {
        const kept = boxes[6 * middle + word]!;
        boxes[6 * middle + word] = boxes[6 * index + word]!;
        boxes[6 * index + word] = kept;
      }
      const id = ids[middle]!;
      ids[middle++] = ids[index]!;
      ids[index] = id;
    }
    return middle;
  }

  private writeLeaf({ start, end }: Range): number {
    const { triangles, discs } = this.shapes;
    const kind = start < this.triangleCount ? TRIANGLE_LEAF : DISC_LEAF;
    const leaf = this.reserve(kind.words);
    for (let lane = 0; lane < 4; lane++) {
      // Spare lanes repeat the last primitive.
      const id = this.ids[Math.min(start + lane, end - 1)]!;
      if (kind === TRIANGLE_LEAF) {
        for (let word = 0, at = TRIANGLE_STRIDE * id; word < TRIANGLE_STRIDE; word++) {
          this.floats[leaf + 4 * word + lane] = triangles[at + word]! - (word < 3 ? 0 : triangles[at + (word % 3)]!);
        }
      } else {
        for (let word = 0, at = DISC_STRIDE * (id - this.triangleCount); word < DISC_STRIDE; word++) {
          this.floats[leaf + 4 * word + lane] = discs[at + word]!;
        }
      }
      this.ints[leaf + kind.words - 4 + lane] = id;
    }
    return BVH_ADDRESS + 4 * leaf + kind.flag;
  }
}

/** The result is in shared memory, so sending it to a worker copies nothing. */
export function buildBvh(shapes: Shapes): Int32Array {
  return new Builder(shapes).build();
}

/** Every primitive once, in the order of the leaves, so that neighbours in the list are neighbours in space. */
export function primitiveOrder(bvh: Int32Array, count: number): Int32Array {
  const order = new Int32Array(count);
  let used = 0;
  const visit = (address: number): void => {
    const word = (address - BVH_ADDRESS) >> 2;
    const leaf = address & TRIANGLE_LEAF.flag ? TRIANGLE_LEAF : address & DISC_LEAF.flag ? DISC_LEAF : undefined;
    for (let lane = 0; lane < 4; lane++) {
      const entry = bvh[word + (leaf ? leaf.words - 4 : 24) + lane]!;
      if (!leaf && entry !== 0) visit(entry);
      else if (leaf && (used === 0 || order[used - 1] !== entry)) order[used++] = entry;
    }
  };
  visit(BVH_ADDRESS);
  return order;
}
