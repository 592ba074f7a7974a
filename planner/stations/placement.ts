// Where people can put a tripod, and the aircraft for its take-off.
import { trackedBy } from "../../core/coverage/space/airspace.ts";
import type { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { hasRoom, tryLaunch } from "../../core/coverage/space/launch.ts";
import { addScaled, distance, type Vec3 } from "../../core/math/frames.ts";
import type { Random } from "../../core/math/random.ts";
import { regionContains } from "../../core/math/region.ts";
import { StationView } from "../../core/positioning/station-view.ts";
import { GROUND, type Scene } from "../../core/scene/scene.ts";
import type { Station } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";

/** The sensor's height above the floor. */
export const TRIPOD_HEIGHT_M = { least: 0.5, most: 2.5 };
const TRIPOD_ROOM_M = 0.45;
/** The cosine of the steepest floor, about 20°. */
const LEVEL_ENOUGH = 0.94;
/** A floor that differs from home's by more than this step and slope is taken for a roof or a pit. */
const WALKABLE = { stepM: 0.5, slope: 0.1 };
const HOME_TRIES = 150;

const inCentimetres = (pointM: Vec3): Vec3 => pointM.map((value) => Math.round(100 * value) / 100 + 0) as Vec3;

export function around(centreM: Vec3, distanceM: number, random: Random): Vec3 {
  const angle = 2 * Math.PI * random();
  return addScaled(centreM, [Math.cos(angle), Math.sin(angle), 0], distanceM);
}

export class Placement {
  private readonly scene: Scene;

  /** `space` is the one that no station limits. */
  constructor(
    private readonly space: FreeSpace,
    private readonly scenario: Scenario,
  ) {
    this.scene = space.airspace.scene;
  }

  /** The floor under a point that can be walked to from home. With no floor at all, home's level stands for one. */
  floorUnder(pointM: Vec3): Vec3 | undefined {
    const { onFloor, pathM } = this.space.launch;
    const homeM = pathM[0]!;
    if (!onFloor) return [pointM[0], pointM[1], homeM[2]];
    const hit = this.scene.firstHit(pointM, [0, 0, -1], Infinity);
    if (!hit || Math.abs(this.scene.normalOf(hit.primitive)[2]) < LEVEL_ENOUGH) return undefined;
    const floorM = addScaled(pointM, [0, 0, -1], hit.distanceM);
    const walkable = Math.abs(floorM[2] - homeM[2]) < WALKABLE.stepM + WALKABLE.slope * distance(floorM, homeM);
    const keptOut = this.scenario.keepOut.some((region) => regionContains(region, addScaled(floorM, [0, 0, 1], 0.5)));
    return (hit.primitive === GROUND || walkable) && !keptOut ? floorM : undefined;
  }

  /** The sensor's place on a tripod under a point, if there is room for one. */
  tripodUnder(pointM: Vec3, heightM: number): Vec3 | undefined {
    const floorM = this.floorUnder(pointM);
    const sensorM = floorM && inCentimetres(addScaled(floorM, [0, 0, 1], heightM));
    return sensorM && this.scene.clearanceM(sensorM, TRIPOD_ROOM_M) >= TRIPOD_ROOM_M ? sensorM : undefined;
  }

  watchesHome(station: Station): boolean {
    return new StationView(this.scene, station, this.scenario).launchBlindness(this.space.launch) === undefined;
  }

  /** A place to take off in sight of a station, as near as may be to a point. */
  homeFor(station: Station, nearM: Vec3, random: Random): Vec3 | undefined {
    const { scene, scenario, space } = this;
    if (!space.launch.onFloor) return undefined;
    const view = new StationView(scene, station, scenario);
    const placesM = Array.from({ length: HOME_TRIES }, () =>
      this.floorUnder(around(station.positionM, view.nearM + (view.farM - view.nearM) * random(), random)),
    ).filter((placeM) => placeM !== undefined);
    for (const placeM of placesM.sort((a, b) => distance(a, nearM) - distance(b, nearM))) {
      const launch = tryLaunch(scene, trackedBy(scenario, { ...station, home: inCentimetres(placeM) }));
      if (typeof launch === "string" || !launch.onFloor) continue;
      if (view.launchBlindness(launch) || !space.reaches(launch.pathM.at(-1)!)) continue;
      if (hasRoom(scene, launch, space.airspace.keepM)) return inCentimetres(placeM);
    }
    return undefined;
  }
}
