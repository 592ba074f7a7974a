// Whether a site has land at all. A sheet that could be either land or a structure is taken for land, since that only
// hides surface, whereas the other mistake flies under the ground. All thresholds are estimates, tried on the surveys of
// the field tests and on the made sites of test/site/.
import type { Raster } from "./raster.ts";
import { buildingsOn, edgeOf, HEADROOM_M, isRaised, legsOf, type Sheet, shapeOf } from "./sheets.ts";

/** The least open area of one piece of land, of a site's bare land, and of a survey of rough country. */
export const [LEAST_PIECE_M2, LEAST_LAND_M2, LEAST_COUNTRY_M2] = [25, 50, 1000];
/** Area over boundary. A row of solar panels has less than this, and a road more. */
const LEAST_BREADTH_M = 1.8;

/** A block is a sheet with walls down all round and a building on top: a piece of terrain, or a hall with a penthouse. */
export type SheetKind = "land" | "structure" | "block of land" | "block of structure";

/** A dome comes down to the model's lowest level all round. A vault that was drawn does so along both sides. So does the
 * steep foot of a tower. */
function isShell(raster: Raster, sheet: Sheet, isUneven: boolean, isBuiltOn: boolean): boolean {
  const { lowZ, bottom, cellM, occupied } = raster;
  const baseZ = raster.lowestZOf(occupied);
  const edge = edgeOf(raster, occupied);
  const restingShare = edge.filter((cell) => bottom.z[cell]! < baseZ + 0.2 + cellM).length / edge.length;
  const isHollow =
    sheet.cells.filter((cell) => lowZ[cell]! > baseZ + HEADROOM_M + cellM).length > sheet.cells.length / 2;
  const isSteep =
    sheet.open.filter((cell) => raster.surfaces.uprightness(bottom.primitive[cell]!) < Math.SQRT1_2).length >
    sheet.open.length / 2;
  return isHollow && (isSteep ? restingShare > 0.45 : !isBuiltOn && restingShare > (isUneven ? 0.9 : 0.45));
}

function blockKind(depthsM: number[], isUneven: boolean, isFine: boolean, carriedM: number): SheetKind {
  const [leastM, mostM] = [0.1, 0.9].map((share) => depthsM[Math.floor(share * depthsM.length)] ?? 0) as [
    number,
    number,
  ];
  // A skirt's height follows the land. So does a gable's its roof, but a roof is neither uneven nor built on.
  if (mostM - leastM > 0.5 && isUneven) return "land";
  if (carriedM === 0) return "structure";
  return isFine || leastM < carriedM ? "block of land" : "block of structure";
}

export function kindOf(raster: Raster, sheet: Sheet): SheetKind {
  const { cellM, surfaces, occupied } = raster;
  if (sheet.open.length < Math.max(9, (0.6 * LEAST_PIECE_M2) / cellM ** 2)) return "structure";
  const { isUneven, isPlane, isLong, isFine } = shapeOf(raster, sheet);
  const [legs, buildings] = [legsOf(raster, sheet), buildingsOn(raster, sheet)];
  const depthsM = [...legs.values()].sort((first, second) => first - second);
  if (!isPlane && isShell(raster, sheet, isUneven, buildings.cells > 0)) return "structure";
  if (isRaised(sheet))
    return surfaces.discs.length > 0 ? "structure" : blockKind(depthsM, isUneven, isFine, buildings.heightM);

  const isBroad =
    sheet.open.length * cellM ** 2 >= LEAST_PIECE_M2 &&
    (sheet.cells.length * cellM) / (sheet.edges - 0.6 * sheet.innerEdges) >= LEAST_BREADTH_M;
  if (!isBroad) {
    // A strip round a closely cropped building is land. A gallery round a tower has more of the model under it than over it.
    const isApron =
      edgeOf(raster, sheet.open).length > 0.4 * edgeOf(raster, occupied).length &&
      raster.lowestZOf(sheet.cells) - raster.lowestZOf(occupied) < buildings.heightM;
    return isApron ? "land" : "structure";
  }
  // A canopy has columns, and a deck has piers. One leg alone may be a cliff.
  const isHeldUp =
    !isUneven && raster.componentsOf([...legs.keys()]).length > (isFine || surfaces.discs.length > 0 ? 1 : 0);
  return isHeldUp && (buildings.cells === 0 || (isLong && buildings.cells < 0.1 * sheet.cells.length))
    ? "structure"
    : "land";
}

/** A hull or a hall has a low sheet too, but with more of itself above and around it. Land shows at the survey's edge. */
export function isEnoughLand(raster: Raster, pieces: Sheet[]): boolean {
  const open = pieces.flatMap((sheet) => sheet.open);
  const { occupied, cellM } = raster;
  if (edgeOf(raster, open).length > 0.55 * edgeOf(raster, occupied).length && open.length < 0.9 * occupied.length)
    return true;
  return open.length >= Math.max(40, LEAST_LAND_M2 / cellM ** 2) && open.length > 0.25 * occupied.length;
}

/**
 * In steep or wooded country no one sheet is wide and open. But such a survey fills a wide area, and is either one skin
 * right to its edge or rough all over, which no roof is.
 */
export function isRoughCountry(raster: Raster): boolean {
  const { top, occupied, cellM, columns } = raster;
  const edge = edgeOf(raster, occupied);
  if (occupied.length * cellM ** 2 < LEAST_COUNTRY_M2 || edge.length > 0.12 * occupied.length) return false;
  const shareOf = (cells: number[], holds: (cell: number) => boolean): number =>
    cells.filter(holds).length / cells.length;
  // A wide tower or tank is rough from above too, but is nearly all wall.
  if (shareOf(occupied, (cell) => raster.surfaces.uprightness(raster.bottom.primitive[cell]!) > Math.SQRT1_2) < 0.2)
    return false;
  const bendM = (cell: number, step: number) => Math.abs(top.z[cell - step]! + top.z[cell + step]! - 2 * top.z[cell]!);
  const roughShare = shareOf(occupied, (cell) => Math.min(bendM(cell, 1), bendM(cell, columns)) > 0.25 * cellM);
  const isSkin = [occupied, edge].every((cells) => shareOf(cells, (cell) => raster.isSheet(cell)) > 0.4);
  return roughShare > 0.4 ? isSkin || raster.surfaces.discs.length > 0 : isSkin && roughShare > 0.1;
}
