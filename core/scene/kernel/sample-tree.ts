// Lays surface samples out in the kernel's memory as a tree of spheres. assembly/views.ts describes the bytes.
import type { Kernel } from "./kernel.ts";

const LEAF_SAMPLES = 16;
const GROUP_WORDS = 32;
const NODE_WORDS = 20;

/** Addresses in the kernel's memory. */
export interface SampleTree {
  root: number;
  groups: number;
}

/** The size of the first part when a run of samples is halved: whole leaves, and a full subtree where possible. */
function firstPart(count: number): number {
  return LEAF_SAMPLES * 2 ** Math.ceil(Math.log2(count / LEAF_SAMPLES) - 1);
}

/** Moves the points so that those before `nth` are no greater along the axis than those after (Hoare's selection). */
function select(
  order: Int32Array,
  points: ArrayLike<number>,
  axis: number,
  start: number,
  end: number,
  nth: number,
): void {
  for (let [low, high] = [start, end - 1]; low < high; ) {
    const pivot = points[3 * order[(low + high) >> 1]! + axis]!;
    let up = low;
    let down = high;
    while (up <= down) {
      while (points[3 * order[up]! + axis]! < pivot) up++;
      while (points[3 * order[down]! + axis]! > pivot) down--;
      if (up > down) break;
      const moved = order[up]!;
      order[up++] = order[down]!;
      order[down--] = moved;
    }
    if (nth <= down) high = down;
    else if (nth >= up) low = up;
    else return;
  }
}

/** An order in which runs of points are compact, as `writeSampleTree` needs to be fast. */
export function spatialOrder(points: ArrayLike<number>): Int32Array {
  const order = new Int32Array(points.length / 3).map((_, index) => index);
  const split = (start: number, end: number): void => {
    if (end - start <= LEAF_SAMPLES) return;
    const stride = Math.max(1, (end - start) >> 6);
    let [widest, widestAxis] = [-1, 0];
    for (let axis = 0; axis < 3; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let index = start; index < end; index += stride) {
        low = Math.min(low, points[3 * order[index]! + axis]!);
        high = Math.max(high, points[3 * order[index]! + axis]!);
      }
      if (high - low > widest) [widest, widestAxis] = [high - low, axis];
    }
    const middle = start + firstPart(end - start);
    select(order, points, widestAxis, start, end, middle);
    split(start, middle);
    split(middle, end);
  };
  split(0, order.length);
  return order;
}

/** About the middle of the bounds, which a sample of a long run finds well enough. */
function boundingSphere(points: Float32Array, start: number, end: number): number[] {
  const step = 3 * Math.max(1, (end - start) >> 6);
  const middle = (axis: number): number => {
    let low = Infinity;
    let high = -Infinity;
    for (let at = 3 * start + axis; at < 3 * end; at += step) {
      if (points[at]! < low) low = points[at]!;
      if (points[at]! > high) high = points[at]!;
    }
    return Math.fround((low + high) / 2);
  };
  const x = middle(0);
  const y = middle(1);
  const z = middle(2);
  let farthest = 0;
  for (let at = 3 * start; at < 3 * end; at += 3) {
    const squared = (points[at]! - x) ** 2 + (points[at + 1]! - y) ** 2 + (points[at + 2]! - z) ** 2;
    if (squared > farthest) farthest = squared;
  }
  return [x, y, z, Math.sqrt(farthest) * 1.0001 + 1e-5];
}

export function writeSampleTree(
  kernel: Kernel,
  localM: Float32Array,
  normals: Float32Array,
  skinsM: Float32Array,
): SampleTree {
  const count = skinsM.length;
  const leaves = Math.ceil(count / LEAF_SAMPLES);
  const groups = kernel.allocate(4 * leaves * GROUP_WORDS);
  const nodes = kernel.allocate((leaves + 1) * NODE_WORDS);
  const { floats, ints } = kernel;
  // Not-a-number fails every test, so spare lanes need no count.
  floats.fill(NaN, groups, nodes + (leaves + 1) * NODE_WORDS);
  for (let sample = 0; sample < count; sample++) {
    const at = groups + (sample >> 2) * GROUP_WORDS + (sample & 3);
    for (let axis = 0; axis < 3; axis++) {
      floats[at + 4 * axis] = localM[3 * sample + axis]!;
      floats[at + 4 * axis + 12] = normals[3 * sample + axis]!;
    }
    floats[at + 24] = skinsM[sample]!;
    floats[at + 28] = 1;
  }
  let used = 0;
  const writeNode = (start: number, end: number): number => {
    const node = nodes + NODE_WORDS * used++;
    let step = LEAF_SAMPLES;
    while (4 * step < end - start) step *= 4;
    for (let lane = 0, first = start; first < end; lane++, first += step) {
      const last = Math.min(end, first + step);
      for (const [word, value] of boundingSphere(localM, first, last).entries()) floats[node + 4 * word + lane] = value;
      ints[node + 16 + lane] = last - first > LEAF_SAMPLES ? writeNode(first, last) : 2 * first + 1;
    }
    return 4 * node;
  };
  return { root: writeNode(0, count), groups: 4 * groups };
}

export function writeInsetScales({ floats }: Kernel, { groups }: SampleTree, insetScales: Float32Array): void {
  for (let sample = 0; sample < insetScales.length; sample++)
    floats[groups / 4 + (sample >> 2) * GROUP_WORDS + (sample & 3) + 28] = insetScales[sample]!;
}
