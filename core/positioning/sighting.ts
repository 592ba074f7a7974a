// What a handful of returns says about where the aircraft is. Its level position is seen directly. Its height is only
// bracketed, by the rings that hit it and by those that pass over and under it.
import type { Vec3 } from "../math/frames.ts";
import { RING_GAP_RAD, ringElevationRad } from "../protocol/vlp16.ts";
import type { Outline } from "./outline.ts";

/** A return from something that is not on the map. */
export interface Echo {
  timeS: number;
  pointM: Vec3;
  ring: number;
  rangeM: number;
  /** Whether the next ring up, or down, went on past it. */
  clearAbove: boolean;
  clearBelow: boolean;
}

/** A sensor's place, and the axis about which it spins. */
interface SensorAxis {
  positionM: Vec3;
  up: Vec3;
}

/** Of the aircraft's centre, were it the aircraft. */
export interface Sighting {
  timeS: number;
  x: number;
  y: number;
  lowZ: number;
  highZ: number;
  rangeM: number;
  /** Nothing holds it up, as a person's shoulders hold up a head. */
  unsupported: boolean;
  /** Its top is slim, and stands free or on a body, as no sliver at the edge of something larger does. */
  showsPole: boolean;
  /** One standard deviation of `x` and of `y`. */
  levelSigmaM: number;
}

/** The echoes of one ring. */
interface Slice {
  centreM: Vec3;
  widthM: number;
  echoes: Echo[];
}

/** A beam that goes this much farther has passed. */
const PASSED_M = 0.3;
/** For noise, and for the aircraft's tilt. */
const SIZE_TOLERANCE_M = 0.08;
const POLE_TOLERANCE_M = 0.025;
/** A tilted ring cuts only one side of the body, so with no pole the centre is uncertain by this share of its radius. */
const OFF_CENTRE_SHARE = 0.45;

/** `otherM` is 0 for no return. */
export const passes = (otherM: number, rangeM: number): boolean => otherM === 0 || otherM > rangeM + PASSED_M;

function sliceOf(echoes: Echo[], sensorM: Vec3): Slice {
  const centreM: Vec3 = [0, 0, 0];
  for (const { pointM } of echoes) for (let axis = 0; axis < 3; axis++) centreM[axis]! += pointM[axis]! / echoes.length;
  const [x, y] = [centreM[0] - sensorM[0], centreM[1] - sensorM[1]];
  const asideM = echoes.map(
    ({ pointM }) => ((pointM[0] - centreM[0]) * y - (pointM[1] - centreM[1]) * x) / Math.hypot(x, y),
  );
  return { centreM, widthM: Math.max(...asideM) - Math.min(...asideM), echoes };
}

/** From the lowest up. */
function slicesOf(echoes: readonly Echo[], sensorM: Vec3): Slice[] {
  const rings = [...new Set(echoes.map(({ ring }) => ring))].sort((a, b) => a - b);
  const onRing = (ring: number) => echoes.filter((echo) => echo.ring === ring);
  return rings.map((ring) => sliceOf(onRing(ring), sensorM));
}

/** How far apart two rings cross an upright pole. */
function ringGapM({ pointM, rangeM, ring }: Echo, { positionM, up }: SensorAxis): number {
  const elevation = ringElevationRad(ring);
  const rise = (up[2] - ((pointM[2] - positionM[2]) / rangeM) * Math.sin(elevation)) / Math.cos(elevation);
  return (rangeM * RING_GAP_RAD) / Math.max(0.1, rise);
}

function fits(slices: Slice[], bodies: Slice[], { bottomM, deckM, topM, bodyRadiusM }: Outline): boolean {
  const aboveLowestM = ({ centreM }: Slice): number => centreM[2] - slices[0]!.centreM[2] - SIZE_TOLERANCE_M;
  return (
    aboveLowestM(slices.at(-1)!) <= topM - bottomM &&
    // A real aircraft's rotors reach out to twice the outline's body.
    bodies.every((body) => aboveLowestM(body) <= deckM - bottomM && body.widthM <= 4 * bodyRadiusM)
  );
}

function heightBracket(slices: Slice[], bodies: Slice[], sensor: SensorAxis, outline: Outline): [number, number] {
  const { bottomM, deckM, topM } = outline;
  const [lowest, highest] = [slices[0]!, slices.at(-1)!];
  const gapM = ringGapM(lowest.echoes[0]!, sensor);
  const lows = [highest.centreM[2] - topM, ...bodies.map(({ centreM }) => centreM[2] - deckM)];
  const highs = [lowest.centreM[2] - bottomM];
  if (highest.echoes.every(({ clearAbove }) => clearAbove)) highs.push(highest.centreM[2] + gapM - topM);
  if (lowest.echoes.every(({ clearBelow }) => clearBelow)) lows.push(lowest.centreM[2] - gapM - bottomM);
  return [Math.max(...lows), Math.min(...highs)];
}

/**
 * A tilted ring that clips a corner of the body gives a narrow slice too, but far off the axis. The pole is above the
 * body, and upright.
 */
function polesAmong(slices: Slice[], bodies: Slice[], { poleRadiusM }: Outline): Slice[] {
  const top = slices.at(-1)!;
  const isInLine = ({ centreM: [x, y] }: Slice): boolean =>
    Math.hypot(x - top.centreM[0], y - top.centreM[1]) <= 2 * poleRadiusM + POLE_TOLERANCE_M;
  return slices.slice(slices.findLastIndex((slice) => bodies.includes(slice)) + 1).filter(isInLine);
}

/** Undefined where a cluster of echoes is not shaped like the aircraft. */
export function sightingOf(echoes: readonly Echo[], sensor: SensorAxis, outline: Outline): Sighting | undefined {
  const slices = slicesOf(echoes, sensor.positionM);
  const bodies = slices.filter(({ widthM }) => widthM > 2 * outline.poleRadiusM + POLE_TOLERANCE_M);
  if (!fits(slices, bodies, outline)) return undefined;
  const [lowZ, highZ] = heightBracket(slices, bodies, sensor, outline);
  // No height agrees with all the rings: the thing is too short.
  if (lowZ > highZ + SIZE_TOLERANCE_M) return undefined;
  // The pole is round, which a real body is not, so it gives the position where it shows.
  const poles = polesAmong(slices, bodies, outline);
  const { centreM } = sliceOf(
    (poles.length > 0 ? poles : bodies).flatMap((slice) => slice.echoes),
    sensor.positionM,
  );
  const [x, y] = [centreM[0] - sensor.positionM[0], centreM[1] - sensor.positionM[1]];
  // The near side of a circle lies on average π/4 of its radius before the centre.
  const behind = ((Math.PI / 4) * (poles.length > 0 ? outline.poleRadiusM : outline.bodyRadiusM)) / Math.hypot(x, y);
  const { timeS, rangeM } = echoes[echoes.length >> 1]!;
  const top = slices.at(-1)!;
  const topIsFree = top.echoes.some(({ clearAbove }) => clearAbove);
  const showsPole = outline.topM > outline.deckM ? poles.includes(top) && (bodies.length > 0 || topIsFree) : topIsFree;
  return {
    timeS,
    x: centreM[0] + behind * x,
    y: centreM[1] + behind * y,
    lowZ: Math.min(lowZ, highZ),
    highZ: Math.max(lowZ, highZ),
    rangeM,
    levelSigmaM: Math.hypot(0.015 + 0.001 * rangeM, showsPole ? 0 : OFF_CENTRE_SHARE * outline.bodyRadiusM),
    unsupported: slices[0]!.echoes.some(({ clearBelow }) => clearBelow),
    showsPole,
  };
}
