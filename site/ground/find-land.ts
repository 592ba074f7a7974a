// Whether a site has land, and in which cells its lowest surface is that land. All thresholds are estimates, tried on
// the surveys of the field tests and on the made sites of test/site/ground.test.js.
import { dilated } from "../../core/scene/ground.ts";
import { planeOfCovariance } from "../cloud/plane.ts";
import { Raster } from "./raster.ts";
import type { Surfaces } from "./surfaces.ts";

export interface Land {
  raster: Raster;
  /** The height of the land in each cell where it was seen, or NaN. */
  landZ: Float32Array;
}

/** Cells that can be walked between, and what lies past their boundary, in edges of cells. */
interface Region {
  cells: number[];
  /** Those with nothing above them. */
  open: number[];
  stepsDown: number;
  stepsUp: number;
  edges: number;
}

/** The least open area of a site's land, and of one piece of it. */
const [LEAST_LAND_M2, LEAST_PIECE_M2] = [50, 25];
const LEAST_COUNTRY_M2 = 1000;
/** Area over boundary. A row of solar panels has less than this, and a road more. */
const LEAST_BREADTH_M = 1.8;
/** A step down is looked for across this many empty cells, as in the shadow of a wall. */
const SHADOW_CELLS = 4;
/** A roof steps down along more than this share of its boundary, even where the survey cuts through it. */
const RAISED_SHARE = 0.45;
/** Half the width of the widest building that is told from a hill by its size alone. */
const WIDEST_WINDOW_M = 18;
/** An aircraft could fly under something this high. */
const HEADROOM_M = 1.5;

const isRaised = ({ stepsDown, edges }: Region): boolean => stepsDown > RAISED_SHARE * edges;

function regionsOf(raster: Raster): Region[] {
  const { lowZ, cellM, sides } = raster;
  const joins = (cell: number, next: number): boolean => Math.abs(lowZ[cell]! - lowZ[next]!) <= cellM + 0.1;
  return raster
    .componentsOf(
      raster.occupied.filter((cell) => lowZ[cell]! < Infinity),
      joins,
    )
    .map((cells) => {
      const region = { cells, open: cells.filter((cell) => raster.isSheet(cell)), stepsDown: 0, stepsUp: 0, edges: 0 };
      for (const cell of cells) {
        for (const side of sides) {
          if (joins(cell, cell + side)) continue;
          region.edges++;
          let steps = 1;
          while (steps <= SHADOW_CELLS && lowZ[cell + steps * side] === Infinity) steps++;
          const riseM = lowZ[cell + steps * side]! - lowZ[cell]!;
          if (riseM < -Math.max(1, 0.5 * steps * cellM)) region.stepsDown++;
          else if (riseM > cellM && riseM < Infinity) region.stepsUp++;
        }
      }
      return region;
    });
}

/** Whether a mesh slopes in many ways and in both directions, as land does, and roofs and vaults do not. */
function isUneven({ bottom, surfaces }: Raster, { open }: Region): boolean {
  const slopes = new Set<number>();
  let [sumX, sumY, xx, yy, xy] = [0, 0, 0, 0, 0];
  for (const cell of open) {
    const at = 3 * bottom.primitive[cell]!;
    const [x, y] = [surfaces.normals[at]!, surfaces.normals[at + 1]!];
    slopes.add(1000 * Math.round(200 * x) + Math.round(200 * y));
    [sumX, sumY, xx, yy, xy] = [sumX + x, sumY + y, xx + x * x, yy + y * y, xy + x * y];
  }
  const count = open.length;
  const { width } = planeOfCovariance(
    [xx - sumX ** 2 / count, yy - sumY ** 2 / count, 0],
    [0, 0, xy - (sumX * sumY) / count],
  );
  return slopes.size >= 40 && width > 0.03;
}

/** How far the walls under a region, or along its boundary, reach down to nothing that could be stood on. */
function legsOf(raster: Raster, { cells }: Region): number[] {
  const { lowZ, around } = raster;
  const hasFloor = (cell: number): boolean =>
    around.some((step) => Math.abs(lowZ[cell + step]! - lowZ[cell]!) < 1 && raster.isSheet(cell + step));
  return cells.flatMap((cell) =>
    raster.sides.flatMap((side) => {
      const dropM = lowZ[cell]! - lowZ[cell + side]!;
      return dropM > HEADROOM_M && raster.top.z[cell + side]! > lowZ[cell]! - 1 && !hasFloor(cell + side)
        ? [dropM]
        : [];
    }),
  );
}

/** Whether something taller than a railing stands on a region. */
const carries = ({ top, lowZ }: Raster, { cells }: Region): boolean =>
  cells.some((cell) => top.z[cell]! - lowZ[cell]! > 2);

/** A block of terrain has a skirt all round, as a hall has walls, but one whose height follows the land. */
function isSkirted(raster: Raster, region: Region): boolean {
  if (raster.surfaces.discs.length > 0 || !isUneven(raster, region)) return false;
  const dropsM = legsOf(raster, region).sort((first, second) => first - second);
  return dropsM.at(-Math.ceil(dropsM.length / 10))! - dropsM[Math.floor(dropsM.length / 10)]! > 0.5;
}

/** A canopy on columns, or a deck on piers, drawn as one sheet. */
const isHeldUp = (raster: Raster, region: Region): boolean =>
  raster.surfaces.discs.length === 0 &&
  !isUneven(raster, region) &&
  !carries(raster, region) &&
  legsOf(raster, region).length > 0;

