// Whether the aircraft has a position at a place at any time of day, and how much margin its error there takes beyond
// `inspection.marginM`, which is for an open sky.

import { addScaled, type Box, boxSize, clamp, distance, growBox, norm, type Vec3 } from "../math/frames.ts";
import type { Scene } from "../scene/scene.ts";
import { DEFAULT_DRIFT_PCT, fliesBy, usesSatellites } from "../schema/scenario/positioning.ts";
import { driftSigmaM, OPEN_LEVEL_DOP, OPEN_VERTICAL_DOP, RANGE_SIGMA_M } from "./receiver.ts";
import { observerOf, Sky, type SkyDay, type SkySettings } from "./sky.ts";

export interface PositioningMap {
  /** The distance over which its answers change. */
  readonly stepM: number;
  /** Infinite where there is no position. One that is only `passing` may come a little nearer to such a place. */
  extraMarginM(pointM: Vec3, passing?: boolean): number;
  /** The same for a take-off, which is too near a surface for the grid, and needs satellites if the flight uses any. */
  takeOffMarginM(pointM: Vec3): number;
}

/** A margin is this many standard deviations, since a campaign of flights meets the tail of the error. */
const MARGIN_SIGMAS = 4;
/**
 * With a larger error RTK floats on few satellites for much of the day, and one more hidden ends the position. The
 * losses in flights of bridge.obj and crane.stl lay nearly all beyond this, although each of the day's moments passed.
 */
const MOST_CORRECTED_SIGMA_M = 0.2;
const STRAY_STEPS = 3;
/** So large an error is rare, and need not find a position at every hour. */
const STRAYED_SHADE_SHARE = 0.1;
/** Plain GNSS keeps far off, but its error changes over a shorter way than that. */
const MOST_SINGLE_SPACING_M = 2;
/**
 * What a plan allows for on vision or SLAM: the way of one sortie, as so many times across the model and at most so
 * far, and the distance from the last satellite fix. The twin's flights show whether that was enough.
 */
const ODOMETRY = { crossings: 10, mostFlownM: 500, inShadeM: 30 };

const sortieLengthM = ({ boundsM }: Scene): number =>
  Math.min(ODOMETRY.mostFlownM, ODOMETRY.crossings * norm(boxSize(boundsM)));

/** The share of the grid's nodes around a point, by weight, that may have no position. */
const SHADE_ALLOWED = { stopping: 0.1, passing: 0.3 };

const MOST_NODES = 64e6;
/** A node is one byte: unknown, no position, or the root of its margin, so that small margins are kept finely. */
const [UNKNOWN, NO_EXTRA, SHADE] = [0, 1, 255];
const M_PER_CODE2 = 4e-4;
const MARGINS_M = Float64Array.from({ length: SHADE }, (_, code) => M_PER_CODE2 * (code - NO_EXTRA) ** 2);
/** A node between coarser ones that agree this well takes their answer, and casts no ray. */
const AGREEMENT = 4;
const COARSEST_LEVEL = 4;

/** Farther from the model than its height, less than half of the sky's height is hidden. */
function boundsOfShade({ boundsM, groundZ }: Scene, stepM: number): Box {
  const floorZ = Math.min(boundsM.min[2], groundZ ?? boundsM.min[2] - norm(boxSize(boundsM)));
  const { min, max } = growBox(boundsM, 2 * stepM + boundsM.max[2] - floorZ);
  return { min: [min[0], min[1], floorZ - stepM / 2], max: [max[0], max[1], boundsM.max[2] + stepM] };
}

