// Where the navigation satellites stand in the sky. Circular Walker orbits need no download, and show a few satellites
// fewer than the real ones do.
import { dot, normalise, RAD_PER_DEG, scale, subtract, type Vec3 } from "../math/frames.ts";
import { EARTH_RADIUS_M } from "../scene/geo/geo-frame.ts";
import { CONSTELLATIONS, type Constellation } from "../schema/scenario/positioning.ts";

export const DAY_S = 86_400;
/** A receiver ignores what is lower than this. */
export const MASK_DEG = 15;

const EARTH = { gravityM3PerS2: 3.986004418e14, spinRadPerS: 7.292115e-5 };
const SATELLITES_EACH = 24;

/** The nominal orbits. The two starting angles are arbitrary, and only keep the constellations out of step. */
const ORBITS: Record<Constellation, { planes: number; tiltDeg: number; radiusM: number; startRad: [number, number] }> =
  {
    gps: { planes: 6, tiltDeg: 55, radiusM: 26_560e3, startRad: [0, 0] },
    galileo: { planes: 3, tiltDeg: 56, radiusM: 29_600e3, startRad: [0.3, 0.5] },
    glonass: { planes: 3, tiltDeg: 64.8, radiusM: 25_510e3, startRad: [0.6, 1.2] },
    beidou: { planes: 3, tiltDeg: 55, radiusM: 27_906e3, startRad: [0.9, 1.9] },
  };

export interface Observer {
  latDeg: number;
  lonDeg: number;
  /** The true bearing of the scene's y axis. */
  gridNorthDeg: number;
}

export interface Satellite {
  /** A unit vector in the scene frame. */
  direction: Vec3;
  /** Its index in `CONSTELLATIONS`. Each has a clock of its own. */
  system: number;
}

/** The direction to an Earth-fixed point, or undefined where that is under the mask. */
function directionTo(earthFixedM: Vec3, { latDeg, lonDeg, gridNorthDeg }: Observer): Vec3 | undefined {
  const [lat, lon, turn] = [latDeg * RAD_PER_DEG, lonDeg * RAD_PER_DEG, gridNorthDeg * RAD_PER_DEG];
  const zenith: Vec3 = [Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat)];
  const toward = normalise(subtract(earthFixedM, scale(zenith, EARTH_RADIUS_M)));
  const up = dot(toward, zenith);
  if (up < Math.sin(MASK_DEG * RAD_PER_DEG)) return undefined;
  const east = dot(toward, [-Math.sin(lon), Math.cos(lon), 0]);
  const north = dot(toward, [-Math.sin(lat) * Math.cos(lon), -Math.sin(lat) * Math.sin(lon), Math.cos(lat)]);
  return [east * Math.cos(turn) - north * Math.sin(turn), east * Math.sin(turn) + north * Math.cos(turn), up];
}

/** Those above the mask, `timeS` after midnight. */
export function satellitesAt(observer: Observer, timeS: number, used: readonly Constellation[]): Satellite[] {
  const satellites: Satellite[] = [];
  for (const [system, name] of CONSTELLATIONS.entries()) {
    if (!used.includes(name)) continue;
    const { planes, tiltDeg, radiusM, startRad } = ORBITS[name];
    const travelledRad = startRad[0] + timeS * Math.sqrt(EARTH.gravityM3PerS2 / radiusM ** 3);
    const [cosTilt, sinTilt] = [Math.cos(tiltDeg * RAD_PER_DEG), Math.sin(tiltDeg * RAD_PER_DEG)];
    // With Walker's phasing of 1, each satellite is a step ahead of one in the plane before.
    for (let index = 0; index < SATELLITES_EACH; index++) {
      const along = (2 * Math.PI * index) / SATELLITES_EACH + travelledRad;
      const node = (2 * Math.PI * (index % planes)) / planes + startRad[1] - EARTH.spinRadPerS * timeS;
      const [x, y] = [radiusM * Math.cos(along), radiusM * Math.sin(along)];
      const [cos, sin] = [Math.cos(node), Math.sin(node)];
      const direction = directionTo([cos * x - sin * y * cosTilt, sin * x + cos * y * cosTilt, y * sinTilt], observer);
      if (direction) satellites.push({ direction, system });
    }
  }
  return satellites;
}
