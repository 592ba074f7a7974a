// Where the aircraft can come down away from home.
import { add, addScaled, axesOf, UP, type Vec3 } from "../../math/frames.ts";
import { depthInRegionM, legTouchesRegion } from "../../math/region.ts";
import { isOverStandIn } from "../../scene/geometry.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Vehicle } from "../../schema/scenario/aircraft.ts";
import type { Scenario } from "../../schema/scenario/scenario.ts";

/** The cosine of the steepest slope to land on, about 14°. */
const LEVEL_ENOUGH = 0.97;
const DOWN: Vec3 = [0, 0, -1];
export const BEARINGS = Array.from(
  { length: 12 },
  (_, hour) => axesOf({ yawDeg: 30 * hour, pitchDeg: 0, rollDeg: 0 }).forward,
);

/** The distance to what the aircraft must not touch, which the floor that it lands on is not. */
export function roomM(scene: Scene, { keepOut }: Scenario, pointM: Vec3, floorM?: Vec3): number {
  const clearanceM = scene.clearanceM(pointM);
  const besideM =
    !floorM || clearanceM < LEVEL_ENOUGH * (pointM[2] - floorM[2])
      ? [clearanceM]
      : BEARINGS.map((bearing) => scene.firstHit(pointM, bearing, Infinity)?.distanceM ?? Infinity);
  return Math.min(...besideM, ...keepOut.map((region) => -depthInRegionM(region, pointM)));
}

/** The level, wide floor under a point, if the descent to it is clear. */
export function floorBelow(scene: Scene, scenario: Scenario, pointM: Vec3): Vec3 | undefined {
  const { fence, keepOut, inspection } = scenario;
  const hit = scene.firstHit(pointM, DOWN, pointM[2] - fence.min[2] + inspection.clearanceM + inspection.marginM);
  if (!hit || Math.abs(scene.normalOf(hit.primitive)[2]) < LEVEL_ENOUGH) return undefined;
  if (isOverStandIn(scene.geometry, pointM)) return undefined;
  const floorM = addScaled(pointM, DOWN, hit.distanceM);
  const lowM = addScaled(floorM, UP, Math.min(hit.distanceM, 1.1 * inspection.clearanceM));
  const crossesKeepOut = keepOut.some((region) => legTouchesRegion(region, floorM, pointM));
  const reachM = 2 * scenario.vehicle.radiusM + inspection.marginM;
  return !crossesKeepOut &&
    scene.keepsClearance(pointM, lowM, inspection.clearanceM) &&
    isWideFloor(scene, floorM, reachM)
    ? floorM
    : undefined;
}

/** Whether nothing stands out of the floor by half the gear's height, on which the aircraft would tip over. */
export function isEvenFloor(scene: Scene, { radiusM, gearHeightM }: Vehicle, floorM: Vec3): boolean {
  const stepM = radiusM / 6;
  const depthAtM = (column: number, row: number): number =>
    scene.firstHit(add(floorM, [column * stepM, row * stepM, radiusM]), DOWN, 2 * radiusM)?.distanceM ?? Infinity;
  for (let column = 0; column <= 5; column++) {
    for (let row = -5; row <= 5; row++) {
      // On a plane, however it slopes, two opposite points average to the middle.
      if (Math.abs(depthAtM(column, row) + depthAtM(-column, -row) - 2 * radiusM) > gearHeightM / 2) return false;
    }
  }
  return true;
}

/** Whether the floor reaches so far on every side, as the top of a beam does not. */
export function isWideFloor(scene: Scene, floorM: Vec3, reachM: number): boolean {
  return [0, 1, 2, 3, 4, 5].every((sixth) => {
    const around: Vec3 = [Math.cos((sixth * Math.PI) / 3), Math.sin((sixth * Math.PI) / 3), 0.3];
    return scene.firstHit(addScaled(floorM, around, reachM), DOWN, 0.6 * reachM) !== undefined;
  });
}