/** The margin that the sky calls for at any point, beyond that of an open one; infinite where there is no position. */
export function satelliteMarginOf(scene: Scene, settings: SkySettings): (pointM: Vec3) => number {
  const { kind, driftPct = DEFAULT_DRIFT_PCT } = settings.positioning;
  const sky = new Sky(scene, settings);
  const openSigmaM = kind === "rtk" ? 0 : RANGE_SIGMA_M.single * OPEN_LEVEL_DOP;
  const driftM = driftSigmaM(driftPct, Math.min(ODOMETRY.inShadeM, norm(boxSize(scene.boundsM))), sortieLengthM(scene));
  const hasOdometry = fliesBy(settings.positioning, "onboard");
  return (pointM) => {
    const { noPositionShare, odometryShare, levelDop, correctedSigmaM } =
      kind === "rtk" || hasOdometry ? sky.dayAt(pointM) : dayWhenStrayed(scene, sky, pointM);
    // The satellites' last error stays with the aircraft when vision or SLAM takes over.
    if (hasOdometry && odometryShare > 0) return MARGIN_SIGMAS * Math.hypot(driftM, openSigmaM);
    if (noPositionShare > 0) return Infinity;
    if (kind === "rtk" && correctedSigmaM > MOST_CORRECTED_SIGMA_M) return Infinity;
    if (kind === "rtk") return MARGIN_SIGMAS * Math.max(0, correctedSigmaM - RANGE_SIGMA_M.fixed * OPEN_VERTICAL_DOP);
    // Without corrections the height comes from the barometer, which the sky does not change.
    return MARGIN_SIGMAS * Math.max(0, RANGE_SIGMA_M.single * levelDop - openSigmaM);
  };
}

/**
 * On plain GNSS an error toward a wall hides more of the sky, and so grows. The day that counts is that of the place at
 * which a large error would come to rest.
 */
function dayWhenStrayed(scene: Scene, sky: Sky, pointM: Vec3): SkyDay {
  let day = sky.dayAt(pointM);
  const toward = day.noPositionShare === 0 && sky.towardShade(pointM);
  if (!toward) return day;
  const mostM = 0.8 * (scene.firstHit(pointM, toward, Infinity)?.distanceM ?? Infinity);
  for (let step = 0, strayM = 0; step < STRAY_STEPS; step++) {
    const nextM = Math.min(mostM, MARGIN_SIGMAS * RANGE_SIGMA_M.single * day.levelDop);
    if (nextM < 1.1 * strayM) break;
    strayM = nextM;
    const there = sky.dayAt(addScaled(pointM, toward, strayM));
    if (there.noPositionShare > STRAYED_SHADE_SHARE) return there;
    day = { ...day, levelDop: Math.max(day.levelDop, there.levelDop) };
  }
  return day;
}

/** A grid whose nodes are worked out when first asked for. Each depends on its place alone, so threads share them. */
class SatelliteMap implements PositioningMap {
  readonly stepM: number;
  private readonly exactMarginM: (pointM: Vec3) => number;
  private readonly boundsM: Box;
  private readonly counts: Vec3;
  private readonly codes: Uint8Array;

  constructor(
    private readonly scene: Scene,
    private readonly settings: SkySettings,
    spacingM: number,
  ) {
    this.exactMarginM = satelliteMarginOf(scene, settings);
    this.boundsM = boundsOfShade(scene, spacingM);
    const sizeM = boxSize(this.boundsM);
    this.stepM = Math.max(spacingM, Math.cbrt((sizeM[0] * sizeM[1] * sizeM[2]) / MOST_NODES));
    const block = 2 ** COARSEST_LEVEL;
    this.counts = sizeM.map((sideM) => block * Math.ceil((sideM / this.stepM + 1) / block) + 1) as Vec3;
    const { stations: _, ...positioning } = settings.positioning;
    const key = JSON.stringify([observerOf(settings), positioning, spacingM, scene.groundZ]);
    this.codes = scene.sharedBytes(key, this.counts[0] * this.counts[1] * this.counts[2]);
  }

