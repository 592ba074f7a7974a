// A scan of the land is only a skin. Left so, a flight could be planned under a hillside, or through the unscanned walls
// of a house whose roof was scanned from above. This fills in the solid beneath, as columns on a grid.
import { boundsOf, boxSize } from "../core/math/frames.ts";
import { DISC_STRIDE } from "../core/scene/geometry.ts";
import type { CloudDiscs } from "./cloud/discs.ts";

const MOST_CELLS = 60_000;
const SMALLEST_CELL_M = 0.5;
/** The steepest rise over run that is still ground. */
const STEEPEST = 1;
/** Columns end this far under the lowest point above them, so that they never hide it. */
const SINK_M = 0.05;
const EMPTY = -1;

/**
 * Triangles for the solid under a cloud's ground and roofs. Unless `forced`, there are none where the cloud does not
 * look like land: a wide, low, open sheet.
 */
export function solidUnder(cloud: CloudDiscs, forced = false): Float32Array | undefined {
  const grid = new ColumnGrid(cloud);
  const ground = grid.findGround();
  if (ground.length === 0 || !(forced || grid.looksLikeLand(ground))) return undefined;
  return Float32Array.from(grid.trianglesOf(grid.topsFrom(ground)));
}

class ColumnGrid {
  private readonly discs: Float32Array;
  private readonly cellM: number;
  private readonly cornerM: [number, number];
  private readonly columns: number;
  private readonly rows: number;
  /** The lowest and the highest disc over each cell. */
  private readonly lowest: Int32Array;
  private readonly highest: Int32Array;
  private readonly occupied: number[];

  constructor({ discs, areasM2 }: CloudDiscs) {
    this.discs = discs;
    const surface = [...areasM2.keys()].filter((disc) => areasM2[disc]! > 0);
    const bounds = boundsOf(
      surface.length > 0 ? surface.flatMap((disc) => [0, 1, 2].map((axis) => this.at(disc, axis))) : [0, 0, 0],
    );
    const [widthM, depthM] = boxSize(bounds);
    const usualAreaM2 = areasM2.filter((areaM2) => areaM2 > 0).sort()[surface.length >> 1] ?? 0;
    this.cellM = Math.max(SMALLEST_CELL_M, 2.5 * Math.sqrt(usualAreaM2), Math.sqrt((widthM * depthM) / MOST_CELLS));
    this.cornerM = [bounds.min[0], bounds.min[1]];
    this.columns = Math.floor(widthM / this.cellM) + 1;
    this.rows = Math.floor(depthM / this.cellM) + 1;
    this.lowest = new Int32Array(this.columns * this.rows).fill(EMPTY);
    this.highest = this.lowest.slice();
    for (const disc of surface) {
      const [column, row] = this.cornerM.map((cornerM, axis) =>
        Math.floor((this.at(disc, axis) - cornerM) / this.cellM),
      );
      const cell = row! * this.columns + column!;
      if (this.lowest[cell] === EMPTY || this.at(disc, 2) < this.floorZ(cell)) this.lowest[cell] = disc;
      if (this.highest[cell] === EMPTY || this.at(disc, 2) > this.at(this.highest[cell]!, 2)) this.highest[cell] = disc;
    }
    this.occupied = [...this.lowest.keys()].filter((cell) => this.lowest[cell] !== EMPTY);
  }

  /** The cells that can be walked to from the lowest ones. */
  findGround(): number[] {
    const rising = this.occupied.toSorted((a, b) => this.floorZ(a) - this.floorZ(b));
    // The feet of a deck's piers are low too, so only the very lowest cells count, and the deck is not among them.
    const ground = new Set(rising.slice(0, Math.ceil(rising.length / 200)));
    for (const cell of ground) {
      for (const next of this.beside(cell)) {
        const riseM = this.lowest[next] === EMPTY ? Infinity : this.floorZ(next) - this.floorZ(cell);
        if (riseM < STEEPEST * this.cellM) ground.add(next);
      }
    }
    return [...ground];
  }

  /** A hull or a pipe has a low sheet too, but always with more of itself above. */
  looksLikeLand(ground: number[]): boolean {
    const open = ground.filter((cell) => this.isOneSheet(cell)).length;
    return (
      open > 100 &&
      open > 0.25 * this.occupied.length &&
      open > 0.3 * ground.length &&
      this.occupied.length > 0.15 * this.lowest.length
    );
  }

