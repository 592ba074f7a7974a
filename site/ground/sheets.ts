// The connected sheets of a site's lowest surface, and what stands on each and hangs under it.
import { everyNth } from "../../core/math/frames.ts";
import { centreOf } from "../../core/scene/ground.ts";
import { planeOfCovariance } from "../cloud/plane.ts";
import type { Raster } from "./raster.ts";

/** Cells that can be walked between, and what lies past their boundary, in edges of cells. */
export interface Sheet {
  cells: number[];
  /** Those with nothing above them. */
  open: number[];
  stepsDown: number;
  stepsUp: number;
  edges: number;
  /** Those past which the next cell holds a surface. */
  innerEdges: number;
}

/** A step down is looked for across this many empty cells, as in the shadow of a wall. */
const SHADOW_CELLS = 4;
/** A roof steps down along more than this share of its boundary, even where the survey cuts through it. A terrace steps up as much. */
const RAISED_SHARE = 0.45;
/** An aircraft could fly under something this high, and a railing is lower. */
export const HEADROOM_M = 1.5;
const MOST_SHAPE_CELLS = 5000;
/** Narrower than this, what stands on a sheet is a post or a pylon and no building. */
const NARROWEST_BUILDING_M = 2.5;

export const isRaised = ({ stepsDown, stepsUp, edges }: Sheet): boolean =>
  stepsDown > RAISED_SHARE * edges && stepsUp < 0.7 * stepsDown;

export const edgeOf = (raster: Raster, cells: readonly number[]): number[] =>
  cells.filter((cell) => raster.sides.some((side) => !raster.holdsData(cell + side)));

export function sheetsOf(raster: Raster): Sheet[] {
  const { lowZ, cellM, sides, top, bottom, surfaces } = raster;
  // Up to 45° any step may be land. A steeper one must be what the surface on both sides slopes by.
  const slopes = new Float32Array(raster.size);
  for (const cell of raster.occupied)
    if (raster.isSheet(cell))
      slopes[cell] = Math.max(1e-6, Math.tan(Math.acos(Math.min(1, surfaces.uprightness(bottom.primitive[cell]!)))));
  const joins = (cell: number, next: number): boolean =>
    Math.abs(lowZ[cell]! - lowZ[next]!) <= cellM * Math.max(1, 1.5 * Math.min(slopes[cell]!, slopes[next]!)) + 0.1;
  return raster
    .componentsOf(
      raster.occupied.filter((cell) => lowZ[cell]! < Infinity),
      joins,
    )
    .map((cells) => {
      const sheet = {
        cells,
        open: cells.filter((cell) => slopes[cell]! > 0),
        stepsDown: 0,
        stepsUp: 0,
        edges: 0,
        innerEdges: 0,
      };
      for (const cell of cells) {
        for (const side of sides) {
          if (joins(cell, cell + side)) continue;
          sheet.edges++;
          if (raster.holdsData(cell + side)) sheet.innerEdges++;
          let steps = 1;
          while (
            steps <= SHADOW_CELLS &&
            lowZ[cell + steps * side] === Infinity &&
            !raster.isOutermost(cell + steps * side)
          )
            steps++;
          const next = cell + steps * side;
          const riseM = lowZ[next]! - lowZ[cell]!;
          // A wall that goes on upward belongs to a building that is sunk into the sheet.
          const isSunk =
            steps === 1 &&
            top.z[next]! > lowZ[cell]! + HEADROOM_M &&
            raster.holdsData(next + side) &&
            lowZ[next + side]! > lowZ[cell]! + HEADROOM_M;
          if (isSunk || (riseM > cellM && riseM < Infinity)) sheet.stepsUp++;
          else if (riseM < -Math.max(1, 0.5 * steps * cellM)) sheet.stepsDown++;
        }
      }
      return sheet;
    });
}

/** The least-squares spread of points: see `Plane`. */
function spreadOf(cells: readonly number[], pointOf: (cell: number) => readonly number[]) {
  const [sums, squares, products] = [0, 1, 2].map(() => [0, 0, 0]) as [number[], number[], number[]];
  for (const cell of cells) {
    const point = pointOf(cell);
    for (let axis = 0; axis < 3; axis++) {
      sums[axis]! += point[axis]!;
      squares[axis]! += point[axis]! ** 2;
      products[axis]! += point[(axis + 1) % 3]! * point[(axis + 2) % 3]!;
    }
  }
  const variances = squares.map((sum, axis) => (sum - sums[axis]! ** 2 / cells.length) / cells.length) as [
    number,
    number,
    number,
  ];
  const covariances = products.map(
    (sum, axis) => (sum - (sums[(axis + 1) % 3]! * sums[(axis + 2) % 3]!) / cells.length) / cells.length,
  ) as [number, number, number];
  const { width, thickness } = planeOfCovariance(variances, covariances);
  const widest = (variances[0] + variances[1] + variances[2]) / (1 + width + thickness);
  return { width, offPlane: Math.sqrt(Math.max(0, thickness * widest)) };
}

