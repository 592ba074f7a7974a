// Iterative closest point: moves a sensor's pose until its scan lies on the map, by robust Gauss-Newton steps.
import { addScaled, cross, dot, norm, normalise, scale, subtract, toScene, type Vec3 } from "../../core/math/frames.ts";
import { movedPose, placed, type SensorPose } from "../../core/positioning/sensor-pose.ts";
import type { Scene } from "../../core/scene/scene.ts";

/** A shift, then a turn as the movement that it gives at `LEVER_M`, so that all six are in metres. */
type Twist = number[];

const LEVER_M = 10;
const FREEDOMS = 6;
/** Holds still whatever the scan says nothing about. */
const DAMPING = 0.01;
/** A point that is farther from the map than this many times the step's scale is not on it. */
const REACH = 3;
/** A surface is in sight if a point this far before it is. */
const SKIN_M = 0.03;

export const twisted = (pose: SensorPose, twist: Twist, factor = 1): SensorPose =>
  movedPose(pose, scale(twist.slice(0, 3) as Vec3, factor), scale(twist.slice(3) as Vec3, factor / LEVER_M));

/** How far a return is from the map, and the unit direction in which that grows. */
interface Misfit {
  errorM: number;
  away: Vec3;
}

/**
 * Against the nearest surface, if that is within `maxM`. Where the return lies behind a surface and the nearest is
 * hidden too, the one that the beam meets first counts instead: a thin wall would otherwise fit by its back.
 */
export function misfitOf(scene: Scene, sensorM: Vec3, pointM: Vec3, maxM: number): Misfit | undefined {
  const heightM = pointM[2] - (scene.groundZ ?? Infinity);
  const errorM = scene.surfaceDistanceM(pointM, Math.min(maxM, Math.abs(heightM)));
  if (errorM >= maxM) return undefined;
  if (errorM >= Math.abs(heightM)) return { errorM, away: [0, 0, Math.sign(heightM)] };
  const away = scene.awayFromSurface(pointM);
  const rayM = subtract(pointM, sensorM);
  const [beam, rangeM] = [normalise(rayM), norm(rayM)];
  const hit = scene.firstHit(sensorM, beam, rangeM);
  if (!hit) return { errorM, away };
  const nearestM = addScaled(pointM, away, -errorM);
  const side = Math.sign(dot(away, subtract(sensorM, nearestM)));
  if (scene.inSight(sensorM, addScaled(nearestM, away, side * SKIN_M))) return { errorM, away };

  const normal = scene.normalOf(hit.primitive);
  const beyondM = (rangeM - hit.distanceM) * dot(beam, normal);
  return Math.abs(beyondM) < maxM ? { errorM: Math.abs(beyondM), away: scale(normal, Math.sign(beyondM)) } : undefined;
}

/** Solves a symmetric, positive definite system by elimination. */
function solve(matrix: readonly number[][], vector: readonly number[]): number[] {
  const rows = matrix.map((row, index) => [...row, vector[index]!]);
  for (const [pivot, pivotRow] of rows.entries()) {
    for (const row of rows) {
      if (row === pivotRow) continue;
      const factor = row[pivot]! / pivotRow[pivot]!;
      for (let column = pivot; column <= FREEDOMS; column++) row[column]! -= factor * pivotRow[column]!;
    }
  }
  return rows.map((row, index) => row[FREEDOMS]! / row[index]!);
}

function normalEquations(scene: Scene, pointsM: readonly Vec3[], pose: SensorPose, scaleM: number) {
  const matrix = Array.from({ length: FREEDOMS }, (_, row) => Array<number>(FREEDOMS).fill(0).with(row, DAMPING));
  const vector = Array<number>(FREEDOMS).fill(0);
  for (const localM of pointsM) {
    const armM = toScene(pose, localM);
    const pointM = placed(pose, localM);
    const misfit = misfitOf(scene, pose.positionM, pointM, REACH * scaleM);
    if (!misfit) continue;
    const { errorM, away } = misfit;
    const slopes = [...away, ...scale(cross(armM, away), 1 / LEVER_M)];
    // Geman and McClure's weight.
    const weight = 1 / (1 + (errorM / scaleM) ** 2) ** 2;
    for (let row = 0; row < FREEDOMS; row++) {
      vector[row]! -= weight * slopes[row]! * errorM;
      for (let column = 0; column < FREEDOMS; column++)
        matrix[row]![column]! += weight * slopes[row]! * slopes[column]!;
    }
  }
  return { matrix, vector };
}

/** Takes one step for each scale, which is how far from the map a point may be and still pull hard. */
export function align(
  scene: Scene,
  pointsM: readonly Vec3[],
  start: SensorPose,
  scalesM: readonly number[],
): SensorPose {
  return scalesM.reduce((pose, scaleM) => {
    const { matrix, vector } = normalEquations(scene, pointsM, pose, scaleM);
    return twisted(pose, solve(matrix, vector));
  }, start);
}

/** The unit movement that the scan resists least, by inverse iteration. */
export function loosestTwist(scene: Scene, pointsM: readonly Vec3[], pose: SensorPose, scaleM: number): Twist {
  const { matrix } = normalEquations(scene, pointsM, pose, scaleM);
  let twist = [0.6, 0.5, 0.1, 0.2, 0.3, 0.4];
  for (let round = 0; round < 30; round++) {
    const next = solve(matrix, twist);
    twist = next.map((value) => value / Math.hypot(...next));
  }
  return twist;
}