  extraMarginM(pointM: Vec3, passing = false): number {
    const { min, max } = this.boundsM;
    const x = (clamp(pointM[0], min[0], max[0]) - min[0]) / this.stepM;
    const y = (clamp(pointM[1], min[1], max[1]) - min[1]) / this.stepM;
    const z = (clamp(pointM[2], min[2], max[2]) - min[2]) / this.stepM;
    const i = x | 0;
    const j = y | 0;
    const k = z | 0;
    let sumM = 0;
    let shade = 0;
    for (let corner = 0; corner < 8; corner++) {
      const code = this.codeAt(i + (corner & 1), j + ((corner >> 1) & 1), k + (corner >> 2));
      if (code === NO_EXTRA) continue;
      const weight =
        (corner & 1 ? x - i : 1 + i - x) * (corner & 2 ? y - j : 1 + j - y) * (corner & 4 ? z - k : 1 + k - z);
      if (code === SHADE) shade += weight;
      else sumM += weight * MARGINS_M[code]!;
    }
    return shade > (passing ? SHADE_ALLOWED.passing : SHADE_ALLOWED.stopping) ? Infinity : sumM / (1 - shade);
  }

  takeOffMarginM(pointM: Vec3): number {
    const { scene, settings } = this;
    const isShaded =
      fliesBy(settings.positioning, "onboard") && new Sky(scene, settings).dayAt(pointM).noPositionShare > 0;
    return isShaded ? Infinity : this.exactMarginM(pointM);
  }

  private codeAt(i: number, j: number, k: number): number {
    const node = i + this.counts[0] * (j + this.counts[1] * k);
    const known = this.codes[node]!;
    if (known !== UNKNOWN) return known;
    const code = this.workOut(i, j, k);
    this.codes[node] = code;
    return code;
  }

  private workOut(i: number, j: number, k: number): number {
    const { stepM, scene } = this;
    const { min } = this.boundsM;
    // From under a flat ground, rays would pass beneath the walls that stand on it.
    const z = Math.max(min[2] + k * stepM, (scene.groundZ ?? -Infinity) + 0.05);
    const pointM: Vec3 = [min[0] + i * stepM, min[1] + j * stepM, z];
    const inherited = this.inherit(i, j, k, pointM);
    if (inherited !== UNKNOWN) return inherited;
    return Math.min(SHADE, NO_EXTRA + Math.ceil(Math.sqrt(this.exactMarginM(pointM) / M_PER_CODE2)));
  }

  /** The sky changes over about the distance to the nearest surface, and a flight keeps a step from every surface. */
  private inherit(i: number, j: number, k: number, pointM: Vec3): number {
    const bits = i | j | k | (2 ** COARSEST_LEVEL);
    const span = bits & -bits;
    if (span === 2 ** COARSEST_LEVEL) return UNKNOWN;
    if (span > 1 && this.scene.surfaceDistanceM(pointM, span * this.stepM) < span * this.stepM) return UNKNOWN;
    let [least, most] = [SHADE, NO_EXTRA];
    for (let x = i - (i & span); x <= i + (i & span); x += 2 * span) {
      for (let y = j - (j & span); y <= j + (j & span); y += 2 * span) {
        for (let z = k - (k & span); z <= k + (k & span); z += 2 * span) {
          const code = this.codeAt(x, y, z);
          least = Math.min(least, code);
          most = Math.max(most, code);
          if (most - least > AGREEMENT) return UNKNOWN;
        }
      }
    }
    return most;
  }
}

function odometryMap(
  { home, positioning: { driftPct = DEFAULT_DRIFT_PCT } }: SkySettings,
  flownM: number,
  stepM: number,
): PositioningMap {
  const marginM = (pointM: Vec3): number => MARGIN_SIGMAS * driftSigmaM(driftPct, distance(pointM, home), flownM);
  return { stepM, extraMarginM: marginM, takeOffMarginM: marginM };
}

/** Undefined where the error is the same everywhere. `keepM` is what a flight keeps from every surface. */
export function positioningMapOf(scene: Scene, settings: SkySettings, keepM: number): PositioningMap | undefined {
  const spacingM = settings.positioning.kind === "gnss" ? clamp(MOST_SINGLE_SPACING_M, keepM / 2, keepM) : keepM;
  if (usesSatellites(settings.positioning)) return new SatelliteMap(scene, settings, spacingM);
  return settings.positioning.kind === "onboard" ? odometryMap(settings, sortieLengthM(scene), keepM) : undefined;
}
