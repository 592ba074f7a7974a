// The height of the ground under an outline, from which a `heightM` counts.
import { boundsOfRing, depthInPolygonM, type Polygon, type Xy } from "../../core/math/polygon.ts";
import { FILL } from "../../core/scene/geometry.ts";
import type { Scene } from "../../core/scene/scene.ts";

export interface GroundUnder {
  lowZ: number;
  highZ: number;
  /** The model says that this is land. Otherwise the highest may be a roof with no floor under it. */
  isLand: boolean;
}

const GRID = 32;
const MOST_LAYERS = 60;

/** The corners, and a grid over the part of the polygon that the model lies under. */
function placesIn(polygon: Polygon, { boundsM }: Scene): Xy[] {
  const { min, max } = boundsOfRing(polygon.outline, 0, 0);
  const along = (axis: number, step: number): number => {
    const [low, high] = [Math.max(min[axis]!, boundsM.min[axis]!), Math.min(max[axis]!, boundsM.max[axis]!)];
    return low + ((high - low) * (step + 0.5)) / GRID;
  };
  const grid = Array.from(
    { length: GRID * GRID },
    (_, at): Xy => [along(0, at % GRID), along(1, Math.floor(at / GRID))],
  );
  return [...polygon.outline, ...grid.filter((place) => depthInPolygonM(polygon, place) >= 0)];
}

/** Looking down: the first land, or else the last surface. */
function groundAt(model: Scene, [x, y]: Xy): { z: number; isLand: boolean } | undefined {
  const { objects, objectOf } = model.geometry;
  let lowest: { z: number; isLand: boolean } | undefined;
  for (let layer = 0, z = model.boundsM.max[2] + 1; layer < MOST_LAYERS && !lowest?.isLand; layer++, z -= 0.01) {
    const hit = model.firstHit([x, y, z], [0, 0, -1], Infinity);
    if (!hit) break;
    z -= hit.distanceM;
    const { name, surfaceClass } = objects[objectOf[hit.primitive]!]!;
    if (name !== FILL.name) lowest = { z, isLand: surfaceClass === "land" };
  }
  return lowest;
}

/** `flatZ` holds where the model has nothing. */
export function groundUnder(polygon: Polygon, scene: Scene | undefined, flatZ: number): GroundUnder {
  if (!scene) return { lowZ: flatZ, highZ: flatZ, isLand: false };
  const model = scene.withGround(null);
  const found = placesIn(polygon, model).map((place) => groundAt(model, place) ?? { z: flatZ, isLand: false });
  const land = found.filter(({ isLand }) => isLand);
  const heights = (land.length > 0 ? land : found).map(({ z }) => Math.max(z, flatZ));
  return { lowZ: Math.min(...heights), highZ: Math.max(...heights), isLand: land.length > 0 };
}
