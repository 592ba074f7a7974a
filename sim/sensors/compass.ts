// The error of the heading near steel. Permanent magnetism has no model, so this is an estimate from the induced field.

import { distance, RAD_PER_DEG, scale, type Vec3 } from "../../core/math/frames.ts";
import { gaussian, type Random } from "../../core/math/random.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { steelAmong } from "../../core/scene/steel.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { wander } from "../physics/wind.ts";

/** Each piece of steel is taken for a long member of this radius, which bends the field by (radius / distance)². */
const MEMBER_RADIUS_M = 0.5;
/** Farther off, that is under a fifth of a degree. */
const REACH_M = 8;
/** The bend is at its most only across the field, so it is read as three sigma. */
const SIGMAS = 3;
/** Over this way the disturbance becomes another, and over this time the gyros give way to the compass. */
const CHANGE_M = 3;
const GYRO_LAG_S = 10;
const RECHECK_M = 0.25;

const SEARCH_DIRECTIONS = [0, 1, 2].flatMap((axis) => [1, -1].map((sign) => [0, 0, 0].with(axis, sign) as Vec3));

/** The most that steel at a distance from its surface turns the heading. */
export const headingBoundDeg = (distanceM: number): number =>
  Math.asin((MEMBER_RADIUS_M / (MEMBER_RADIUS_M + distanceM)) ** 2) / RAD_PER_DEG;

export class SteelDisturbance {
  errorDeg = 0;
  private readonly isSteel: boolean[];
  private readonly isAllSteel: boolean;
  private deviate: number;
  private checkedM: Vec3 | undefined;
  private sigmaDeg = 0;

  constructor(
    private readonly scene: Scene,
    steel: Scenario["scene"]["steel"],
    private readonly random: Random,
  ) {
    this.isSteel = steelAmong(scene.geometry.objects, steel);
    this.isAllSteel = this.isSteel.every(Boolean);
    this.deviate = gaussian(random);
  }

  step(positionM: Vec3, stepS: number): void {
    const movedM = this.checkedM ? distance(positionM, this.checkedM) : Infinity;
    // An aircraft that is switched on beside steel takes its first heading from the disturbed field.
    const share = this.checkedM ? stepS / GYRO_LAG_S : 1;
    if (movedM >= RECHECK_M) {
      this.checkedM = positionM;
      this.deviate = wander(this.deviate, movedM / CHANGE_M, this.random);
      this.sigmaDeg = headingBoundDeg(this.steelDistanceM(positionM)) / SIGMAS;
    }
    this.errorDeg += share * (this.sigmaDeg * this.deviate - this.errorDeg);
  }

  /** Toward the nearest surface, and along the axes in case that is land. */
  private steelDistanceM(positionM: Vec3): number {
    const { scene, isSteel } = this;
    const nearestM = scene.surfaceDistanceM(positionM, REACH_M);
    if (nearestM >= REACH_M) return Infinity;
    if (this.isAllSteel) return nearestM;
    const hitsM = [scale(scene.awayFromSurface(positionM), -1), ...SEARCH_DIRECTIONS].map((direction) => {
      const hit = scene.firstHit(positionM, direction, REACH_M);
      return hit && isSteel[scene.geometry.objectOf[hit.primitive]!] ? hit.distanceM : Infinity;
    });
    return Math.min(...hitsM);
  }
}
