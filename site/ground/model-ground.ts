// One model of the ground for clouds, meshes and IFC: where the data shows open air, and what is solid though unseen.

import { Cover, columnTriangles, type Ground } from "../../core/scene/ground.ts";
import type { Land } from "./find-land.ts";
import { carryOutward, filledLand, highestIn, lengthOf, type Span, spansAmong, withinSurvey } from "./gaps.ts";
import { labelSurfaces } from "./label.ts";
import { edgeOf } from "./sheets.ts";
import { isLand, Label } from "./surfaces.ts";

export interface GroundModel {
  ground: Ground;
  /** For each primitive, one of `Label`. */
  labels: Uint8Array;
  /** The unseen walls under roofs and cliffs, the land across gaps, and a skirt round the survey. */
  fill: Float32Array;
}

/** A gap between two banks that is this near a deck lies within the survey, since water gives no returns. */
const BESIDE_DECK_M = 15;
/**
 * How high something unseen may stand in a gap, for each metre from its rim and at the most. A gap may be a pond, but
 * photogrammetry leaves the same where a tree moved. Beside a deck it is taken for water. All are estimates.
 */
const UNSEEN = { tree: { rise: 2, mostM: 25 }, bank: { rise: 0.15, mostM: 1.5 } };
const unseenM = ({ distancesM }: Span, { rise, mostM }: typeof UNSEEN.tree, cellM: number): number =>
  Math.min(mostM, rise * (Math.min(...distancesM) - cellM / 2));
/** The fill ends this far under what was seen, so that it never hides it, and comes in steps of this height. */
const [SINK_M, FILL_STEP_M] = [0.05, 0.25];
/** Land of no more triangles than this, all level or upright, was drawn and not surveyed. */
const MOST_DRAWN_TRIANGLES = 48;

/**
 * Marks the cells without land that have open air beneath. A roof that was seen from above is one skin, and may have
 * walls under it. A deck shows an underside too, over most of the cells around.
 */
function spannedCells({ raster, landZ }: Land, labels: Uint8Array): Uint8Array {
  const { surfaces, bottom, columns, around } = raster;
  const unknown = raster.occupied.filter((cell) => Number.isNaN(landZ[cell]));
  const votes = new Int8Array(raster.size);
  for (const cell of unknown) {
    const isThick = raster.top.z[cell]! - bottom.z[cell]! > 0.1 && !raster.isSheet(cell);
    // A railing or a parapet on one skin is no underside.
    votes[cell] = isThick ? 2 * Number(surfaces.uprightness(raster.top.primitive[cell]!) > 0.8) : -3;
  }
  const spanned = new Uint8Array(raster.size);
  for (const cell of unknown) {
    const primitive = bottom.primitive[cell]!;
    if (labels[primitive] !== Label.structure && labels[primitive] !== Label.foundation) continue;
    let sum = 0;
    for (let row = -3; row <= 3; row++)
      for (let column = -3; column <= 3; column++) sum += votes[cell + row * columns + column] ?? 0;
    const isDesign = primitive < surfaces.triangleCount && surfaces.stated[primitive] !== Label.unknown;
    // By chance, a scan misses the land in a cell here and there.
    const isAmidLand = around.filter((step) => !Number.isNaN(landZ[cell + step])).length >= 6;
    spanned[cell] = Number(isDesign || isAmidLand || sum > 0);
  }
  return spanned;
}

