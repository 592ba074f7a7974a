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
  fliesBy,
  maxStationsOf,
  type Positioning,
  type Station,
  stationsOf,
  tracksShade,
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

/** The scenario's stations and as many more as pay, with the samples that none allows. `space` has no limit of its own. */
function chooseStations(
  surface: PlanningSurface,
  space: FreeSpace,
  scenario: Scenario,
  { tolerated, seed }: { tolerated: number; seed: number },
): { stations: StationAccess[]; untracked: Int32Array } {
  const { count } = surface.samples;
  const accessFrom = (station: Station): StationAccess => {
    const tracked = FreeSpace.of(space.airspace.scene, scenario, station);
    return { station, space: tracked, ...searchTrackedAccess(surface.samples, tracked, scenario) };
  };
  const stations = stationsOf(scenario.positioning).map(accessFrom);
  const most = maxStationsOf(scenario.positioning) - stations.length;
  let untracked = untrackedIn(surface, stations);
  if (untracked.length <= tolerated || most <= 0) return { stations, untracked };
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
  return { stations, untracked };
}

/** The sorties on satellites come first, so that the autopilot's source of position is changed only once. */
function shareWithSatellites(
  surface: PlanningSurface,
  space: FreeSpace,
  scenario: Scenario,
  search: { tolerated: number; seed: number },
): Sharing {
  const [lit, shaded] = [0, 1].map((flag) => partOf(surface, (sample) => surface.shaded[sample] === flag)) as [
    PlanningSurface,
    PlanningSurface,
  ];
  const sharing = { shares: [{ space, surface: lit }], goalPct: scenario.inspection.goalPct, warnings: [] };
  if (shaded.samples.count === 0) return sharing;
  const { stations } = chooseStations(shaded, FreeSpace.anywhere(space.airspace.scene, scenario), scenario, search);
  return { ...sharing, shares: [...sharing.shares, ...shareAmong(shaded, stations)] };
}

/** `space` is the one that no station limits. Without a LiDAR it is the only share's. */
export function shareOut(surface: PlanningSurface, space: FreeSpace, scenario: Scenario, seed: number): Sharing {
  const { positioning, inspection } = scenario;
  if (!fliesBy(positioning, "lidar"))
    return { shares: [{ space, surface }], goalPct: inspection.goalPct, warnings: [] };
  const { count } = surface.samples;
  const tolerated = (UNTRACKED_ALLOWANCE * count * (100 - inspection.goalPct)) / 100;
  if (tracksShade(positioning))
    return shareWithSatellites(surface, space, scenario, { tolerated: tolerated / 2, seed });
  const { stations, untracked } = chooseStations(surface, space, scenario, { tolerated, seed });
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
