// A CRS turns nearly any numbers into a latitude and longitude. These are the signs of a place that cannot be meant.
import proj4 from "proj4";
import { quote } from "../core/base/decode.ts";
import type { Vec3 } from "../core/math/frames.ts";
import { type Crs, projectionOf, type Xy } from "../core/scene/geo/crs.ts";
import { LAND_HEIGHTS_M } from "./earth-centred.ts";
import { groundPerMapMetre } from "./map-grid.ts";

const NULL_ISLAND_DEG = 0.1;
const NEAR_ZERO_M = 5000;
/** The list of codes has no areas of use, but a map is made to be true to scale in its area, and is not beyond it. */
const MOST_STRETCH = { zone: 0.0065, country: 0.01, continent: 0.1 };
/** How far a UTM zone is in practice used across the equator. */
const ACROSS_EQUATOR_DEG = 5;

interface Projection {
  names?: string[];
  x0?: number;
  y0?: number;
  lat0?: number;
  lat1?: number;
  lat2?: number;
  utmSouth?: boolean;
}

/** `middle` is the model's, on the map: in metres, or in degrees and metres. */
export function placeWarning(crs: Crs, middle: Vec3): string | undefined {
  const [x, y, heightM] = middle;
  const { metresPerUnit = 1 } = crs;
  const [lonDeg, latDeg] = projectionOf(crs.definition).toLonLat([x / metresPerUnit, y / metresPerUnit]);
  const where = `latitude ${latDeg.toFixed(2)}, longitude ${lonDeg.toFixed(2)}`;
  if (Math.hypot(lonDeg, latDeg) < NULL_ISLAND_DEG) {
    return `Its place is ${where}, in the open sea, which is what a place that was never set looks like. Give the right scene.crs, or origin.`;
  }
  const projection = crs.metresPerUnit === undefined ? undefined : (new proj4.Proj(crs.definition) as Projection);
  if (projection && Math.hypot(x, y) < NEAR_ZERO_M && keepsZeroAway(projection)) {
    return (
      `Its coordinates are near (0, 0), so they look local, and ${quote(crs.name)} puts it at ${where}. ` +
      "Put its offset file beside it, or give origin in place of a CRS."
    );
  }
  if (projection && isOutsideArea(crs, projection, [x, y], latDeg)) {
    return `It lies at ${where}, outside the area that ${quote(crs.name)} is made for. Check the CRS, the unit, and that x is the easting.`;
  }
  if (heightM < LAND_HEIGHTS_M.lowest || heightM > LAND_HEIGHTS_M.highest) {
    return `It lies at a height of ${Math.round(heightM)} m, where there is no land. Check the unit of its heights, its up axis and its CRS.`;
  }
  return undefined;
}

/** Most maps put (0, 0) outside their area, so that no coordinate is negative. Others have it on the equator. */
const keepsZeroAway = ({ x0 = 0, y0 = 0, lat0 = 0, names = [] }: Projection): boolean =>
  Math.hypot(x0, y0) > 4 * NEAR_ZERO_M || lat0 === 0 || names.includes("krovak");

function isOutsideArea(
  crs: Crs,
  { names = [], lat1 = 0, lat2 = lat1, utmSouth }: Projection,
  xy: Xy,
  latDeg: number,
): boolean {
  const is = (...kinds: string[]): boolean => kinds.some((kind) => names.includes(kind));
  if (is("utm") && (utmSouth ? latDeg : -latDeg) > ACROSS_EQUATOR_DEG) return true;
  const isWideCone = is("lcc") && Math.abs(lat1 - lat2) > 0.15;
  const isZone = is("utm", "tmerc", "etmerc");
  const isCountry = is("sterea", "somerc", "omerc", "cass", "krovak", "lcc");
  if (isZone && Math.abs(latDeg) > 84) return true;
  if (!isZone && !isCountry && !is("aea", "laea")) return false;
  const most = isZone ? MOST_STRETCH.zone : isCountry && !isWideCone ? MOST_STRETCH.country : MOST_STRETCH.continent;
  return groundPerMapMetre(crs, xy).some((ratio) => Math.abs(ratio - 1) > most);
}