/** The floor of each cell that holds data, or NaN. */
function floorsOfData({ raster, landZ }: Land, filledZ: Float32Array, spanned: Uint8Array): Float32Array {
  const { bottom, top, wallFootZ, around } = raster;
  const spansAt = spansAmong(raster, (cell) => !Number.isNaN(landZ[cell]));
  const floorZ = landZ.slice();
  for (const cell of raster.occupied) {
    if (!Number.isNaN(landZ[cell])) continue;
    const [span] = spanned[cell] ? spansAt(cell) : [];
    const underZ = span
      ? Math.min(highestIn(span, landZ, raster) + unseenM(span, UNSEEN.bank, raster.cellM), bottom.z[cell]!)
      : -Infinity;
    floorZ[cell] = Math.max(filledZ[cell]!, spanned[cell] ? underZ : bottom.z[cell]!);
  }
  // Where a roof or a cliff ends within a cell and shows no wall, the wall may be anywhere in it.
  return floorZ.map((z, cell) => {
    const hidesWall =
      top.z[cell]! > z + 1 &&
      !(wallFootZ[cell]! < z + 1) &&
      around.some((step) => Math.abs(floorZ[cell + step]! - top.z[cell]!) < 1);
    return hidesWall ? top.z[cell]! : z;
  });
}

/**
 * For each empty cell that is reached from under a deck within `BESIDE_DECK_M`, the width of the gap that the deck spans;
 * else 0.
 */
function widthsBesideDecks({ raster, landZ }: Land, spanned: Uint8Array, filledZ: Float32Array): Float32Array {
  const spansAt = spansAmong(raster, (cell) => !Number.isNaN(landZ[cell]));
  const widthsM = new Float32Array(raster.size);
  let front = raster.occupied.filter(
    (cell) => spanned[cell] && raster.bottom.z[cell]! > filledZ[cell]! + 1.5 && spansAt(cell).length > 0,
  );
  for (const cell of front) widthsM[cell] = lengthOf(spansAt(cell)[0]!);
  for (let reachM = 0; reachM < BESIDE_DECK_M; reachM += raster.cellM) {
    front = front.flatMap((cell) => {
      const next = raster.sides
        .map((side) => cell + side)
        .filter((each) => widthsM[each] === 0 && !raster.holdsData(each));
      for (const each of next) widthsM[each] = widthsM[cell]!;
      return next;
    });
  }
  return widthsM;
}

/** Decides which empty cells lie within the survey, and gives every empty cell its floor. */
function closeGaps(
  land: Land,
  floorZ: Float32Array,
  cover: Uint8Array,
  spanned: Uint8Array,
  filledZ: Float32Array,
): void {
  const { raster } = land;
  const spansAt = spansAmong(raster, (cell) => raster.holdsData(cell));
  const [within, spannedM] = [withinSurvey(raster), widthsBesideDecks(land, spanned, filledZ)];
  const [knownZ, nearestZ] = [floorZ.slice(), floorZ.slice()];
  carryOutward(raster, nearestZ);
  for (let cell = 0; cell < raster.size; cell++) {
    if (raster.holdsData(cell)) continue;
    const spans = spansAt(cell);
    const [shortest] = spans;
    const isWater = shortest !== undefined && lengthOf(shortest) <= 1.5 * spannedM[cell]!;
    if (!shortest || !(within[cell] || isWater)) continue;
    // A gap with walls all round is a building whose roof was not seen.
    const walledZ =
      spans.length === 4 ? Math.min(...spans.flatMap(({ ends }) => ends.map((end) => raster.top.z[end]!))) : -Infinity;
    const rimZ = Math.max(highestIn(shortest, knownZ, raster), nearestZ[cell]!);
    floorZ[cell] = Math.max(rimZ + unseenM(shortest, isWater ? UNSEEN.bank : UNSEEN.tree, raster.cellM), walledZ);
    cover[cell] = Cover.gap;
  }
  const beyondZ = filledZ.map((z, cell) => (cover[cell] === Cover.beyondSurvey ? Number.NaN : z));
  carryOutward(raster, beyondZ);
  for (let cell = 0; cell < raster.size; cell++) if (Number.isNaN(floorZ[cell])) floorZ[cell] = beyondZ[cell]!;
}

