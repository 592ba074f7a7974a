// Which satellites a place sees past the structure: at one moment, and over a whole day.

import { add, axesOf, norm, normalise, RAD_PER_DEG, type Vec3 } from "../math/frames.ts";
import { geoFrameOf } from "../scene/geo/geo-frame.ts";
import type { Scene } from "../scene/scene.ts";
import { CONSTELLATIONS, type Constellation } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { DAY_S, MASK_DEG, type Observer, type Satellite, satellitesAt } from "./constellation.ts";
import { Dilution, levelVariance } from "./dilution.ts";
import { beatsOdometry, canFix, givesPosition, RANGE_SIGMA_M } from "./receiver.ts";

export type SkySettings = Pick<Scenario, "home" | "origin" | "positioning"> & {
  scene: Pick<Scenario["scene"], "georeference">;
};

/** For a scene with no place on the Earth: middle latitudes, with +y to the north. */
export const ASSUMED_OBSERVER: Observer = { latDeg: 47.4, lonDeg: 8.55, gridNorthDeg: 0 };

const MOMENTS = 64;
const PATCHES = 112;
/** Where one patch in this many is tried and all are clear, the rest are taken to be; and so where next to none is. */
const FIRST_STRIDE = 4;
/** The mean of this power leans toward the worst hours, which decide how often a margin is broken. */
const POWER = 6;

/** Directions spread evenly over the sky above the mask, from the lowest up. */
const PATCH_DIRECTIONS = Array.from({ length: PATCHES }, (_, patch): Vec3 => {
  const lowest = Math.sin(MASK_DEG * RAD_PER_DEG);
  const [up, angle] = [lowest + ((1 - lowest) * (patch + 0.5)) / PATCHES, 2.39996323 * patch];
  return [Math.sqrt(1 - up * up) * Math.cos(angle), Math.sqrt(1 - up * up) * Math.sin(angle), up];
});

const LOW_DIRECTIONS = Array.from(
  { length: 12 },
  (_, hour) => axesOf({ yawDeg: 30 * hour, pitchDeg: 20, rollDeg: 0 }).forward,
);

/** What a day brings at one place. Shares are of the day. */
export interface SkyDay {
  noPositionShare: number;
  /** In which an aircraft that also has vision or SLAM would fly on that. */
  odometryShare: number;
  /** Along the worst level direction. */
  levelDop: number;
  /** The error with corrections, fixed or float, along the worst of all directions. */
  correctedSigmaM: number;
}

const COVERED_DAY: SkyDay = { noPositionShare: 1, odometryShare: 1, levelDop: 0, correctedSigmaM: 0 };

/** The same for the same settings, so that it can name a cache. */
export function observerOf(settings: SkySettings): Observer {
  const geo = geoFrameOf(settings);
  if (!geo) return ASSUMED_OBSERVER;
  const { latDeg, lonDeg } = geo.toGeo(settings.home);
  const inTenths = (angleDeg: number): number => Math.round(10 * angleDeg) / 10 + 0;
  return { latDeg: inTenths(latDeg), lonDeg: inTenths(lonDeg), gridNorthDeg: inTenths(geo.gridNorthDeg) };
}

const rowsOf = (satellites: readonly Satellite[]): Float64Array =>
  Float64Array.from(satellites.flatMap(({ direction, system }) => [...direction, system]));

function nearestPatch([x, y, z]: Vec3): number {
  let [nearest, closest] = [0, -1];
  for (let patch = 0; patch < PATCHES; patch++) {
    const toward = PATCH_DIRECTIONS[patch]!;
    const closeness = x * toward[0] + y * toward[1] + z * toward[2];
    if (closeness > closest) [nearest, closest] = [patch, closeness];
  }
  return nearest;
}

/** The satellites of all the day's moments, each with the patch of sky that it is in. */
class Almanac {
  private static last: Almanac | undefined;
  readonly rows: Float64Array;
  readonly patches: Uint8Array;
  /** The first row of each moment, and the end of the last. */
  readonly starts = [0];

  static of(observer: Observer, constellations: readonly Constellation[]): Almanac {
    const key = JSON.stringify([observer, constellations]);
    if (Almanac.last?.key !== key) Almanac.last = new Almanac(key, observer, constellations);
    return Almanac.last;
  }

