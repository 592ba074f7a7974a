// How the aircraft gets from home into the airspace.

import { InputError } from "../../base/errors.ts";
import { addScaled, boxContains, distance, growBox, UP, type Vec3 } from "../../math/frames.ts";
import {
  depthInOutlineM,
  growRegion,
  hasOutline,
  legStaysInOutline,
  legTouchesRegion,
  regionContains,
} from "../../math/region.ts";
import { ROUGHNESS_M, SUNK_M, surfacesAboveFloor } from "../../scene/floor.ts";
import { isOverStandIn } from "../../scene/geometry.ts";

import { GROUND, type Scene } from "../../scene/scene.ts";
import type { Scenario } from "../../schema/scenario/scenario.ts";
import { Airspace, type AirspaceSettings } from "./airspace.ts";

export type LaunchSettings = AirspaceSettings & { vehicle: Pick<Scenario["vehicle"], "radiusM"> };

export interface Launch {
  /** False where nothing lies under home, so that the flight starts in a hover. */
  onFloor: boolean;
  /** From home, set down on its floor, to the first point of the airspace. */
  pathM: Vec3[];
}

/** A home this near a floor, above or below, is meant to be on it. */
const SNAP_M = 0.3;

function floorUnder(scene: Scene, homeM: Vec3, clearanceM: number): Vec3 | undefined {
  const aboveM = addScaled(homeM, UP, SNAP_M);
  const hit = scene.firstHit(aboveM, [0, 0, -1], SNAP_M + Math.max(SNAP_M, clearanceM));
  if (!hit) return undefined;
  const floorZ = hit.primitive === GROUND ? scene.groundZ! : aboveM[2] - hit.distanceM;
  return [homeM[0], homeM[1], Math.abs(floorZ - homeM[2]) < 1e-3 ? homeM[2] : floorZ];
}

/** Climbing from a floor, nothing may be much nearer than the floor itself, nor than the clearance once that is passed. */
function climb(
  airspace: Airspace,
  floorM: Vec3,
  { inspection, vehicle }: LaunchSettings,
  extraM: number,
): Vec3 | undefined {
  const stepM = airspace.keepM / 8;
  const { ground, slackM = 0 } = airspace.scene.geometry;
  const roughnessM = ground ? ROUGHNESS_M + slackM : 0;
  for (
    let heightM = Math.min(1.5 * vehicle.radiusM, airspace.keepM);
    heightM < 4 * (airspace.keepM + extraM);
    heightM += stepM
  ) {
    const pointM = addScaled(floorM, UP, heightM);
    const wantedM = Math.min(0.8 * heightM - roughnessM, inspection.clearanceM);
    if (airspace.scene.clearanceM(pointM, wantedM) < wantedM) return undefined;
    if (heightM >= airspace.keepM + stepM && airspace.slackM(pointM, stepM) > 0) return pointM;
  }
  return undefined;
}

/** What the positioning adds to the margin of an aircraft that has just lifted off a floor. */
export const extraMarginOnM = ({ positioning }: Airspace, floorM: Vec3): number =>
  positioning?.takeOffMarginM(addScaled(floorM, UP, SNAP_M)) ?? 0;

/** The way up from home, or in words why there is none. */
export function tryLaunch(scene: Scene, settings: LaunchSettings): Launch | string {
  const { home, fence, keepOut, inspection } = settings;
  const airspace = new Airspace(scene, settings);
  if (scene.groundZ !== null && home[2] < scene.groundZ - SNAP_M) {
    return `is below the ground at z = ${scene.groundZ}. Raise it, or lower scene.groundZ`;
  }
  if (airspace.openAir?.contains(home, SUNK_M) === false) {
    return `is ${airspace.openAir.describe(home)}. Move it onto open land, or leave it out to have one chosen; scene.beyondSurvey and scene.terrain say what is known of the site`;
  }
  if (!regionContains(growRegion(fence, 1e-3), home)) return "is outside the fence. Move it inside, or widen the fence";
  if (depthInOutlineM(fence, home) <= inspection.marginM) {
    return `is within the ${inspection.marginM} m margin of the fence's outline. Move it farther in, or widen the fence`;
  }
  if (keepOut.some((region) => regionContains(region, home))) return "is inside a keepOut region. Move one of them";
  if (isOverStandIn(scene.geometry, home))
    return "is on a stand-in, or too near for its uncertainty. Move it farther away";
  const floorM = floorUnder(scene, home, inspection.clearanceM);
  const extraM = extraMarginOnM(airspace, floorM ?? home);
  if (extraM === Infinity) {
    return (
      "sees too little sky for a satellite position at every time of day. Move it into the open, " +
      "or set positioning.kind to lidar, or to onboard for an aircraft that holds its place by vision or SLAM"
    );
  }
  const topM = floorM ? climb(airspace, floorM, settings, extraM) : home;
  const entryM = topM && (airspace.holds(topM) ? topM : airspace.nudge(topM, 2 * airspace.keepM + extraM));
  if (
    !topM ||
    !entryM ||
    !boxContains(growBox(fence, 1e-3), topM) ||
    !scene.keepsClearance(topM, entryM, inspection.clearanceM)
  ) {
    return (
      `has no room to take off: the aircraft needs ${(airspace.keepM + extraM).toFixed(2)} m from every surface, inside the fence. ` +
      "Move home into the open, or lower inspection.clearanceM"
    );
  }
  const keptOut = keepOut
    .filter(hasOutline)
    .some((region) => legTouchesRegion(region, home, topM) || legTouchesRegion(region, topM, entryM));
  if (keptOut || !legStaysInOutline(fence, topM, entryM)) {
    return "has no way up that stays inside the fence and outside every keepOut. Move home into the open";
  }
  return { onFloor: !!floorM, pathM: [...(floorM ? [floorM] : []), topM, ...(entryM === topM ? [] : [entryM])] };
}

export function launchFrom(scene: Scene, settings: LaunchSettings): Launch {
  const launch = tryLaunch(scene, settings);
  if (typeof launch === "string") throw new InputError(`home [${settings.home.join(", ")}] ${launch}.`);
  return launch;
}

/** Whether the climb from the floor keeps `roomM` from everything but the floor, as the checks of a flight will ask. */
export function hasRoom(scene: Scene, { onFloor, pathM: [floorM, topM] }: Launch, roomM: number): boolean {
  if (!onFloor) return true;
  return surfacesAboveFloor(scene, floorM!, distance(floorM!, topM!) + roomM).keepsClearance(floorM!, topM!, roomM);
}
