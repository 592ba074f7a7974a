// Takes each primitive of a site with land for land, vegetation or structure.
import { TRIANGLE_STRIDE } from "../../core/scene/geometry.ts";
import { cellAt, dilated } from "../../core/scene/ground.ts";
import type { Land } from "./find-land.ts";
import { WALL } from "./raster.ts";
import { Label } from "./surfaces.ts";
import { labelVegetation } from "./vegetation.ts";

/** What stays this near the land is part of it: grass, kerbs and a scan's noise. */
const ROUGHNESS_M = 0.35;
/** Lower vegetation than this hides nothing that an aircraft could hit, and is land too. */
const LOW_VEGETATION_M = 0.8;

/** `filledZ` is the land's height in every cell. */
export function labelSurfaces({ raster }: Land, filledZ: Float32Array): Uint8Array {
  const { surfaces, top } = raster;
  const { triangles, triangleCount } = surfaces;
  // A cell holds its lowest point, so on a slope or at a cliff its land reaches as high as its neighbours'.
  const reachZ = dilated(raster, filledZ, 1);
  const heightM = (x: number, y: number, z: number): number => z - reachZ[cellAt(raster, x, y)]!;
  const heightOf = (primitive: number): number => {
    // A small triangle lies within a cell or two, so its highest corner over any one of them will do.
    if (primitive < triangleCount && surfaces.areasM2[primitive]! < raster.cellM ** 2 / 16) {
      const at = TRIANGLE_STRIDE * primitive;
      const quickM = heightM(
        triangles[at]!,
        triangles[at + 1]!,
        Math.max(triangles[at + 2]!, triangles[at + 5]!, triangles[at + 8]!),
      );
      if (quickM <= ROUGHNESS_M) return quickM;
    }
    let mostM = heightM(surfaces.centre(primitive, 0), surfaces.centre(primitive, 1), surfaces.centre(primitive, 2));
    for (
      let at = TRIANGLE_STRIDE * primitive;
      primitive < triangleCount && at < TRIANGLE_STRIDE * (primitive + 1);
      at += 3
    ) {
      mostM = Math.max(mostM, heightM(triangles[at]!, triangles[at + 1]!, triangles[at + 2]!));
    }
    return mostM;
  };
  const labels = surfaces.stated.slice();
  const [standing, walls]: [number[], number[]] = [[], []];
  for (let primitive = 0; primitive < surfaces.count; primitive++) {
    if (labels[primitive] !== Label.unknown) continue;
    const isLow = heightOf(primitive) <= ROUGHNESS_M;
    labels[primitive] = isLow ? Label.land : Label.structure;
    if (!isLow || surfaces.uprightness(primitive) < WALL) (isLow ? walls : standing).push(primitive);
  }
  labelVegetation(surfaces, standing, heightOf, labels);
  for (let primitive = 0; primitive < surfaces.count; primitive++) {
    if (labels[primitive] === Label.vegetation && heightOf(primitive) < LOW_VEGETATION_M)
      labels[primitive] = Label.land;
  }
  // The foot of a wall and an abutment are no higher than the land beside them, but have structure above them.
  for (const primitive of walls) {
    const cell = cellAt(raster, surfaces.centre(primitive, 0), surfaces.centre(primitive, 1));
    if (labels[top.primitive[cell]!] === Label.structure && top.z[cell]! > surfaces.centre(primitive, 2) + 1)
      labels[primitive] = Label.structure;
  }
  return labels;
}