  private constructor(
    readonly key: string,
    observer: Observer,
    constellations: readonly Constellation[],
  ) {
    const satellites: Satellite[] = [];
    for (let moment = 0; moment < MOMENTS; moment++) {
      satellites.push(...satellitesAt(observer, (moment * DAY_S) / MOMENTS, constellations));
      this.starts.push(satellites.length);
    }
    this.rows = rowsOf(satellites);
    this.patches = Uint8Array.from(satellites, ({ direction }) => nearestPatch(direction));
  }
}

export class Sky {
  readonly observer: Observer;
  readonly constellations: readonly Constellation[];
  private readonly corrected: boolean;
  private readonly dilution = new Dilution();
  private readonly clear = new Uint8Array(PATCHES);
  private seen = new Uint8Array();
  private almanac: Almanac | undefined;
  private openDay: SkyDay | undefined;

  constructor(
    private readonly scene: Scene,
    settings: SkySettings,
  ) {
    this.observer = observerOf(settings);
    this.constellations = settings.positioning.constellations ?? CONSTELLATIONS;
    this.corrected = settings.positioning.kind !== "gnss";
  }

  /** A function that solves for any place, with the satellites as they stand at one time. Its result is reused. */
  at(timeS: number): (pointM: Vec3) => Dilution {
    const satellites = satellitesAt(this.observer, timeS, this.constellations);
    const [rows, seen] = [rowsOf(satellites), new Uint8Array(satellites.length)];
    return (pointM) => {
      for (let row = 0; row < seen.length; row++)
        seen[row] = Number(this.scene.isOpenToward(pointM, satellites[row]!.direction));
      return this.dilution.solve(rows, seen);
    };
  }

  dayAt(pointM: Vec3): SkyDay {
    const { clear, scene } = this;
    let open = 0;
    for (let patch = 0; patch < PATCHES; patch += FIRST_STRIDE) {
      open += clear[patch] = Number(scene.isOpenToward(pointM, PATCH_DIRECTIONS[patch]!));
    }
    if (open <= 2) return COVERED_DAY;
    if (open === PATCHES / FIRST_STRIDE) {
      clear.fill(1);
      this.openDay ??= this.dayWithClearPatches();
      return this.openDay;
    }
    for (let patch = 0; patch < PATCHES; patch++) {
      if (patch % FIRST_STRIDE !== 0) clear[patch] = Number(scene.isOpenToward(pointM, PATCH_DIRECTIONS[patch]!));
    }
    return this.dayWithClearPatches();
  }

  /** The level direction in which most of the sky is hidden; none where that is alike all round. */
  towardShade(pointM: Vec3): Vec3 | undefined {
    let sum: Vec3 = [0, 0, 0];
    for (const direction of LOW_DIRECTIONS) {
      if (!this.scene.isOpenToward(pointM, direction)) sum = add(sum, [direction[0], direction[1], 0]);
    }
    return norm(sum) > 0.5 ? normalise(sum) : undefined;
  }

  private dayWithClearPatches(): SkyDay {
    this.almanac ??= Almanac.of(this.observer, this.constellations);
    const { rows, patches, starts } = this.almanac;
    if (this.seen.length < patches.length) this.seen = new Uint8Array(patches.length);
    const { seen, clear, dilution } = this;
    for (let row = 0; row < patches.length; row++) seen[row] = clear[patches[row]!]!;
    const day: SkyDay = { noPositionShare: 0, odometryShare: 0, levelDop: 0, correctedSigmaM: 0 };
    for (let moment = 0; moment < MOMENTS; moment++) {
      dilution.solve(rows, seen, starts[moment], starts[moment + 1]);
      if (!beatsOdometry(dilution, this.corrected)) day.odometryShare += 1 / MOMENTS;
      if (!givesPosition(dilution)) {
        day.noPositionShare += 1 / MOMENTS;
        continue;
      }
      const level = levelVariance(dilution.cofactor);
      day.levelDop += level ** (POWER / 2);
      const rangeM = canFix(dilution) ? RANGE_SIGMA_M.fixed : RANGE_SIGMA_M.float;
      day.correctedSigmaM += (rangeM * rangeM * Math.max(level, dilution.cofactor[2])) ** (POWER / 2);
    }
    day.levelDop = (day.levelDop / MOMENTS) ** (1 / POWER);
    day.correctedSigmaM = (day.correctedSigmaM / MOMENTS) ** (1 / POWER);
    return day;
  }
}
