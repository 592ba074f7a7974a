// Finds the cells in which a site's lowest surface is its land.

import { dilated } from "../../core/scene/ground.ts";
import { isEnoughLand, isRoughCountry, kindOf, LEAST_PIECE_M2, type SheetKind } from "./is-land.ts";
import { Raster } from "./raster.ts";
import { buildingsOn, isRaised, type Sheet, shapeOf, sheetsOf } from "./sheets.ts";
import type { Surfaces } from "./surfaces.ts";
import { isLand } from "./surfaces.ts";

export interface Land {
  raster: Raster;
  /** The height of the land in each cell where it was seen, or NaN. */
  landZ: Float32Array;
}

/** Half the width of the widest building that is told from a hill by its size alone. */
const WIDEST_WINDOW_M = 18;

/** The simple morphological filter of Pingel, Clarke and McBride (2013): what drops at once as a window grows. */
function narrowObjects(raster: Raster, landZ: Float32Array): number[] {
  const widest = Math.ceil(WIDEST_WINDOW_M / raster.cellM);
  // Land may go on past the survey's edge, so a window may hang over it.
  const { grid: padded, placeOf } = raster.padded(widest);
  const cells = raster.occupied.filter((cell) => !Number.isNaN(landZ[cell]));
  const places = Int32Array.from(cells, placeOf);
  const depths = new Float32Array(padded.columns * padded.rows).fill(-Infinity);
  for (const [index, cell] of cells.entries()) depths[places[index]!] = -landZ[cell]!;
  const [previousZ, found] = [Float32Array.from(cells, (cell) => landZ[cell]!), new Uint8Array(cells.length)];
  for (let reach = 1; reach <= widest; reach = Math.max(reach + 1, Math.round(1.45 * reach))) {
    const eroded = dilated(padded, depths, reach);
    for (let at = 0; at < eroded.length; at++) eroded[at] = -eroded[at]!;
    const openedZ = dilated(padded, eroded, reach);
    for (let index = 0; index < cells.length; index++) {
      const z = Math.min(previousZ[index]!, openedZ[places[index]!]!);
      if (previousZ[index]! - z > 0.4 + 0.15 * reach * raster.cellM) found[index] = 1;
      previousZ[index] = z;
    }
  }
  return cells.filter((_, index) => found[index]);
}

/** A knoll drops as a building does, but has no steps along its boundary. */
function hasSteps(raster: Raster, cells: number[]): boolean {
  const { lowZ, cellM, sides } = raster;
  const members = new Set(cells);
  const boundary = cells.flatMap((cell) =>
    sides.filter((side) => !members.has(cell + side)).map((side) => lowZ[cell]! - lowZ[cell + side]!),
  );
  return boundary.filter((dropM) => Math.abs(dropM) > 0.2 + 0.75 * cellM).length > 0.25 * boundary.length;
}

function landOf(raster: Raster, sheets: Sheet[], main: Sheet[]): Land {
  const landZ = raster.statedZ.slice();
  for (const sheet of sheets) {
    // A small hollow is most often a reflection or noise under the ground, and no place to fly in any case.
    const isPit = sheet.stepsUp > 0.7 * sheet.edges && sheet.cells.length * raster.cellM ** 2 < LEAST_PIECE_M2;
    if (!main.includes(sheet) && (isRaised(sheet) || isPit || sheet.open.length === 0)) continue;
    for (const cell of sheet.cells) if (Number.isNaN(landZ[cell])) landZ[cell] = raster.lowZ[cell]!;
  }
  const landCells = raster.occupied.filter((cell) => !Number.isNaN(landZ[cell])).length;
  for (const cells of raster.componentsOf(narrowObjects(raster, landZ))) {
    // A narrow plateau is still land, where it is most of the land that there is.
    if (cells.length < 0.6 * landCells && hasSteps(raster, cells))
      for (const cell of cells) landZ[cell] = raster.statedZ[cell]!;
  }
  return { raster, landZ };
}