function fillOf(
  { raster, landZ }: Land,
  filledZ: Float32Array,
  labels: Uint8Array,
  spanned: Uint8Array,
  cover: Uint8Array,
): Float32Array {
  const { bottom, sides, cellM } = raster;
  // A branch or a railing alone over a shadow is no roof.
  const isRoof = (cell: number): boolean =>
    !spanned[cell] &&
    labels[bottom.primitive[cell]!] === Label.structure &&
    sides.filter((side) => Math.abs(bottom.z[cell + side]! - bottom.z[cell]!) < 2 * cellM).length >= 3;
  const baseZ = filledZ.reduce((least, z) => Math.min(least, z)) - SINK_M;
  const needsTop = (cell: number): boolean => cover[cell] === Cover.gap || spanned[cell] === 1;
  // A cell of land that a mesh states has its highest point, and the fill must stay under its lowest.
  const lowestZ = (z: number, cell: number): number =>
    raster.statedZ[cell] === z && raster.surfaces.discs.length === 0
      ? Math.min(z, ...raster.around.map((step) => filledZ[cell + step]!))
      : z;
  const topsZ = filledZ.map(lowestZ).map((z, cell) => {
    if (cover[cell] === Cover.beyondSurvey) return baseZ;
    if (needsTop(cell)) return FILL_STEP_M * Math.floor((z - SINK_M) / FILL_STEP_M);
    return (Number.isNaN(landZ[cell]) && isRoof(cell) ? bottom.z[cell]! : z) - SINK_M;
  });
  return columnTriangles(raster, topsZ, needsTop);
}

function isDrawn({ raster: { surfaces } }: Land, labels: Uint8Array, designed: boolean): boolean {
  if (labels.subarray(surfaces.triangleCount).some(isLand)) return false;
  let count = 0;
  for (let triangle = 0; triangle < surfaces.triangleCount && !designed; triangle++) {
    if (
      isLand(labels[triangle]!) &&
      (++count > MOST_DRAWN_TRIANGLES || Math.abs(surfaces.uprightness(triangle) - 0.5) < 0.4999)
    )
      return false;
  }
  return true;
}

/** `designed` says that the land comes from a design, such as an IFC file. */
export function modelGround(land: Land, designed: boolean): GroundModel {
  const { raster, landZ } = land;
  const { cornerM, cellM, columns, rows, bottom, top } = raster;
  const filledZ = filledLand(raster, landZ);
  const labels = labelSurfaces(land, filledZ);
  const spanned = spannedCells(land, labels);
  const cover = new Uint8Array(raster.size);
  for (const cell of raster.occupied) {
    const isOpen = top.z[cell]! < landZ[cell]! + 0.3 + 0.5 * cellM && labels[top.primitive[cell]!] === Label.land;
    cover[cell] = isOpen ? Cover.openLand : Cover.surface;
  }
  const floorZ = floorsOfData(land, filledZ, spanned);
  closeGaps(land, floorZ, cover, spanned, filledZ);
  const vegetationZ = new Float32Array(raster.size).fill(-Infinity);
  if (labels.includes(Label.vegetation))
    raster.forEachPoint(
      (cell, _x, _y, z) => {
        vegetationZ[cell] = Math.max(vegetationZ[cell]!, z);
      },
      (primitive) => labels[primitive] === Label.vegetation,
    );
  const edge = edgeOf(raster, raster.occupied);
  const surrounds = edge.filter((cell) => !Number.isNaN(landZ[cell])).length > 0.6 * edge.length;
  const seenZ = landZ.map((z, cell) => (Number.isNaN(z) ? (spanned[cell] ? Infinity : bottom.z[cell]!) : z));
  return {
    ground: {
      cornerM,
      cellM,
      columns,
      rows,
      cover,
      seenZ,
      floorZ,
      vegetationZ,
      drawn: isDrawn(land, labels, designed),
      surrounds,
    },
    labels,
    fill: fillOf(land, filledZ, labels, spanned, cover),
  };
}
