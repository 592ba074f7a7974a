// A campaign flies on a cheap model of the LiDAR tracker, which takes for granted that the sensor finds its place on the
// map. So the real tracker is tried as well, on packets, in a short hop at each station.
import type { Check } from "../../core/files/check.ts";
import type { Mission } from "../../core/files/mission.ts";
import { stationOf } from "../../core/scenario/positioning.ts";
import { check } from "../checks.ts";
import { sentence } from "../wording.ts";

/** For each station in use, a mission of the first leg from its home, out and back. */
export function hopsOf(mission: Mission): Mission[] {
  const { faults: _, ...scenario } = mission.scenario;
  const byStation = new Map(mission.sorties.map((sortie) => [stationOf(scenario.positioning, sortie), sortie]));
  byStation.delete(undefined);
  return [...byStation.values()].map((sortie) => {
    const waypoints = [0, 1, 0].map((index) => ({ ...sortie.waypoints[index]!, shoot: [] }));
    return { ...mission, scenario, sorties: [{ ...sortie, waypoints }] };
  });
}

/** `failures` says in words what went wrong in each hop that failed. */
export function trackerFitCheck(failures: readonly string[]): Check {
  return check({
    name: "tracker fit",
    value: failures.length,
    bound: "at most",
    limit: 0,
    unit: "",
    finding: () =>
      failures[0] ? sentence(failures[0]) : "At every station the tracker found its place and followed a take-off.",
    remedy: "Put the station where it sees home and more of the structure's corners, and plan again.",
  });
}

/** Flights on the tracker's model would then show nothing. */
export const trackerFails = ({ checks }: { checks: readonly Check[] }): boolean =>
  checks.some(({ name, passed }) => name === "tracker fit" && !passed);