/** The height of a mesh's flat base, if it has one under nearly all of it. */
function baseZOf(raster: Raster): number | undefined {
  const { surfaces, bottom, occupied } = raster;
  if (surfaces.discs.length > 0) return undefined;
  const baseZ = raster.lowestZOf(occupied) + 0.02;
  return occupied.filter((cell) => bottom.z[cell]! < baseZ).length > 0.9 * occupied.length ? baseZ : undefined;
}

/**
 * Drops the drawn land that lies wholly on top of a structure, as a roof garden does. Terrain has a basement under a part
 * of it at the most.
 */
function dropRoofGardens(raster: Raster): void {
  const { statedZ, bottom, surfaces } = raster;
  const isOnStructure = (cell: number): boolean =>
    bottom.primitive[cell]! < surfaces.triangleCount &&
    !isLand(surfaces.stated[bottom.primitive[cell]!]!) &&
    bottom.z[cell]! < statedZ[cell]! - 2;
  for (const cells of raster.componentsOf(raster.occupied.filter((cell) => !Number.isNaN(statedZ[cell])))) {
    if (cells.filter(isOnStructure).length > 0.9 * cells.length) for (const cell of cells) statedZ[cell] = Number.NaN;
  }
}

function surveyOf(raster: Raster) {
  const sheets = sheetsOf(raster);
  const kinds = sheets.map((sheet) => kindOf(raster, sheet));
  const pieces = sheets.filter((_, at) => kinds[at] === "land" || kinds[at] === "block of land");
  const isWidest = (kind: SheetKind) =>
    sheets.some(({ open }, at) => kinds[at] === kind && open.length > 0.5 * raster.occupied.length);
  const block = (["block of land", "block of structure"] as const).find(isWidest);
  return { raster, sheets, main: pieces.length > 0 && isEnoughLand(raster, pieces) ? pieces : [], block };
}

const openCellsOf = (sheets: Sheet[]): number => sheets.reduce((sum, { open }) => sum + open.length, 0);

/** `forced` takes the site's widest low sheet for land in any case. `isBlock` says that the choice was a close one. */
export function findLand(surfaces: Surfaces, forced: boolean): { raster: Raster; land?: Land; isBlock: boolean } {
  const whole = surveyOf(new Raster(surfaces));
  const { raster } = whole;
  dropRoofGardens(raster);
  // Where a file has classed much of its land, what it has not called land is none.
  const statedCells = raster.occupied.filter((cell) => !Number.isNaN(raster.statedZ[cell])).length;
  if (statedCells > Math.max(4, 0.5 * openCellsOf(whole.main)))
    return { raster, land: { raster, landZ: raster.statedZ }, isBlock: false };

  // Land that is drawn as a solid lies on top of its base. A bare slab is no land.
  const baseZ = whole.main.length > 0 ? undefined : baseZOf(raster);
  const upper = baseZ === undefined ? whole : surveyOf(new Raster(surfaces, baseZ));
  const isBare = (sheet: Sheet) =>
    buildingsOn(upper.raster, sheet).cells === 0 && !shapeOf(upper.raster, sheet).isUneven;
  const isBlock = upper.block !== undefined;
  if (upper.main.length > 0 && (upper === whole || !upper.main.every(isBare)))
    return { raster, land: landOf(upper.raster, upper.sheets, upper.main), isBlock };
  if (whole.sheets.length === 0 || !(forced || isRoughCountry(raster))) return { raster, isBlock };
  const chosen = openCellsOf(upper.sheets) > 0.5 * upper.raster.occupied.length ? upper : whole;
  const widest = chosen.sheets.reduce((most, sheet) => (sheet.cells.length > most.cells.length ? sheet : most));
  return { raster, land: landOf(chosen.raster, chosen.sheets, [widest]), isBlock };
}
