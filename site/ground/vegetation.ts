// Tells vegetation from structures among what stands on the land, where the file does not. Walls, roofs, beams and pipes
// have normals that lie in one plane, whereas leaves point every way. The thresholds are estimates, tried on real surveys.
import type { Vec3 } from "../../core/math/frames.ts";
import { planeOfCovariance } from "../cloud/plane.ts";
import { Label, type Surfaces } from "./surfaces.ts";

const SMALLEST_VOXEL_M = 0.8;
const VOXEL_SPACINGS = 4;
const LEAST_NORMALS = 8;
/** The spread of a voxel's normals out of their plane, over that along their mean, above which it is rough. */
const ROUGH = 0.06;
/** A crown that photogrammetry has smoothed is not rough, but unlike a structure it is hardly anywhere as even as this. */
const [EVEN, LEAST_EVEN_SHARE] = [0.008, 0.3];
/** Between closer points than this, noise alone makes a wall uneven. */
const EVEN_FROM_SPACING_M = 0.2;
/** A smaller piece of one kind that touches the other kind is taken for that. */
const [LEAST_STRUCTURE_M2, LEAST_VEGETATION_M2] = [15, 4];
/** A smaller or lower piece that stands alone is a bush or litter. */
const [LEAST_LONE_M2, LOWEST_STRUCTURE_M] = [4, 1.5];
/** Something rough that is this tall, and this slender, is a mast or a pylon unless it is green. */
const [MAST_M, MAST_SLENDERNESS] = [12, 3];
const KEY_STEPS = [1, 2 ** 17, 2 ** 34] as const;
const NEIGHBOURS = [-1, 0, 1].flatMap((x) =>
  [-1, 0, 1].flatMap((y) => [-1, 0, 1].map((z) => x + y * KEY_STEPS[1] + z * KEY_STEPS[2])),
);

interface Voxel {
  key: number;
  count: number;
  heightM: number;
  areaM2: number;
  greenM2: number;
  /** Of triangles that were plainly drawn: large ones, and halves of a flat quad. */
  drawnM2: number;
  /** The sums of xx, yy, zz, yz, xz and xy over the normals. */
  moments: number[];
  roughShare: number;
  isVegetation: boolean;
  neighbours: Voxel[];
}

function isDrawn({ triangleCount, areasM2, normals }: Surfaces, primitive: number, voxelM: number): boolean {
  if (primitive >= triangleCount) return false;
  const at = 3 * primitive;
  const isParallel = (other: number) =>
    Math.abs(normals[at]! - normals[other]!) + Math.abs(normals[at + 1]! - normals[other + 1]!) < 1e-4;
  return areasM2[primitive]! > 4 * voxelM ** 2 || isParallel(at - 3) || isParallel(at + 3);
}

function voxelsOf(
  surfaces: Surfaces,
  primitives: readonly number[],
  voxelM: number,
): { voxels: Voxel[]; voxelOf: Voxel[] } {
  const byKey = new Map<number, Voxel>();
  const voxelOf = primitives.map((primitive) => {
    let key = 0;
    for (let axis = 0; axis < 3; axis++)
      key += (Math.floor(surfaces.centre(primitive, axis) / voxelM) + 2 ** 16) * KEY_STEPS[axis]!;
    let voxel = byKey.get(key);
    if (!voxel) {
      voxel = {
        key,
        count: 0,
        heightM: 0,
        areaM2: 0,
        greenM2: 0,
        drawnM2: 0,
        moments: [0, 0, 0, 0, 0, 0],
        roughShare: 0,
        isVegetation: false,
        neighbours: [],
      };
      byKey.set(key, voxel);
    }
    const { normals, areasM2, green, triangleCount } = surfaces;
    // Strays and wires have no area, but belong to what is around them.
    const areaM2 = areasM2[primitive]! + 1e-6;
    for (let axis = 0; axis < 3; axis++) {
      voxel.moments[axis]! += normals[3 * primitive + axis]! ** 2;
      voxel.moments[3 + axis]! +=
        normals[3 * primitive + ((axis + 1) % 3)]! * normals[3 * primitive + ((axis + 2) % 3)]!;
    }
    voxel.count++;
    voxel.areaM2 += areaM2;
    if (primitive >= triangleCount) voxel.greenM2 += areaM2 * green[primitive - triangleCount]!;
    if (isDrawn(surfaces, primitive, voxelM)) voxel.drawnM2 += areaM2;
    return voxel;
  });
  const voxels = [...byKey.values()];
  for (const voxel of voxels) {
    for (const step of NEIGHBOURS) {
      const neighbour = byKey.get(voxel.key + step);
      if (neighbour) voxel.neighbours.push(neighbour);
    }
  }
  return { voxels, voxelOf };
}

const sumOf = (voxels: readonly Voxel[], measure: (voxel: Voxel) => number): number =>
  voxels.reduce((sum, voxel) => sum + measure(voxel), 0);
const shareOf = (voxels: readonly Voxel[], measure: (voxel: Voxel) => number): number =>
  sumOf(voxels, measure) / sumOf(voxels, ({ areaM2 }) => areaM2);

