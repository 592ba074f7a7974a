// Stands a model in Earth-centred coordinates upright, on a local grid with heights above the WGS 84 ellipsoid.
import { type Box, boxCentre, RAD_PER_DEG, type Vec3 } from "../core/math/frames.ts";
import { type Crs, localGrid, type Xy } from "../core/scene/geo/crs.ts";

const EQUATOR_RADIUS_M = 6_378_137;
const SQUARED_ECCENTRICITY = 6.69437999014e-3;
/** From the shore of the Dead Sea to above Everest. */
export const LAND_HEIGHTS_M = { lowest: -500, highest: 9000 };

const primeRadiusM = (latRad: number): number =>
  EQUATOR_RADIUS_M / Math.sqrt(1 - SQUARED_ECCENTRICITY * Math.sin(latRad) ** 2);

/** By fixed-point iteration, which gains two digits a step near the surface. */
function geodeticOf([x, y, z]: Vec3): { lonLatDeg: Xy; heightM: number } {
  const fromAxisM = Math.hypot(x, y);
  let latRad = Math.atan2(z, fromAxisM);
  for (let step = 0; step < 8; step++) {
    latRad = Math.atan2(z + SQUARED_ECCENTRICITY * primeRadiusM(latRad) * Math.sin(latRad), fromAxisM);
  }
  const heightM = fromAxisM * Math.cos(latRad) + z * Math.sin(latRad) - EQUATOR_RADIUS_M ** 2 / primeRadiusM(latRad);
  return { lonLatDeg: [Math.atan2(y, x) / RAD_PER_DEG, latRad / RAD_PER_DEG], heightM };
}

/** A point, and east, north and up there, all in Earth-centred coordinates. */
function tangentFrame([lonDeg, latDeg]: Xy, heightM: number): { originM: Vec3; east: Vec3; north: Vec3; up: Vec3 } {
  const [lonRad, latRad] = [lonDeg * RAD_PER_DEG, latDeg * RAD_PER_DEG];
  const [cosLon, sinLon, cosLat, sinLat] = [Math.cos(lonRad), Math.sin(lonRad), Math.cos(latRad), Math.sin(latRad)];
  const radiusM = primeRadiusM(latRad);
  const fromAxisM = (radiusM + heightM) * cosLat;
  return {
    originM: [fromAxisM * cosLon, fromAxisM * sinLon, (radiusM * (1 - SQUARED_ECCENTRICITY) + heightM) * sinLat],
    east: [-sinLon, cosLon, 0],
    north: [-sinLat * cosLon, -sinLat * sinLon, cosLat],
    up: [cosLat * cosLon, cosLat * sinLon, sinLat],
  };
}

export function liesOnEarth(pointM: Vec3): boolean {
  const { heightM } = geodeticOf(pointM);
  return heightM > LAND_HEIGHTS_M.lowest && heightM < LAND_HEIGHTS_M.highest;
}

/**
 * A northing can be as long as the Earth's radius, so a point with a coordinate that could be a height may be on a map,
 * with z up or y up. As Earth-centred, the second kind would lie in the ocean or near a pole.
 */
export function mayBeOnMap([x, y, z]: Vec3): boolean {
  const isHeight = (value: number): boolean => value > LAND_HEIGHTS_M.lowest && value < LAND_HEIGHTS_M.highest;
  return isHeight(z) || (isHeight(y) && x > 0 && (z < 0 || x < 1e6));
}

/** From metres east, north and up of a point of the ellipsoid to Earth-centred coordinates, in place. */
export function leaveTangentPlane(positions: Float64Array, tangentAtDeg: Xy): void {
  const { originM, east, north, up } = tangentFrame(tangentAtDeg, 0);
  for (let at = 0; at < positions.length; at += 3) {
    const eastM = positions[at]!;
    const northM = positions[at + 1]!;
    const upM = positions[at + 2]!;
    for (let axis = 0; axis < 3; axis++) {
      positions[at + axis] = originM[axis]! + eastM * east[axis]! + northM * north[axis]! + upM * up[axis]!;
    }
  }
}

/**
 * Works in place, and returns the grid. The Earth's curve is taken out to the second order, which is right to a
 * millimetre within 5 km of the middle.
 */
export function standUpright(positions: Float64Array, boundsM: Box, crs: Crs): Crs {
  const middle = geodeticOf(boxCentre(boundsM));
  const lonLatDeg = middle.lonLatDeg.map((degrees) => Number(degrees.toFixed(5))) as Xy;
  const heightM = Math.round(middle.heightM);
  const { originM, east, north, up } = tangentFrame(lonLatDeg, heightM);
  const primeM = primeRadiusM(lonLatDeg[1] * RAD_PER_DEG);
  const eastRadiusM = primeM + heightM;
  const northRadiusM = ((1 - SQUARED_ECCENTRICITY) * primeM ** 3) / EQUATOR_RADIUS_M ** 2 + heightM;
  for (let at = 0; at < positions.length; at += 3) {
    const x = positions[at]! - originM[0];
    const y = positions[at + 1]! - originM[1];
    const z = positions[at + 2]! - originM[2];
    const eastM = x * east[0] + y * east[1];
    const northM = x * north[0] + y * north[1] + z * north[2];
    const upM = x * up[0] + y * up[1] + z * up[2];
    positions[at] = eastM * (1 - upM / eastRadiusM);
    positions[at + 1] = northM * (1 - upM / northRadiusM);
    positions[at + 2] = heightM + upM + (eastM * eastM) / (2 * eastRadiusM) + (northM * northM) / (2 * northRadiusM);
  }
  // The grid is true to scale at the model's height, not at the ellipsoid's.
  const definition = localGrid(lonLatDeg, Number((eastRadiusM / primeM).toFixed(9)));
  return { ...crs, name: `${crs.name}, on a local grid`, definition, isEarthCentred: false };
}
