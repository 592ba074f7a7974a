// The wind that an aircraft's maker allows. The twin may fly in more, since its drag is an estimate.
import type { Mission } from "../schema/mission.ts";
import { windAtMps } from "../schema/scenario/aircraft.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import type { CheckId } from "./checks.ts";
import type { Measures } from "./measures.ts";

export const ratedWindChecksFor = ({ vehicle }: Scenario): CheckId[] =>
  vehicle.maxWindMps === undefined ? [] : ["rated-wind"];

/** The mean wind at the highest waypoint, over that of the forecast. */
function windFactorOf({ scenario: { wind, scene, home }, sorties }: Mission): number {
  const floorZ = scene.groundZ === "none" ? home[2] : Math.min(scene.groundZ, home[2]);
  const topZ = sorties
    .flatMap(({ waypoints }) => waypoints)
    .reduce((top, { positionM }) => Math.max(top, positionM[2]), floorZ);
  return windAtMps({ ...wind, speedMps: 1 }, topZ - floorZ);
}

export const ratedWindMeasures = (mission: Mission, forecastMps: number): Measures => ({
  topWindMps: { value: forecastMps * windFactorOf(mission), detail: `${forecastMps} m/s` },
});

/** The forecast in which the highest waypoint has the wind that the maker allows. */
export const ratedForecastMps = (mission: Mission): number =>
  (mission.scenario.vehicle.maxWindMps ?? Infinity) / windFactorOf(mission);