  /**
   * Under the ground and under a roof, all is solid. Where the scanner saw nothing, as on water, or saw an underside, as
   * of a bridge, the nearest ground is carried on.
   */
  topsFrom(ground: number[]): Float32Array {
    const tops = new Float32Array(this.lowest.length).fill(Number.NaN);
    for (const cell of ground) tops[cell] = this.rimZ(cell);
    const queue = ground.toSorted((a, b) => tops[a]! - tops[b]!);
    for (const cell of queue) {
      for (const next of this.beside(cell).filter((each) => Number.isNaN(tops[each]))) {
        tops[next] = Math.min(tops[cell]!, this.lowest[next] === EMPTY ? Infinity : this.rimZ(next));
        queue.push(next);
      }
    }
    for (const cell of this.occupied) if (this.isRoof(cell)) tops[cell] = this.rimZ(cell);
    return tops.map((z) => z - SINK_M);
  }

  /** Each cell's top, and a wall wherever it stands above its neighbour or the grid ends. */
  trianglesOf(tops: Float32Array): number[] {
    const { columns, rows, cellM } = this;
    const baseZ = tops.reduce((least, z) => Math.min(least, z));
    const topOf = (column: number, row: number): number =>
      column < 0 || row < 0 || column >= columns || row >= rows ? baseZ : tops[row * columns + column]!;
    const triangles: number[] = [];
    const addQuad = (a: number[], b: number[], c: number[], d: number[]): number =>
      triangles.push(...a, ...b, ...c, ...a, ...c, ...d);
    for (let row = 0; row <= rows; row++) {
      for (let column = 0; column <= columns; column++) {
        const [x, y] = [this.cornerM[0] + column * cellM, this.cornerM[1] + row * cellM];
        const [z, westZ, southZ] = [topOf(column, row), topOf(column - 1, row), topOf(column, row - 1)];
        const [east, north] = [x + cellM, y + cellM];
        if (column < columns && row < rows) addQuad([x, y, z], [east, y, z], [east, north, z], [x, north, z]);
        if (westZ !== z) addQuad([x, y, z], [x, north, z], [x, north, westZ], [x, y, westZ]);
        if (southZ !== z) addQuad([x, y, z], [east, y, z], [east, y, southZ], [x, y, southZ]);
      }
    }
    return triangles;
  }

  /** One sheet amid others at about its height. A branch or a railing alone over a shadow is no roof. */
  private isRoof(cell: number): boolean {
    const level = (next: number): boolean =>
      this.lowest[next] !== EMPTY && Math.abs(this.floorZ(next) - this.floorZ(cell)) < 2 * this.cellM;
    return this.isOneSheet(cell) && this.beside(cell).filter(level).length >= 3;
  }

  private isOneSheet(cell: number): boolean {
    const [low, high] = [this.lowest[cell]!, this.highest[cell]!];
    const offPlaneM = [0, 1, 2].reduce(
      (sum, axis) => sum + (this.at(high, axis) - this.at(low, axis)) * this.at(low, 3 + axis),
      0,
    );
    return Math.abs(this.at(low, 5)) > 0.4 && Math.abs(offPlaneM) < 0.1 + 0.15 * this.cellM;
  }

  private beside(cell: number): number[] {
    const column = cell % this.columns;
    const cells = [
      column > 0 ? cell - 1 : -1,
      column < this.columns - 1 ? cell + 1 : -1,
      cell - this.columns,
      cell + this.columns,
    ];
    return cells.filter((each) => each >= 0 && each < this.lowest.length);
  }

  private floorZ(cell: number): number {
    return this.at(this.lowest[cell]!, 2);
  }

  /** On a slope, the lowest disc reaches lower than its centre. */
  private rimZ(cell: number): number {
    const disc = this.lowest[cell]!;
    return this.at(disc, 2) - this.at(disc, 6) * Math.hypot(this.at(disc, 3), this.at(disc, 4));
  }

  private at(disc: number, word: number): number {
    return this.discs[DISC_STRIDE * disc + word]!;
  }
}