const edgeOf = (raster: Raster, cells: number[]): number[] =>
  cells.filter((cell) => raster.sides.some((side) => !raster.holdsData(cell + side)));

/** The regions that make the site one with land: wide sheets, open to the sky, that nothing holds up. */
function landRegionsOf(raster: Raster, regions: Region[]): Region[] {
  const { cellM, occupied } = raster;
  const pieces = regions.filter(
    (region) =>
      region.open.length >= Math.max(9, LEAST_PIECE_M2 / cellM ** 2) &&
      (region.cells.length * cellM) / (region.edges - region.stepsUp / 2) >= LEAST_BREADTH_M &&
      (isRaised(region) ? isSkirted(raster, region) : !isHeldUp(raster, region)),
  );
  const open = pieces.flatMap((region) => region.open);
  if (open.length < Math.max(40, LEAST_LAND_M2 / cellM ** 2)) return [];
  // A hull or a hall has a low sheet too, but with more of itself above and around it. Land shows at the survey's edge.
  const isWide =
    open.length > 0.25 * occupied.length || edgeOf(raster, open).length > 0.5 * edgeOf(raster, occupied).length;
  return isWide ? pieces : [];
}

/**
 * In steep or wooded country no one sheet is wide and open. But such a survey fills a wide area, and is either one skin
 * right to its edge or rough all over, which no roof is.
 */
function isRoughCountry(raster: Raster): boolean {
  const { top, occupied, cellM, columns } = raster;
  const edge = edgeOf(raster, occupied);
  if (occupied.length * cellM ** 2 < LEAST_COUNTRY_M2 || edge.length > 0.12 * occupied.length) return false;
  const shareOf = (cells: number[], holds: (cell: number) => boolean): number =>
    cells.filter(holds).length / cells.length;
  const bendM = (cell: number, step: number) => Math.abs(top.z[cell - step]! + top.z[cell + step]! - 2 * top.z[cell]!);
  const roughShare = shareOf(occupied, (cell) => Math.min(bendM(cell, 1), bendM(cell, columns)) > 0.25 * cellM);
  const isSkin = [occupied, edge].every((cells) => shareOf(cells, (cell) => raster.isSheet(cell)) > 0.4);
  return roughShare > 0.4 ? isSkin || raster.surfaces.discs.length > 0 : isSkin && roughShare > 0.1;
}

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

function landOf(raster: Raster, regions: Region[], main: Region[]): Land {
  const landZ = raster.statedZ.slice();
  for (const region of regions) {
    // A small hollow is most often a reflection or noise under the ground, and no place to fly in any case.
    const isPit = region.stepsUp > 0.7 * region.edges && region.cells.length * raster.cellM ** 2 < LEAST_PIECE_M2;
    if (!main.includes(region) && (isRaised(region) || isPit || region.open.length === 0)) continue;
    for (const cell of region.cells) if (Number.isNaN(landZ[cell])) landZ[cell] = raster.lowZ[cell]!;
  }
  for (const cells of raster.componentsOf(narrowObjects(raster, landZ))) {
    if (hasSteps(raster, cells)) for (const cell of cells) landZ[cell] = raster.statedZ[cell]!;
  }
  return { raster, landZ };
}

/** The height of a mesh's flat base, if it has one under nearly all of it. */
function baseZOf({ surfaces, bottom, occupied }: Raster): number | undefined {
  if (surfaces.discs.length > 0) return undefined;
  const baseZ = occupied.reduce((least, cell) => Math.min(least, bottom.z[cell]!), Infinity) + 0.02;
  return occupied.filter((cell) => bottom.z[cell]! < baseZ).length > 0.9 * occupied.length ? baseZ : undefined;
}

/** Undefined where the site has no land. `forced` takes its widest low sheet for land in any case. */
export function findLand(surfaces: Surfaces, forced: boolean): Land | undefined {
  const raster = new Raster(surfaces);
  const statedCells = raster.occupied.filter((cell) => !Number.isNaN(raster.statedZ[cell])).length;
  const regions = regionsOf(raster);
  const main = landRegionsOf(raster, regions);
  // Where a file has classed much of its land, what it has not called land is none.
  const foundCells = main.reduce((sum, { open }) => sum + open.length, 0);
  if (statedCells > Math.max(4, 0.5 * foundCells)) return { raster, landZ: raster.statedZ };
  if (main.length > 0) return landOf(raster, regions, main);

  // Land that is drawn as a solid lies on top of its base.
  const baseZ = baseZOf(raster);
  const upper = baseZ === undefined ? raster : new Raster(surfaces, baseZ);
  const upperRegions = upper === raster ? regions : regionsOf(upper);
  const block =
    upper === raster
      ? []
      : landRegionsOf(upper, upperRegions).filter((region) => carries(upper, region) || isUneven(upper, region));
  if (block.length > 0) return landOf(upper, upperRegions, block);
  const openCells = (some: Region[]): number => some.reduce((sum, { open }) => sum + open.length, 0);
  if (regions.length === 0 || !(forced || isRoughCountry(raster))) return undefined;
  const [chosen, among] =
    openCells(upperRegions) > 0.5 * upper.occupied.length ? [upper, upperRegions] : [raster, regions];
  return landOf(chosen, among, [
    among.reduce((widest, region) => (region.cells.length > widest.cells.length ? region : widest)),
  ]);
}