export interface SheetShape {
  /** It slopes in many ways and in both directions, as land does and roofs and vaults do not. In a scan: it is no plane. */
  isUneven: boolean;
  isPlane: boolean;
  /** Much longer than wide. */
  isLong: boolean;
  /** A mesh of many triangles, as a survey gives and a designer's flat roof has not. */
  isFine: boolean;
}

export function shapeOf(raster: Raster, sheet: Sheet): SheetShape {
  const open = everyNth(sheet.open, MOST_SHAPE_CELLS);
  const { bottom, surfaces, lowZ } = raster;
  const slopeOf = (cell: number) => [
    ...surfaces.normals.subarray(3 * bottom.primitive[cell]!, 3 * bottom.primitive[cell]! + 2),
    0,
  ];
  const { width, offPlane } = spreadOf(open, (cell) => [...centreOf(raster, cell), lowZ[cell]!]);
  const [isScan, isPlane] = [bottom.primitive[open[0]!]! >= surfaces.triangleCount, offPlane < 0.25];
  const slopes = () =>
    new Set(open.map(slopeOf).map(([x, y]) => 1000 * Math.round(200 * x!) + Math.round(200 * y!))).size;
  return {
    isUneven: isScan ? !isPlane : slopes() >= 40 && spreadOf(open, slopeOf).width > 0.03,
    isPlane,
    isLong: width < 1 / 2.5 ** 2,
    isFine: !isScan && new Set(open.map((cell) => bottom.primitive[cell])).size > 150,
  };
}

/** The walls and piers that end at a sheet, and reach down from it to nothing that could be stood on. By cell, how far. */
export function legsOf(raster: Raster, { cells }: Sheet): Map<number, number> {
  const { lowZ, around, top, wallFootZ } = raster;
  const hasFloor = (cell: number): boolean =>
    around.some((step) => Math.abs(lowZ[cell + step]! - lowZ[cell]!) < 1 && raster.isSheet(cell + step));
  const depthsM = new Map<number, number>();
  for (const cell of cells) {
    for (const side of raster.sides) {
      const [next, z] = [cell + side, lowZ[cell]!];
      const isLeg = z - wallFootZ[next]! > HEADROOM_M && Math.abs(top.z[next]! - z) < HEADROOM_M && !hasFloor(next);
      if (isLeg) depthsM.set(next, z - lowZ[next]!);
    }
  }
  return depthsM;
}

/** The buildings that stand on a sheet or rise from within it: their cells, and how high they reach above it. */
export function buildingsOn(raster: Raster, { cells }: Sheet): { cells: number; heightM: number } {
  const { top, lowZ, sides, columns, cellM } = raster;
  const levelZ = new Map<number, number>();
  const reach = (cell: number, z: number): void => {
    if (top.z[cell]! > z + HEADROOM_M && !levelZ.has(cell)) levelZ.set(cell, z);
  };
  for (const cell of cells) {
    if (
      top.z[cell]! <= lowZ[cell]! + HEADROOM_M &&
      sides.every((side) => top.z[cell + side]! <= lowZ[cell]! + HEADROOM_M)
    )
      continue;
    // On a steep slope the next cell is high too, but is of the sheet itself.
    for (const next of [cell, ...sides.map((side) => cell + side)])
      if (!raster.isSheet(next) || lowZ[next]! > lowZ[cell]! + HEADROOM_M + 2 * cellM) reach(next, lowZ[cell]!);
  }
  const members = new Set(cells);
  for (const [cell, z] of levelZ) for (const side of sides) if (!members.has(cell + side)) reach(cell + side, z);
  const spanM = (places: number[]): number =>
    cellM *
    (places.reduce((most, each) => Math.max(most, each)) - places.reduce((least, each) => Math.min(least, each)));
  const built = raster
    .componentsOf([...levelZ.keys()])
    .filter(
      (piece) =>
        Math.min(spanM(piece.map((cell) => cell % columns)), spanM(piece.map((cell) => Math.floor(cell / columns)))) >=
        NARROWEST_BUILDING_M,
    )
    .flat();
  return {
    cells: built.length,
    heightM: built.reduce((most, cell) => Math.max(most, top.z[cell]! - levelZ.get(cell)!), 0),
  };
}
