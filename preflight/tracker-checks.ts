// A campaign flies on a cheap model of the LiDAR tracker, which is more hopeful than the tracker itself. So that is tried
// as well, on packets: in a short hop at each station, and in one flight of the whole mission.
import type { Check } from "../core/schema/check.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { stationOf } from "../core/schema/scenario/positioning.ts";
import { check } from "../core/verdict/checks.ts";
import { place, sentence } from "../core/base/wording.ts";
import { failsafesOf } from "./trial.ts";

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

/** In words, each collision and failsafe of a flight, and its early end. */
export const mishapsOf = (flight: Flight): string[] => [
  ...flight.collisions.map(({ positionM }) => `the aircraft collided near ${place(positionM)}`),
  ...failsafesOf(flight).map(({ reason }) => `a failsafe acted: ${reason}`),
  ...(flight.completed ? [] : [`the flight ended early: ${flight.endReason}`]),
];

export function trackerFlightCheck(mishaps: readonly string[]): Check {
  return check({
    name: "tracker flight",
    value: mishaps.length,
    bound: "at most",
    limit: 0,
    unit: "",
    finding: () =>
      sentence(
        `On the tracker itself, ${mishaps[0] ?? "the mission was flown to its end with no failsafe or collision"}`,
      ),
    remedy: 'See where with "onceover fly". Move the station or add one under positioning.stations, and plan again.',
  });
}

/** Flights on the tracker's model would then show nothing. */
export const trackerFails = ({ checks }: { checks: readonly Check[] }): boolean =>
  checks.some(({ name, passed }) => name === "tracker fit" && !passed);
