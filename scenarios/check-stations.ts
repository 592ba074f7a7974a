// Refuses LiDAR stations with which no flight could start.

import { InputError } from "../core/base/errors.ts";
import { trackedBy } from "../core/coverage/space/airspace.ts";
import { launchFrom, tryLaunch } from "../core/coverage/space/launch.ts";
import { distance } from "../core/math/frames.ts";
import { outlineOf, sureRangeM } from "../core/positioning/outline.ts";
import { type Blindness, StationView } from "../core/positioning/station-view.ts";
import type { Scene } from "../core/scene/scene.ts";
import { fliesBy, type Station, stationsOf } from "../core/schema/scenario/positioning.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";

/** A sensor that sees the aircraft no farther than this sees too little to be of use. */
const LEAST_RANGE_M = 5;
const SENSOR_RADIUS_M = 0.05;

const REMEDIES: Record<Blindness, string> = {
  "too near": "Move the two apart",
  "too far": "Move the two together or raise vehicle.poleHeightM",
  "outside the field of view": "The sensor sees ±15° about its plane: lower it, move it away or change its tilt",
  hidden: "Move one of the two into the open",
};

function faultOf(station: Station, scene: Scene, scenario: Scenario): string | undefined {
  if (scene.clearanceM(station.positionM, SENSOR_RADIUS_M) < SENSOR_RADIUS_M) {
    return "is on or under a surface. Give the position of the sensor itself, on top of its tripod";
  }
  const { home = scenario.home } = station;
  const launch = tryLaunch(scene, trackedBy(scenario, station));
  if (typeof launch === "string") return `has a home that ${launch}`;
  if (station.home && !(launch.onFloor && launchFrom(scene, scenario).onFloor)) {
    return "has a home of its own, to which the aircraft is carried. Put both that and the scenario's home on a floor";
  }
  const blindness = new StationView(scene, station, scenario).launchBlindness(launch);
  return (
    blindness &&
    `cannot see the take-off from home [${home.join(", ")}], ${distance(home, station.positionM).toFixed(1)} m away: ` +
      `it is ${blindness}. ${REMEDIES[blindness]}; or give the station a home of its own`
  );
}

export function checkStations(scene: Scene, scenario: Scenario): void {
  const { positioning, vehicle } = scenario;
  const rangeM = sureRangeM(outlineOf(vehicle));
  if (fliesBy(positioning, "lidar") && rangeM < LEAST_RANGE_M) {
    throw new InputError(
      `vehicle.poleHeightM is ${vehicle.poleHeightM}, so beyond ${rangeM.toFixed(1)} m the aircraft would slip between ` +
        "the LiDAR's rings. Fit a pole and state its height, such as 0.5, or use other positioning.",
    );
  }
  for (const [index, station] of stationsOf(positioning).entries()) {
    const fault = faultOf(station, scene, scenario);
    if (fault) throw new InputError(`positioning.stations[${index}] at [${station.positionM.join(", ")}] ${fault}.`);
  }
}
