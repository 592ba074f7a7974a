// A site seen from above: the lowest and the highest surface over each cell of a grid.
import { vecAt } from "../../core/math/frames.ts";
import { DISC_STRIDE, TRIANGLE_STRIDE } from "../../core/scene/geometry.ts";
import { cellAt, type Grid } from "../../core/scene/ground.ts";
import { isLand, Label, type Surfaces } from "./surfaces.ts";

const MOST_CELLS = 160_000;
const SMALLEST_CELL_M = 0.5;
/** A cell is this many point spacings wide, so that chance leaves few empty. */
const CELL_SPACINGS = 2.5;
/** A surface with less uprightness than this, about 66° of slope, is a wall. */
export const WALL = 0.4;

type Visit = (cell: number, x: number, y: number, z: number, primitive: number) => void;

/** For each cell, one point of a primitive. An empty cell has the height that loses every comparison. */
class Extremes {
  readonly z: Float32Array;
  readonly primitive: Int32Array;
  readonly xy: Float32Array;

  constructor(size: number, emptyZ: number) {
    this.z = new Float32Array(size).fill(emptyZ);
    this.primitive = new Int32Array(size).fill(-1);
    this.xy = new Float32Array(2 * size);
  }

  set(cell: number, x: number, y: number, z: number, primitive: number): void {
    this.z[cell] = z;
    this.primitive[cell] = primitive;
    this.xy[2 * cell] = x;
    this.xy[2 * cell + 1] = y;
  }
}

export class Raster implements Grid {
  readonly cornerM: [number, number];
  readonly cellM: number;
  readonly columns: number;
  readonly rows: number;
  readonly size: number;
  /** From a cell to its four neighbours, and to all eight. */
  readonly sides: number[];
  readonly around: number[];
  readonly bottom: Extremes;
  readonly top: Extremes;
  /** The lowest surface that could be land, since its file does not say otherwise. */
  readonly lowZ: Float32Array;
  /** The surface that a file calls land, or NaN. */
  readonly statedZ: Float32Array;
  /** The lowest point of a wall. */
  readonly wallFootZ: Float32Array;
  /** The cells that hold any surface. */
  readonly occupied: number[] = [];

  /** Level triangles at `withoutZ` are left out. */
  constructor(
    readonly surfaces: Surfaces,
    private readonly withoutZ = -Infinity,
  ) {
    const [minM, maxM] = extentOf(surfaces);
    const [widthM, depthM] = [maxM[0] - minM[0], maxM[1] - minM[1]];
    const coarseM = Math.max(Math.sqrt((widthM * depthM) / MOST_CELLS), Math.max(widthM, depthM) / (MOST_CELLS / 20));
    this.cellM = Math.max(SMALLEST_CELL_M, CELL_SPACINGS * surfaces.spacingM, coarseM);
    this.cornerM = [minM[0] - 1.01 * this.cellM, minM[1] - 1.01 * this.cellM];
    this.columns = Math.floor(widthM / this.cellM + 0.02) + 3;
    this.rows = Math.floor(depthM / this.cellM + 0.02) + 3;
    this.size = this.columns * this.rows;
    this.sides = [1, -1, this.columns, -this.columns];
    this.around = [...this.sides, this.columns + 1, -this.columns - 1, this.columns - 1, 1 - this.columns];
    [this.bottom, this.top] = [new Extremes(this.size, Infinity), new Extremes(this.size, -Infinity)];
    [this.lowZ, this.wallFootZ] = [this.bottom.z.slice(), this.bottom.z.slice()];
    this.statedZ = new Float32Array(this.size).fill(Number.NaN);
    const { bottom, top, lowZ, statedZ, wallFootZ } = this;
    const { stated, triangleCount } = surfaces;
    this.forEachPoint((cell, x, y, z, primitive) => {
      if (z < bottom.z[cell]!) bottom.set(cell, x, y, z, primitive);
      if (z > top.z[cell]!) top.set(cell, x, y, z, primitive);
      if (z < wallFootZ[cell]! && surfaces.uprightness(primitive) < WALL) wallFootZ[cell] = z;
      if (stated[primitive] === Label.unknown) lowZ[cell] = Math.min(lowZ[cell]!, z);
      // Drawn land is often a solid, whose top counts.
      else if (isLand(stated[primitive]!) && !(primitive < triangleCount ? z < statedZ[cell]! : z > statedZ[cell]!))
        statedZ[cell] = z;
    });
    for (let cell = 0; cell < this.size; cell++) if (this.holdsData(cell)) this.occupied.push(cell);
  }

