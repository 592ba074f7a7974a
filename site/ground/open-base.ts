// A tall mesh with no floor often has a ragged lower rim. On flat ground that leaves a way in that the real thing lacks.
import { columnTriangles } from "../../core/scene/ground.ts";
import type { Raster } from "./raster.ts";

/** A rim this near the lowest point is where the model was cut off: a share of its height, up to so much. */
const [RIM_SHARE, MOST_RIM_M] = [0.06, 6];
/** No aircraft fits under a lower rim than this. */
const LEAST_GAP_M = 0.8;

/** Triangles that carry a hollow model's rim down to its lowest point. There are none where the rim has a door in it. */
export function closeOpenBase(raster: Raster): Float32Array {
  const { bottom, top, occupied, surfaces, around } = raster;
  if (surfaces.discs.length > 0) return new Float32Array();
  const baseZ = raster.lowestZOf(occupied);
  const heightM = occupied.reduce((most, cell) => Math.max(most, top.z[cell]!), -Infinity) - baseZ;
  const rimZ = baseZ + Math.min(MOST_RIM_M, RIM_SHARE * heightM);
  if (rimZ < baseZ + LEAST_GAP_M) return new Float32Array();
  const isHigh = (cell: number): boolean => bottom.z[cell]! > rimZ;
  const inside = raster
    .componentsOf(occupied.filter(isHigh))
    .filter((cells) => cells.every((cell) => around.every((step) => raster.holdsData(cell + step))))
    .flat();
  const topsZ = new Float32Array(raster.size).fill(baseZ);
  for (const cell of inside) {
    for (const step of around)
      if (!isHigh(cell + step) && bottom.z[cell + step]! > baseZ + LEAST_GAP_M)
        topsZ[cell + step] = bottom.z[cell + step]!;
  }
  return columnTriangles(raster, topsZ, () => false);
}