/** A voxel with too few normals to tell, as in the sparse crown of a tree, takes its neighbours' too. */
function roughnessOf(voxel: Voxel): number {
  if (voxel.drawnM2 >= 0.3 * voxel.areaM2) return 0;
  const among = voxel.count < LEAST_NORMALS ? voxel.neighbours : [voxel];
  const sums = voxel.moments.map((_, at) => sumOf(among, ({ moments }) => moments[at]!));
  return planeOfCovariance(sums.slice(0, 3) as Vec3, sums.slice(3) as Vec3).thickness;
}

/** The connected pieces that are vegetation, or those that are not. */
function piecesOf(voxels: readonly Voxel[], isVegetation: boolean): Voxel[][] {
  const waiting = new Set(voxels.filter((voxel) => voxel.isVegetation === isVegetation));
  const pieces: Voxel[][] = [];
  for (const seed of waiting) {
    const piece = [seed];
    waiting.delete(seed);
    for (const voxel of piece)
      for (const neighbour of voxel.neighbours) if (waiting.delete(neighbour)) piece.push(neighbour);
    pieces.push(piece);
  }
  return pieces;
}

function isMast(piece: readonly Voxel[], voxelM: number): boolean {
  const [widthM, depthM, heightM] = KEY_STEPS.map((step) => {
    const places = piece
      .map(({ key }) => Math.floor(key / step) % KEY_STEPS[1])
      .sort((first, second) => first - second);
    return (places.at(-1)! - places[0]!) * voxelM;
  }) as [number, number, number];
  return (
    heightM > Math.max(MAST_M, MAST_SLENDERNESS * Math.min(widthM, depthM)) &&
    shareOf(piece, ({ greenM2 }) => greenM2) < 0.2
  );
}

const touchesOtherKind = (piece: readonly Voxel[]): boolean =>
  piece.some(({ neighbours, isVegetation }) => neighbours.some((each) => each.isVegetation !== isVegetation));

const belongsToStructure = (piece: readonly Voxel[], voxelM: number): boolean =>
  (touchesOtherKind(piece) && sumOf(piece, ({ areaM2 }) => areaM2) < LEAST_VEGETATION_M2) || isMast(piece, voxelM);

/** A smooth piece of a scan that is small, low or green is a bush, a rock or part of a crown. */
function isNoStructure(piece: readonly Voxel[], voxelM: number): boolean {
  if (shareOf(piece, ({ drawnM2 }) => drawnM2) >= 0.3) return false;
  const areaM2 = sumOf(piece, (voxel) => voxel.areaM2);
  const leastM2 = touchesOtherKind(piece)
    ? Math.max(LEAST_STRUCTURE_M2, 8 * voxelM ** 2)
    : Math.max(LEAST_LONE_M2, 2 * voxelM ** 2);
  const isShrub =
    areaM2 < 5 * leastM2 &&
    (shareOf(piece, ({ greenM2 }) => greenM2) > 0.35 || piece.every(({ heightM }) => heightM < LOWEST_STRUCTURE_M));
  const isLumpy =
    voxelM > VOXEL_SPACINGS * EVEN_FROM_SPACING_M &&
    shareOf(piece, (voxel) => voxel.areaM2 * Number(roughnessOf(voxel) < EVEN)) < LEAST_EVEN_SHARE;
  return areaM2 < leastM2 || isShrub || (isLumpy && !isMast(piece, voxelM));
}

/** Labels each of `primitives` as vegetation or structure. `heightOf` is above the land. */
export function labelVegetation(
  surfaces: Surfaces,
  primitives: readonly number[],
  heightOf: (primitive: number) => number,
  labels: Uint8Array,
): void {
  const voxelM = Math.max(SMALLEST_VOXEL_M, VOXEL_SPACINGS * surfaces.spacingM);
  const { voxels, voxelOf } = voxelsOf(surfaces, primitives, voxelM);
  for (const voxel of voxels) voxel.roughShare = Number(roughnessOf(voxel) > ROUGH);
  const roughAround = ({ neighbours }: Voxel): number =>
    shareOf(neighbours, ({ areaM2, roughShare }) => areaM2 * roughShare);
  for (const [index, share] of voxels.map(roughAround).entries()) voxels[index]!.roughShare = share;
  for (const voxel of voxels) {
    voxel.isVegetation =
      roughAround(voxel) >
      0.45 -
        0.5 *
          Math.min(
            0.6,
            shareOf(voxel.neighbours, ({ greenM2 }) => greenM2),
          );
  }
  for (const [index, primitive] of primitives.entries())
    voxelOf[index]!.heightM = Math.max(voxelOf[index]!.heightM, heightOf(primitive));
  for (const isVegetation of [true, false]) {
    for (const piece of piecesOf(voxels, isVegetation)) {
      if (!(isVegetation ? belongsToStructure : isNoStructure)(piece, voxelM)) continue;
      for (const voxel of piece) voxel.isVegetation = !isVegetation;
    }
  }
  for (const [index, primitive] of primitives.entries())
    labels[primitive] = voxelOf[index]!.isVegetation ? Label.vegetation : Label.structure;
}