  isOutermost(cell: number): boolean {
    return cell < this.columns || cell >= this.size - this.columns || (cell + 1) % this.columns < 2;
  }

  holdsData(cell: number): boolean {
    return this.bottom.z[cell]! < Infinity;
  }

  lowestZOf(cells: readonly number[]): number {
    return cells.reduce((least, cell) => Math.min(least, this.bottom.z[cell]!), Infinity);
  }

  /** Whether all in a cell is one skin that is no wall. A scan's may be as rough as grass. */
  isSheet(cell: number): boolean {
    const { bottom, top, surfaces } = this;
    const primitive = bottom.primitive[cell]!;
    if (primitive < 0 || surfaces.uprightness(primitive) < WALL) return false;
    const [x, y, z] = vecAt(surfaces.normals, primitive);
    const offPlaneM =
      x * (top.xy[2 * cell]! - bottom.xy[2 * cell]!) +
      y * (top.xy[2 * cell + 1]! - bottom.xy[2 * cell + 1]!) +
      z * (top.z[cell]! - bottom.z[cell]!);
    return Math.abs(offPlaneM) < (primitive < surfaces.triangleCount ? 0.05 : 0.2) + 0.15 * this.cellM;
  }

  /** A grid with so many more cells on every side, and each cell's place in it. */
  padded(cells: number): { grid: Pick<Grid, "columns" | "rows">; placeOf: (cell: number) => number } {
    const grid = { columns: this.columns + 2 * cells, rows: this.rows + 2 * cells };
    return {
      grid,
      placeOf: (cell) => (Math.floor(cell / this.columns) + cells) * grid.columns + (cell % this.columns) + cells,
    };
  }

  /** Visits points of every wanted primitive, at least one in nearly each cell that it covers. */
  forEachPoint(visit: Visit, wanted?: (primitive: number) => boolean): void {
    const { surfaces, withoutZ } = this;
    for (let primitive = 0; primitive < surfaces.count; primitive++) {
      if (!surfaces.counts(primitive) || (wanted && !wanted(primitive))) continue;
      if (primitive >= surfaces.triangleCount) this.visitDisc(primitive, visit);
      else if (surfaces.uprightness(primitive) < 0.999 || surfaces.centre(primitive, 2) > withoutZ)
        this.visitTriangle(primitive, visit);
    }
  }

  /** The connected sets among `cells`, where `joins` says which neighbours belong together. */
  componentsOf(cells: readonly number[], joins: (cell: number, next: number) => boolean = () => true): number[][] {
    const waiting = new Uint8Array(this.size);
    for (const cell of cells) waiting[cell] = 1;
    const components: number[][] = [];
    for (const seed of cells) {
      if (!waiting[seed]) continue;
      waiting[seed] = 0;
      const members = [seed];
      for (const cell of members) {
        for (const side of this.sides) {
          if (!waiting[cell + side] || !joins(cell, cell + side)) continue;
          waiting[cell + side] = 0;
          members.push(cell + side);
        }
      }
      components.push(members);
    }
    return components;
  }

  private visitDisc(primitive: number, visit: Visit): void {
    const { discs, triangleCount } = this.surfaces;
    const at = DISC_STRIDE * (primitive - triangleCount);
    const x = discs[at]!;
    const y = discs[at + 1]!;
    const z = discs[at + 2]!;
    visit(cellAt(this, x, y), x, y, z, primitive);
    // Far from a scanner the ground's points are more than a cell apart.
    const reachM = Math.min(Math.sqrt(this.surfaces.areasM2[primitive]!), discs[at + 6]!) * 0.8;
    if (2 * reachM < this.cellM || this.surfaces.uprightness(primitive) < 0.9) return;
    for (let north = y - reachM; north < y + reachM; north += this.cellM) {
      this.visitRow(north, x - reachM, x + reachM, [x, y, z], primitive, visit);
    }
  }

