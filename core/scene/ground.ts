// The land of a site, as heights on a grid. Coordinates are metres from the geometry's origin.

/** Square cells in rows from the south-west. The outermost ones hold no data, and stand for all that lies beyond. */
export interface Grid {
  cornerM: [x: number, y: number];
  cellM: number;
  columns: number;
  rows: number;
}

/** What the data shows of a cell. */
export const Cover = { beyondSurvey: 0, gap: 1, surface: 2, openLand: 3 } as const;

export interface Ground extends Grid {
  /** For each cell, one of `Cover`. */
  cover: Uint8Array;
  /** The lowest surface that was seen, or infinity. */
  seenZ: Float32Array;
  /** Under this, the data does not show open air. */
  floorZ: Float32Array;
  /** The top of the vegetation, or minus infinity. */
  vegetationZ: Float32Array;
  /** The land was drawn by a designer, so its edge is not where a survey stopped looking. */
  drawn: boolean;
  /** It lies all round the model, and is not a pond or a bank beside it. */
  surrounds: boolean;
}

export function cellAt({ cornerM, cellM, columns, rows }: Grid, x: number, y: number): number {
  const column = Math.max(0, Math.min(columns - 1, Math.floor((x - cornerM[0]) / cellM)));
  return Math.max(0, Math.min(rows - 1, Math.floor((y - cornerM[1]) / cellM))) * columns + column;
}

export function centreOf({ cornerM, cellM, columns }: Grid, cell: number): [x: number, y: number] {
  return [cornerM[0] + ((cell % columns) + 0.5) * cellM, cornerM[1] + (Math.floor(cell / columns) + 0.5) * cellM];
}

/** The highest value within a square of `reach` cells to each side (van Herk, 1992). */
export function dilated(
  { columns, rows }: Pick<Grid, "columns" | "rows">,
  values: Float32Array,
  reach: number,
): Float32Array {
  const result = values.slice();
  const width = 2 * reach + 1;
  const length = Math.max(columns, rows) + 2 * reach;
  const [rising, falling] = [new Float32Array(length), new Float32Array(length)];
  const dilateLine = (first: number, step: number, count: number): void => {
    const end = count + 2 * reach;
    falling.fill(-Infinity);
    for (let at = 0; at < count; at++) falling[at + reach] = result[first + at * step]!;
    for (let at = 0; at < end; at++)
      rising[at] = at % width === 0 ? falling[at]! : Math.max(rising[at - 1]!, falling[at]!);
    for (let at = end - 2; at >= 0; at--)
      if ((at + 1) % width !== 0) falling[at] = Math.max(falling[at]!, falling[at + 1]!);
    for (let at = 0; at < count; at++) result[first + at * step] = Math.max(falling[at]!, rising[at + 2 * reach]!);
  };
  for (let row = 0; row < rows; row++) dilateLine(row * columns, 1, columns);
  for (let column = 0; column < columns; column++) dilateLine(column, columns, rows);
  return result;
}

/** Between cells that need no top, a lower step than this is left to the surface that was seen there. */
const LEAST_STEP_M = 0.5;

/**
 * Triangles for a column in each cell: a top where `needsTop` says so, and the walls between unequal neighbours. The
 * outermost cells reach `beyondM` farther.
 */
export function columnTriangles(
  grid: Grid,
  topsZ: Float32Array,
  needsTop: (cell: number) => boolean,
  beyondM = 0,
): Float32Array {
  const { cornerM, cellM, columns, rows } = grid;
  const lineM = (axis: number, line: number, count: number): number =>
    cornerM[axis]! + line * cellM + (line === 0 ? -beyondM : line === count ? beyondM : 0);
  const [xOf, yOf] = [(line: number) => lineM(0, line, columns), (line: number) => lineM(1, line, rows)];
  const corners: number[] = [];
  const addQuad = (a: number[], b: number[], c: number[], d: number[]) =>
    corners.push(...a, ...b, ...c, ...a, ...c, ...d);
  /** Calls `add` once for each run of cells in line that are alike, and alike in their neighbour `across`. */
  const forEachRun = (
    first: number,
    step: number,
    count: number,
    across: number,
    add: (from: number, to: number, z: number, otherZ: number) => void,
  ): void => {
    const isWanted = (cell: number): boolean => {
      const stepM = Math.abs(topsZ[cell]! - topsZ[cell + across]!);
      return across === 0
        ? needsTop(cell)
        : stepM > LEAST_STEP_M || (stepM > 0 && (needsTop(cell) || needsTop(cell + across)));
    };
    for (let from = 0, to = 1; from < count; from = to++) {
      const cell = first + from * step;
      if (!isWanted(cell)) continue;
      const continues = (next: number) =>
        topsZ[next] === topsZ[cell] && topsZ[next + across] === topsZ[cell + across] && isWanted(next);
      while (to < count && continues(first + to * step)) to++;
      add(from, to, topsZ[cell]!, topsZ[cell + across]!);
    }
  };
  for (let row = 0; row < rows; row++) {
    const [south, north] = [yOf(row), yOf(row + 1)];
    forEachRun(row * columns, 1, columns, 0, (from, to, z) =>
      addQuad([xOf(from), south, z], [xOf(to), south, z], [xOf(to), north, z], [xOf(from), north, z]),
    );
    if (row === 0) continue;
    forEachRun(row * columns, 1, columns, -columns, (from, to, z, otherZ) =>
      addQuad([xOf(from), south, z], [xOf(to), south, z], [xOf(to), south, otherZ], [xOf(from), south, otherZ]),
    );
  }
  for (let column = 1; column < columns; column++) {
    const x = xOf(column);
    forEachRun(column, columns, rows, -1, (from, to, z, otherZ) =>
      addQuad([x, yOf(from), z], [x, yOf(to), z], [x, yOf(to), otherZ], [x, yOf(from), otherZ]),
    );
  }
  return Float32Array.from(corners);
}
