// What lies around each cell that a survey has left empty, and the heights that follow from it.
import { dilated } from "../../core/scene/ground.ts";
import type { Raster } from "./raster.ts";

/** The nearest known cells on both sides of a cell, along a row, a column or a diagonal. */
export interface Span {
  ends: [number, number];
  distancesM: [number, number];
  /** From one cell to the next, toward the second end. */
  step: number;
}

export const lengthOf = ({ distancesM }: Span): number => distancesM[0] + distancesM[1];

/** Gives the spans across a cell, the shortest first. The grid's outermost cells are never known. */
export function spansAmong(raster: Raster, isKnown: (cell: number) => boolean): (cell: number) => Span[] {
  const { columns, size, cellM } = raster;
  const known = new Uint8Array(size).map((_, cell) => Number(isKnown(cell)));
  const nearestBy = (step: number): Int32Array => {
    const nearest = new Int32Array(size).fill(-1);
    for (let turn = columns; turn < size - columns; turn++) {
      const cell = step < 0 ? turn : size - 1 - turn;
      if ((cell + 1) % columns > 1) nearest[cell] = known[cell + step] ? cell + step : nearest[cell + step]!;
    }
    return nearest;
  };
  const lines = [1, columns, columns + 1, columns - 1].map((step, line) => ({
    step,
    stepM: line < 2 ? cellM : Math.SQRT2 * cellM,
    before: nearestBy(-step),
    after: nearestBy(step),
  }));
  return (cell) => {
    const spans: Span[] = [];
    for (const { step, stepM, before, after } of lines) {
      const [first, second] = [before[cell]!, after[cell]!];
      if (first < 0 || second < 0) continue;
      spans.push({
        ends: [first, second],
        distancesM: [(stepM * (cell - first)) / step, (stepM * (second - cell)) / step],
        step,
      });
    }
    return spans.sort((first, second) => lengthOf(first) - lengthOf(second));
  };
}

/** Gives each cell that has no height that of the nearest one that has; of equally near ones, the highest. */
export function carryOutward({ size, columns, sides }: Raster, heightsZ: Float32Array): void {
  const queue = [...heightsZ.keys()].filter(
    (cell) => !Number.isNaN(heightsZ[cell]) && sides.some((side) => Number.isNaN(heightsZ[cell + side])),
  );
  for (const cell of queue.sort((first, second) => heightsZ[second]! - heightsZ[first]!)) {
    for (const side of sides) {
      const next = cell + side;
      if (
        next < 0 ||
        next >= size ||
        Math.abs((next % columns) - (cell % columns)) > 1 ||
        !Number.isNaN(heightsZ[next])
      )
        continue;
      heightsZ[next] = heightsZ[cell]!;
      queue.push(next);
    }
  }
}

/** The likeliest height of the land in every cell: straight across the shortest span, or else as at the nearest land. */
export function filledLand(raster: Raster, landZ: Float32Array): Float32Array {
  const spansAt = spansAmong(raster, (cell) => !Number.isNaN(landZ[cell]));
  const filledZ = landZ.map((z, cell) => {
    const [span] = Number.isNaN(z) ? spansAt(cell) : [];
    if (!span) return z;
    const [first, second] = span.ends.map((end) => landZ[end]!) as [number, number];
    return first + ((second - first) * span.distancesM[0]) / lengthOf(span);
  });
  carryOutward(raster, filledZ);
  return filledZ;
}

/** A rim's slope is taken over this many cells. */
const SLOPE_CELLS = 3;

/** The highest that the surface in a gap is taken to be: as its higher rim, or as a hill that both rims rise toward. */
export function highestIn({ ends, distancesM, step }: Span, heightsZ: Float32Array, raster: Raster): number {
  const runM = SLOPE_CELLS * raster.cellM;
  const hillZ = ends.map((end, side) => {
    const behindZ = heightsZ[end + (side === 0 ? -SLOPE_CELLS : SLOPE_CELLS) * step] ?? Number.NaN;
    const slope = (heightsZ[end]! - behindZ) / runM || 0;
    return heightsZ[end]! + Math.max(0, Math.min(1, slope)) * distancesM[side]!;
  });
  return Math.max(heightsZ[ends[0]]!, heightsZ[ends[1]]!, Math.min(...hillZ));
}

/** A gap no wider than this lies within the survey, even where it opens on the edge. */
const WIDEST_INLET_M = 6;

/** Marks the cells that the survey holds or surrounds: all but those that a wide square can sweep from outside. */
export function withinSurvey(raster: Raster): Uint8Array {
  const reach = Math.max(1, Math.round(WIDEST_INLET_M / 2 / raster.cellM));
  const { grid, placeOf } = raster.padded(reach + 1);
  const data = new Float32Array(grid.columns * grid.rows);
  for (const cell of raster.occupied) data[placeOf(cell)] = 1;
  const [blocked, outside] = [dilated(grid, data, reach), new Float32Array(data.length)];
  outside[0] = 1;
  const queue = [0];
  for (const place of queue) {
    for (const next of [place - 1, place + 1, place - grid.columns, place + grid.columns]) {
      if (blocked[next] !== 0 || outside[next]) continue;
      outside[next] = 1;
      queue.push(next);
    }
  }
  const swept = dilated(grid, outside, reach);
  return new Uint8Array(raster.size).map((_, cell) => 1 - swept[placeOf(cell)]!);
}