  private visitTriangle(primitive: number, visit: Visit): void {
    const { triangles } = this.surfaces;
    const at = TRIANGLE_STRIDE * primitive;
    let mostSteps = 1;
    for (let corner = 0; corner < 9; corner += 3) {
      const from = at + corner;
      const to = at + ((corner + 3) % 9);
      const alongX = triangles[to]! - triangles[from]!;
      const alongY = triangles[to + 1]! - triangles[from + 1]!;
      const steps = 1 + Math.floor((2 * Math.max(Math.abs(alongX), Math.abs(alongY))) / this.cellM);
      mostSteps = Math.max(mostSteps, steps);
      for (let step = 0; step < steps; step++) {
        const x = triangles[from]! + (alongX * step) / steps;
        const y = triangles[from + 1]! + (alongY * step) / steps;
        visit(
          cellAt(this, x, y),
          x,
          y,
          triangles[from + 2]! + ((triangles[to + 2]! - triangles[from + 2]!) * step) / steps,
          primitive,
        );
      }
    }
    if (mostSteps > 2 && this.surfaces.uprightness(primitive) > 0.02) this.visitInside(primitive, visit);
  }

  private visitInside(primitive: number, visit: Visit): void {
    const corners = this.surfaces.triangles.subarray(TRIANGLE_STRIDE * primitive, TRIANGLE_STRIDE * (primitive + 1));
    const [south, north] = [
      Math.min(corners[1]!, corners[4]!, corners[7]!),
      Math.max(corners[1]!, corners[4]!, corners[7]!),
    ];
    for (let y = this.firstCentreM(south, 1); y < north; y += this.cellM) {
      let [west, east] = [Infinity, -Infinity];
      for (let from = 0; from < 9; from += 3) {
        const to = (from + 3) % 9;
        const share = (y - corners[from + 1]!) / (corners[to + 1]! - corners[from + 1]!);
        if (!(share >= 0 && share <= 1)) continue;
        const x = corners[from]! + share * (corners[to]! - corners[from]!);
        [west, east] = [Math.min(west, x), Math.max(east, x)];
      }
      this.visitRow(y, west, east, corners, primitive, visit);
    }
  }

  /** Along the primitive's plane, which passes through `pointM`. The outermost cells stay empty. */
  private visitRow(
    y: number,
    west: number,
    east: number,
    pointM: ArrayLike<number>,
    primitive: number,
    visit: Visit,
  ): void {
    const { normals } = this.surfaces;
    for (let x = this.firstCentreM(west, 0); x < east; x += this.cellM) {
      const cell = cellAt(this, x, y);
      if (this.isOutermost(cell)) continue;
      const dropM =
        (normals[3 * primitive]! * (x - pointM[0]!) + normals[3 * primitive + 1]! * (y - pointM[1]!)) /
        normals[3 * primitive + 2]!;
      visit(cell, x, y, pointM[2]! - dropM, primitive);
    }
  }

  private firstCentreM(fromM: number, axis: number): number {
    return this.cornerM[axis]! + (Math.ceil((fromM - this.cornerM[axis]!) / this.cellM - 0.5) + 0.5) * this.cellM;
  }
}

function extentOf(surfaces: Surfaces): [[number, number], [number, number]] {
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (let primitive = 0; primitive < surfaces.count; primitive++) {
    if (!surfaces.counts(primitive)) continue;
    const isTriangle = primitive < surfaces.triangleCount;
    const values = isTriangle ? surfaces.triangles : surfaces.discs;
    const first = isTriangle ? TRIANGLE_STRIDE * primitive : DISC_STRIDE * (primitive - surfaces.triangleCount);
    for (let at = first; at < first + (isTriangle ? 9 : 3); at += 3) {
      west = Math.min(west, values[at]!);
      east = Math.max(east, values[at]!);
      south = Math.min(south, values[at + 1]!);
      north = Math.max(north, values[at + 1]!);
    }
  }
  return west < Infinity
    ? [
        [west, south],
        [east, north],
      ]
    : [
        [0, 0],
        [0, 0],
      ];
}
