// Algorithm 1 of Cao et al.: an octree whose leaves each hold at most N viewpoints.
import { add, type Box, boundsOf, boxCentre, boxSize, growBox } from "../../core/math/frames.ts";
import type { Viewpoint } from "../task.ts";

interface Subspace {
  box: Box;
  viewpoints: Viewpoint[];
}

/** Viewpoints that coincide can never be parted. */
const SMALLEST_M = 1e-3;

function subdivideSpace(box: Box, viewpoints: Viewpoint[], most: number): Subspace[] {
  if (viewpoints.length === 0) return [];
  if (viewpoints.length <= most || boxSize(box)[0] < SMALLEST_M) return [{ box, viewpoints }];
  const centreM = boxCentre(box);
  const octantOf = ({ positionM }: Viewpoint): number =>
    positionM.reduce((octant, value, axis) => octant | (Number(value >= centreM[axis]!) << axis), 0);
  return [0, 1, 2, 3, 4, 5, 6, 7].flatMap((octant) => {
    const cornerM = centreM.map((_, axis) => ((octant >> axis) & 1 ? box.max : box.min)[axis]!);
    const inside = viewpoints.filter((viewpoint) => octantOf(viewpoint) === octant);
    return subdivideSpace(boundsOf([...centreM, ...cornerM]), inside, most);
  });
}

/** The leaves that hold any viewpoint. */
export function subspacesOf(viewpoints: Viewpoint[], most: number): Subspace[] {
  const bounds = boundsOf(viewpoints.flatMap(({ positionM }) => positionM));
  const sideM = Math.max(...boxSize(bounds)) + SMALLEST_M;
  const { min } = growBox(bounds, SMALLEST_M / 2);
  return subdivideSpace({ min, max: add(min, [sideM, sideM, sideM]) }, viewpoints, most);
}
