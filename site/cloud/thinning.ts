import { boundsOf, boxSize, norm, type Vec3 } from "../../core/math/frames.ts";

/** More discs than this slow the planner and add nothing that a photo from metres away could tell. */
const MOST_POINTS = 300_000;
/** Closer than this, the differences between points are a scanner's noise rather than shape. */
const FINEST_CELL_M = 0.03;
const TRIAL_POINTS = 1_500_000;
const TABLE_SIZE = 1 << 20;

/** The occupied cubes of a grid, numbered as they are first met. */
export class CellTable {
  readonly cellM: number;
  count = 0;
  /** x, y and z of a cube, and its number plus one. */
  private readonly slots: Int32Array;
  private readonly mask: number;
  private readonly cornerM: Vec3;

  constructor(cellM: number, cornerM: Vec3, size: number) {
    this.cellM = cellM;
    this.cornerM = cornerM;
    this.slots = new Int32Array(4 * size);
    this.mask = size - 1;
  }

  /** The number of the cube that holds the point at `at` in a flat array. */
  cellOf(positions: Float64Array, at: number): number {
    const { slots, cornerM, cellM, mask } = this;
    const x = ((positions[at]! - cornerM[0]) / cellM) | 0;
    const y = ((positions[at + 1]! - cornerM[1]) / cellM) | 0;
    const z = ((positions[at + 2]! - cornerM[2]) / cellM) | 0;
    const mixed = Math.imul(x, 0x9e3779b1) + Math.imul(y, 0x85ebca6b) + Math.imul(z, 0xc2b2ae35);
    for (let slot = (mixed ^ (mixed >>> 15)) & mask; ; slot = (slot + 1) & mask) {
      const word = 4 * slot;
      if (slots[word + 3] === 0) {
        slots[word] = x;
        slots[word + 1] = y;
        slots[word + 2] = z;
        slots[word + 3] = ++this.count;
      }
      if (slots[word] === x && slots[word + 1] === y && slots[word + 2] === z) return slots[word + 3]! - 1;
    }
  }
}

interface Thinned {
  /** The mean of each cube's points, from the origin. */
  pointsM: Float64Array;
  cells: CellTable;
}

/** One point for each cube of the finest grid that keeps their number within bounds. Duplicates merge on the way. */
export function thinCloud(positions: Float64Array, originM: Vec3): Thinned {
  const bounds = boundsOf(positions);
  const count = positions.length / 3;
  const tableSize = Math.min(TABLE_SIZE, 2 ** Math.ceil(Math.log2(2 * count)));
  let cellM = Math.max(1e-6, Math.min(FINEST_CELL_M, norm(boxSize(bounds)) / 100));
  // A share of the points finds about the right size cheaply, so all of them are seldom sorted more than once.
  for (let step = Math.ceil(count / TRIAL_POINTS); ; ) {
    const cells = new CellTable(cellM, bounds.min, tableSize);
    const pointsM = meansOf(positions, step, originM, cells, step > 1 ? 0.85 * MOST_POINTS : MOST_POINTS);
    if (!pointsM) cellM *= 1.25;
    else if (step > 1) step = 1;
    else return { pointsM, cells };
  }
}

function meansOf(
  positions: Float64Array,
  step: number,
  originM: Vec3,
  cells: CellTable,
  mostCells: number,
): Float64Array | undefined {
  const sums = new Float64Array(4 * Math.min(MOST_POINTS, positions.length / 3));
  for (let at = 0; at < positions.length; at += 3 * step) {
    const cell = cells.cellOf(positions, at);
    if (cell >= mostCells) return undefined;
    for (let axis = 0; axis < 3; axis++) sums[4 * cell + axis]! += positions[at + axis]! - originM[axis]!;
    sums[4 * cell + 3]!++;
  }
  return new Float64Array(3 * cells.count).map((_, at) => {
    const sum = 4 * Math.floor(at / 3);
    return sums[sum + (at % 3)]! / sums[sum + 3]!;
  });
}
