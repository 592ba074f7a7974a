// Shares the surface out among the LiDAR stations: the scenario's own, and more where those leave too much.
import { InputError } from "../../core/base/errors.ts";
import { Access, type AccessMap } from "../../core/coverage/access.ts";
import { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { searchTrackedAccess } from "../../core/coverage/tracked.ts";
import { distance } from "../../core/math/frames.ts";
import { createRandom, deriveSeed } from "../../core/math/random.ts";
import { outlineOf, workingRangeM } from "../../core/positioning/outline.ts";
import { samplePositionM, samplesWhere } from "../../core/scene/samples.ts";
import {
  DEFAULT_MAX_STATIONS,
  type Positioning,
  type Station,
  stationsOf,
} from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { type PlanningSurface, partOf } from "../surface.ts";
import { HIGHEST_GOAL_PCT, UNTRACKED_ALLOWANCE, WORTH_A_STATION } from "../tuning.ts";
import { probesOf } from "./probes.ts";
import { proposeStations } from "./propose.ts";

/** A surface, and the space from which it is to be photographed. */
interface Share {
  space: FreeSpace;
  surface: PlanningSurface;
}

export interface Sharing {
  shares: Share[];
  /** The goal for each share, so that all together meet the scenario's. */
  goalPct: number;
  warnings: string[];
}

interface StationAccess extends AccessMap {
  station: Station;
  space: FreeSpace;
}

const allows = ({ access }: StationAccess, sample: number): boolean => access[sample] === Access.inspectable;

const untrackedIn = ({ samples }: PlanningSurface, stations: readonly StationAccess[]): Int32Array =>
  samplesWhere(samples, (sample) => !stations.some((each) => allows(each, sample)));

function describe({ positionM, yawDeg, tiltDeg, home }: Station): string {
  const homeText = home ? `, home: [${home.join(", ")}]` : "";
  return `{ positionM: [${positionM.join(", ")}], yawDeg: ${yawDeg}, tiltDeg: ${tiltDeg}${homeText} }`;
}

/** The stations that the planner added, each as a scenario would state it. */
export function proposalsIn(planned: Positioning, given: Positioning): string[] {
  return stationsOf(planned)
    .map((station, index) => `The planner proposes LiDAR station ${index}: ${describe(station)}.`)
    .slice(stationsOf(given).length);
}

function remedy({ vehicle }: Scenario): string {
  return (
    `A sensor sees ±15° about its plane, and follows this aircraft as far as ${workingRangeM(outlineOf(vehicle)).toFixed(1)} m. ` +
    "Raise vehicle.poleHeightM or positioning.maxStations, give stations at other heights, or use rtk."
  );
}

/** Each sample goes to the nearest station that allows it, where the track is best. */
function shareAmong(surface: PlanningSurface, stations: readonly StationAccess[]): Share[] {
  const owners = Int8Array.from({ length: surface.samples.count }, (_, sample) => {
    const pointM = samplePositionM(surface.samples, sample);
    const rangesM = stations.map((each) =>
      allows(each, sample) ? distance(pointM, each.station.positionM) : Infinity,
    );
    return rangesM.findIndex((rangeM) => rangeM < Infinity && rangeM === Math.min(...rangesM));
  });
  return stations.map(({ space, seenFromM }, index) => ({
    space,
    surface: partOf({ ...surface, seenFromM }, (sample) => owners[sample] === index),
  }));
}

/** `space` is the one that no station limits. Without LiDAR positioning it is the only share's. */
export function shareOut(surface: PlanningSurface, space: FreeSpace, scenario: Scenario, seed: number): Sharing {
  const { positioning, inspection } = scenario;
  if (positioning.kind !== "lidar") return { shares: [{ space, surface }], goalPct: inspection.goalPct, warnings: [] };
  const { count } = surface.samples;
  const accessFrom = (station: Station): StationAccess => {
    const tracked = FreeSpace.of(space.airspace.scene, scenario, station);
    return { station, space: tracked, ...searchTrackedAccess(surface.samples, tracked, scenario) };
  };
  const stations = stationsOf(positioning).map(accessFrom);
  const tolerated = (UNTRACKED_ALLOWANCE * count * (100 - inspection.goalPct)) / 100;
  const most = (positioning.maxStations ?? DEFAULT_MAX_STATIONS) - stations.length;

  let untracked = untrackedIn(surface, stations);
  if (untracked.length > tolerated && most > 0) {
    const random = createRandom(deriveSeed(seed, "stations"));
    const leastShare = (WORTH_A_STATION * count) / untracked.length;
    const probes = probesOf(surface, untracked, space, scenario, random);
    for (const station of proposeStations(probes, space, scenario, { most, leastShare, random })) {
      if (untracked.length <= tolerated) break;
      const each = accessFrom(station);
      const left = untracked.filter((sample) => !allows(each, sample));
      if (untracked.length - left.length < (WORTH_A_STATION * count) / 2) continue;
      stations.push(each);
      untracked = left;
    }
  }
  if (untracked.length === count) {
    throw new InputError(`No LiDAR station sees the aircraft where it can photograph the target. ${remedy(scenario)}`);
  }

  const warnings: string[] = [];
  const untrackedPct = (100 * untracked.length) / count;
  if (untracked.length > tolerated) {
    warnings.push(
      `No LiDAR station allows ${untrackedPct.toFixed(1)} % of the inspectable surface. ${remedy(scenario)}`,
    );
  }
  const neededPct = (100 * inspection.goalPct) / (100 - untrackedPct);
  const goalPct =
    neededPct > 100 ? inspection.goalPct : Math.max(inspection.goalPct, Math.min(neededPct, HIGHEST_GOAL_PCT));
  return { shares: shareAmong(surface, stations), goalPct, warnings };
}
