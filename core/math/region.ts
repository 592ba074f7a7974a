// A region is a box, or an upright prism over an outline. Targets, keep-outs and the fence are all regions.
import { type Box, boxContains, depthInM, growBox, lerp, subtract, type Vec3 } from "./frames.ts";
import {
  crossingShares,
  depthInPolygonM,
  distanceToEdgesM,
  mapPolygon,
  nearestOnEdges,
  type Polygon,
  type Xy,
} from "./polygon.ts";

/** With an outline, `min` and `max` bound it and give its heights. */
export interface Region extends Box, Partial<Polygon> {
  /** How far `growRegion` has moved the outline's walls outward. */
  grownM?: number;
}

export const hasOutline = (region: Region): region is Region & Polygon => region.outline !== undefined;

/** The region seen from above; a box's four corners run clockwise. */
export function polygonOf(region: Region): Polygon {
  if (hasOutline(region)) return region;
  const { min, max } = region;
  const corner = ([x]: Vec3, [, y]: Vec3): Xy => [x, y];
  return { outline: [corner(min, min), corner(min, max), corner(max, max), corner(max, min)] };
}

/** Moves every face outward, or inward if negative. An outline's corners become round. */
export function growRegion(region: Region, byM: number): Region {
  const box = growBox(region, byM);
  return hasOutline(region) ? { ...region, ...box, grownM: (region.grownM ?? 0) + byM } : box;
}

/** The same region, measured from another origin. */
export function regionAround(region: Region, originM: Vec3): Region {
  const box = { min: subtract(region.min, originM), max: subtract(region.max, originM) };
  if (!hasOutline(region)) return box;
  return { ...region, ...box, ...mapPolygon(region, ([x, y]) => [x - originM[0], y - originM[1]]) };
}

/** The level distance to the outline, negative outside it. A box has none, and gives infinity. */
export const depthInOutlineM = (region: Region, pointM: Vec3): number =>
  hasOutline(region) ? depthInPolygonM(region, pointM) + (region.grownM ?? 0) : Infinity;

export const regionContains = (region: Region, pointM: Vec3): boolean =>
  boxContains(region, pointM) && depthInOutlineM(region, pointM) >= 0;

/** The distance to the region's surface, negative outside it. Of a grown outline it may be too small, never too large. */
export function depthInRegionM(region: Region, pointM: Vec3): number {
  if (!hasOutline(region)) return depthInM(region, pointM);
  const levelM = depthInOutlineM(region, pointM);
  const uprightM = Math.min(pointM[2] - region.min[2], region.max[2] - pointM[2]);
  return levelM < 0 && uprightM < 0 ? -Math.hypot(levelM, uprightM) : Math.min(levelM, uprightM);
}

/** The shares of a leg between which it is in a box (the slab test). The first is the greater if it misses. */
function sharesInBox({ min, max }: Box, fromM: Vec3, toM: Vec3): [enter: number, leave: number] {
  let [enter, leave] = [0, 1];
  for (let axis = 0; axis < 3; axis++) {
    const stepM = toM[axis]! - fromM[axis]! || 1e-12;
    const [low, high] = [(min[axis]! - fromM[axis]!) / stepM, (max[axis]! - fromM[axis]!) / stepM];
    enter = Math.max(enter, Math.min(low, high));
    leave = Math.min(leave, Math.max(low, high));
  }
  return [enter, leave];
}

/** Whether any point of a straight leg is in the region. An outline that was shrunk counts at its full size. */
export function legTouchesRegion(region: Region, fromM: Vec3, toM: Vec3): boolean {
  const [enter, leave] = sharesInBox(region, fromM, toM);
  if (!(enter <= leave) || !hasOutline(region)) return enter <= leave;
  const [enterM, leaveM] = [lerp(fromM, toM, enter), lerp(fromM, toM, leave)];
  return (
    depthInPolygonM(region, enterM) >= 0 || distanceToEdgesM(region, enterM, leaveM) <= Math.max(0, region.grownM ?? 0)
  );
}

/** Whether all of a leg is inside the outline, at whatever height. An outline that was grown counts at its own size. */
export function legStaysInOutline(region: Region, fromM: Vec3, toM: Vec3): boolean {
  if (!hasOutline(region)) return true;
  return (
    depthInPolygonM(region, fromM) > 0 && distanceToEdgesM(region, fromM, toM) > Math.max(0, -(region.grownM ?? 0))
  );
}

/**
 * The middle of each piece into which outlined regions cut a leg; none if they do not cut it. A piece lies wholly inside
 * or outside each, so these points show what the leg's ends miss, such as a short cut across a notch in the fence.
 */
export function middlesOfPiecesM(regions: readonly Region[], fromM: Vec3, toM: Vec3): Vec3[] {
  const cuts = regions
    .filter(hasOutline)
    .flatMap((region) => {
      const [enter, leave] = sharesInBox(region, fromM, toM);
      return enter <= leave ? [enter, leave, ...crossingShares(region, fromM, toM)] : [];
    })
    .filter((share) => share > 0 && share < 1)
    .sort((a, b) => a - b);
  return cuts.length === 0 ? [] : [...cuts, 1].map((share, at) => lerp(fromM, toM, ((cuts[at - 1] ?? 0) + share) / 2));
}

/** A point near `pointM` that is `depthM` inside the outline. In a sharp corner it may fall short. */
export function movedIntoOutline(region: Region, pointM: Vec3, depthM: number): Vec3 {
  if (!hasOutline(region)) return pointM;
  const wantedM = depthM - (region.grownM ?? 0);
  let [x, y] = pointM;
  for (let wall = 0; wall < 3; wall++) {
    const isM = depthInPolygonM(region, [x, y]);
    if (isM >= wantedM - 1e-6 || isM === 0) break;
    const [edgeX, edgeY] = nearestOnEdges(region, [x, y]);
    [x, y] = [edgeX + ((x - edgeX) * wantedM) / isM, edgeY + ((y - edgeY) * wantedM) / isM];
  }
  return [x, y, pointM[2]];
}
