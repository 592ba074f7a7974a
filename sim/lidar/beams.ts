// One turn of a VLP-16's beams. The scene is cast once; only the beams near a mover are ever cast again.
import { addScaled, dot, RAD_PER_DEG, subtract, toScene, type Vec3, vecAt } from "../../core/math/frames.ts";
import { gaussian, gaussianVec, type Random } from "../../core/math/random.ts";
import { bearingOf, movedPose, poseOfStation, type SensorPose } from "../../core/positioning/sensor-pose.ts";
import { FARTHEST_M, FIRING_S, LASER_S, LASERS, ringElevationRad, ringOfLaser } from "../../core/protocol/vlp16.ts";
import { RAY_STRIDE, type Scene } from "../../core/scene/scene.ts";
import type { Station } from "../../core/schema/scenario/positioning.ts";
import { type Cylinder, hitM } from "./movers.ts";

/** The firings in a turn. That makes 602.8 rpm, at which every turn is 75 packets and has the same directions. */
export const COLUMNS = 1800;
export const TURN_S = COLUMNS * FIRING_S;
/** As measured on real recordings. */
export const RANGE_NOISE_M = 0.008;
/** An estimate of the share of returns that are lost. */
export const LOST_RETURNS = 0.005;

/** Estimates of how well a crew sets a tripod on its mark, as standard deviations. */
const SET_UP = { positionM: 0.02, tiltDeg: 0.2, yawDeg: 2 };

/** Where the sensor really stands. The tracker is told only the station. */
export function setUp(station: Station, random: Random): SensorPose {
  const [aboutX, aboutY] = gaussianVec(random, SET_UP.tiltDeg * RAD_PER_DEG);
  const turnRad: Vec3 = [aboutX, aboutY, SET_UP.yawDeg * RAD_PER_DEG * gaussian(random)];
  return movedPose(poseOfStation(station), gaussianVec(random, SET_UP.positionM), turnRad);
}

/** A beam's index is `column * LASERS + laser`. */
export class Beams {
  /** How far each goes in the scene, or infinity. */
  readonly sceneRangesM = new Float32Array(COLUMNS * LASERS);
  private readonly directions = new Float32Array(3 * COLUMNS * LASERS);

  constructor(
    scene: Scene,
    readonly pose: SensorPose,
  ) {
    const rays = new Float64Array(RAY_STRIDE * COLUMNS * LASERS);
    for (let beam = 0; beam < COLUMNS * LASERS; beam++) {
      const laser = beam % LASERS;
      const azimuth = (2 * Math.PI * (Math.floor(beam / LASERS) + (laser * LASER_S) / FIRING_S)) / COLUMNS;
      const elevation = ringElevationRad(ringOfLaser(laser));
      const level = Math.cos(elevation);
      const direction = toScene(pose, [level * Math.cos(azimuth), -level * Math.sin(azimuth), Math.sin(elevation)]);
      for (let axis = 0; axis < 3; axis++) {
        rays[RAY_STRIDE * beam + axis] = pose.positionM[axis]!;
        rays[RAY_STRIDE * beam + 3 + axis] = this.directions[3 * beam + axis] = direction[axis]!;
      }
      rays[RAY_STRIDE * beam + 6] = FARTHEST_M;
    }
    scene.castRays(rays, this.sceneRangesM);
  }

  pointM(beam: number, rangeM: number): Vec3 {
    return addScaled(this.pose.positionM, vecAt(this.directions, beam), rangeM);
  }

  /** The first and last column that can meet the cylinders. Either may lie outside the turn, and then wraps. */
  columnsOf(cylinders: readonly Cylinder[], slackM = 0): [first: number, last: number] {
    const { pose } = this;
    const middle = bearingOf(pose, cylinders[0]!.baseM);
    let [first, last] = [middle, middle];
    for (const { baseM, axis, lengthM, radiusM } of cylinders) {
      for (const endM of [baseM, addScaled(baseM, axis, lengthM)]) {
        const offsetM = subtract(endM, pose.positionM);
        const outM = Math.hypot(dot(offsetM, pose.forward), dot(offsetM, pose.left));
        const half = outM > radiusM + slackM ? Math.asin((radiusM + slackM) / outM) / (2 * Math.PI) : 0.5;
        const bearing = bearingOf(pose, endM);
        const unwrapped = bearing - Math.round(bearing - middle);
        [first, last] = [Math.min(first, unwrapped - half), Math.max(last, unwrapped + half)];
      }
    }
    return [Math.floor(first * COLUMNS) - 1, Math.ceil(Math.min(last, first + 1) * COLUMNS)];
  }

  /** How far a beam goes before it meets one of the cylinders, or infinity. */
  hitM(beam: number, cylinders: readonly Cylinder[]): number {
    const { directions, pose } = this;
    let nearestM = Infinity;
    for (const cylinder of cylinders) {
      const rangeM = hitM(
        cylinder,
        pose.positionM,
        directions[3 * beam]!,
        directions[3 * beam + 1]!,
        directions[3 * beam + 2]!,
      );
      if (rangeM < nearestM) nearestM = rangeM;
    }
    return nearestM;
  }
}
