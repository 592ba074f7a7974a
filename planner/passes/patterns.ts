// The patterns that pilots fly, at the stand-off and a set overlap: level rows and orbits round the sides, and
// parallel lines over the top and under what overhangs. Nothing is added for what they miss.
import { contours } from "d3-contour";
import { aimAlong } from "../../core/coverage/shot.ts";
import type { CameraFrustum } from "../../core/coverage/sight.ts";
import {
  addScaled,
  axesOf,
  boundsOf,
  centroidOf,
  distance,
  dot,
  lerp,
  pathLengthM,
  RAD_PER_DEG,
  subtract,
  type Vec3,
} from "../../core/math/frames.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import { knownViewM } from "../surface.ts";
import type { Task } from "../task.ts";
import { joinRows, type Row } from "./join-rows.ts";

/** Skydio's defaults for a complex structure. A facade's photo record takes about [60, 50]. */
const USUAL_OVERLAP_PCT = [80, 70] as const;
const CELLS_PER_STANDOFF = 6;
const MOST_CELLS = 2e6;

/** Evenly spaced values that are at most `stepM` apart, and half of that from either end. */
function spread(lowM: number, highM: number, stepM: number): number[] {
  const count = Math.max(1, Math.ceil((highM - lowM) / stepM));
  return Array.from({ length: count }, (_, index) => lowM + ((index + 0.5) * (highM - lowM)) / count);
}

function evenlyRound(ringM: readonly Vec3[], stepM: number): Vec3[] {
  let [leg, passedM] = [0, 0];
  return spread(0, pathLengthM(ringM), stepM).map((alongM) => {
    while (leg < ringM.length - 2 && passedM + distance(ringM[leg]!, ringM[leg + 1]!) < alongM)
      passedM += distance(ringM[leg]!, ringM[++leg]!);
    return lerp(ringM[leg]!, ringM[leg + 1]!, (alongM - passedM) / (distance(ringM[leg]!, ringM[leg + 1]!) || 1));
  });
}

class Patterns {
  private readonly pointsM: Vec3[];
  private readonly standoffM: number;

  constructor(
    private readonly task: Task,
    private readonly isInReach: (pose: AimedPose) => boolean,
  ) {
    const { samples } = task.surface;
    this.pointsM = Array.from({ length: samples.count }, (_, sample) => samplePositionM(samples, sample));
    this.standoffM = task.scenario.inspection.standoffM;
  }

  /** Each follows the outline of what lies at its height. */
  orbits(): Row[] {
    const lens = this.lensFor(0);
    const [alongM, apartM] = this.stepsM(lens.frustum.tanHalfWidth, lens.frustum.tanHalfHeight);
    const { min, max } = boundsOf(this.pointsM.flat());
    return spread(min[2], max[2], apartM).flatMap((z) => {
      const bandM = this.pointsM.filter((pointM) => Math.abs(pointM[2] - z) <= apartM / 2);
      return bandM.length === 0 ? [] : this.ringsRound(bandM, z, alongM, lens);
    });
  }

  /** Over the highest surface with `side` 1, and under the lowest that shows from below with -1. */
  lines(side: 1 | -1): Row[] {
    const { pointsM, standoffM } = this;
    const lens = this.lensFor(-90 * side);
    const [alongM, apartM] = this.stepsM(lens.frustum.tanHalfHeight, lens.frustum.tanHalfWidth);
    const { forward, left } = axesOf({ yawDeg: this.longAxisDeg(), pitchDeg: 0, rollDeg: 0 });
    const { normals } = this.task.surface.samples;
    const facingM = pointsM
      .filter(
        (pointM, sample) =>
          Math.abs(normals[3 * sample + 2]!) > 0.5 && side * (knownViewM(this.task.surface, sample)[2] - pointM[2]) > 0,
      )
      .map((pointM): Vec3 => [dot(pointM, forward), dot(pointM, left), side * pointM[2]]);
    if (facingM.length === 0) return [];
    const { min, max } = boundsOf(facingM.flat());
    const [xs, ys] = [spread(min[0], max[0], alongM), spread(min[1], max[1], apartM)];
    const indexIn = (values: number[], valueM: number, axis: number): number =>
      Math.min(values.length - 1, Math.floor((values.length * (valueM - min[axis]!)) / (max[axis]! - min[axis]!)) || 0);
    const topsM = new Float64Array(xs.length * ys.length).fill(-Infinity);
    for (const [x, y, z] of facingM) {
      const cell = indexIn(ys, y, 1) * xs.length + indexIn(xs, x, 0);
      topsM[cell] = Math.max(topsM[cell]!, z);
    }
    // A camera that cannot look straight up trails behind what it shows.
    const { gimbalPitchDeg: pitchDeg } = aimAlong(lens.camera, [0, 0, 0], [0, 0, -side]);
    const view = axesOf({
      yawDeg: this.longAxisDeg(),
      pitchDeg: Math.max(-89.999, Math.min(89.999, pitchDeg)),
      rollDeg: 0,
    }).forward;
    return ys.map((y, row) => ({
      closed: false,
      poses: xs.flatMap((x, column) => {
        const topM = topsM[row * xs.length + column]!;
        const pointM = addScaled(addScaled([0, 0, side * topM], forward, x), left, y);
        return topM === -Infinity ? [] : this.flyable(addScaled(pointM, view, -standoffM), pointM, lens);
      }),
    }));
  }

  private lensFor(pitchDeg: number): CameraFrustum {
    const view: Vec3 = [Math.cos(pitchDeg * RAD_PER_DEG), 0, Math.sin(pitchDeg * RAD_PER_DEG)];
    const missDeg = ({ camera }: CameraFrustum): number => aimAlong(camera, [0, 0, 0], view).missDeg;
    return this.task.rig.cameras.reduce((best, each) => (missDeg(each) < missDeg(best) ? each : best));
  }

  private stepsM(tanHalfAlong: number, tanHalfAcross: number): [alongM: number, apartM: number] {
    const [alongPct, acrossPct] = this.task.scenario.planner.overlapPct ?? USUAL_OVERLAP_PCT;
    return [
      2 * this.standoffM * tanHalfAlong * (1 - alongPct / 100),
      2 * this.standoffM * tanHalfAcross * (1 - acrossPct / 100),
    ];
  }

  private longAxisDeg(): number {
    const middleM = centroidOf(this.pointsM);
    let [mixed, apart] = [0, 0];
    for (const pointM of this.pointsM) {
      const [x, y] = subtract(pointM, middleM);
      mixed += 2 * x * y;
      apart += x * x - y * y;
    }
    return Math.atan2(mixed, apart) / 2 / RAD_PER_DEG;
  }

  /** The contours, at the stand-off, of the level distance to a band of points. */
  private ringsRound(bandM: readonly Vec3[], z: number, stepM: number, lens: CameraFrustum): Row[] {
    const { min, max } = boundsOf(bandM.flat());
    const cellM = Math.max(
      this.standoffM / CELLS_PER_STANDOFF,
      Math.sqrt(((max[0] - min[0]) * (max[1] - min[1])) / MOST_CELLS),
    );
    const reach = Math.ceil(this.standoffM / cellM) + 2;
    const cellOf = (valueM: number, axis: number): number => Math.floor((valueM - min[axis]!) / cellM) + reach;
    const placeOf = (index: number, axis: number): number => min[axis]! + (index - reach) * cellM;
    const [columns, rows] = [cellOf(max[0], 0) + reach + 1, cellOf(max[1], 1) + reach + 1];
    const nearness = new Array<number>(columns * rows).fill(-2 * reach * cellM);
    const nearestM = new Array<Vec3>(columns * rows);
    for (const pointM of bandM) {
      for (let row = cellOf(pointM[1], 1) - reach; row <= cellOf(pointM[1], 1) + reach; row++) {
        for (let column = cellOf(pointM[0], 0) - reach; column <= cellOf(pointM[0], 0) + reach; column++) {
          const near = -Math.sqrt(
            (placeOf(column + 0.5, 0) - pointM[0]) ** 2 + (placeOf(row + 0.5, 1) - pointM[1]) ** 2,
          );
          if (near <= nearness[row * columns + column]!) continue;
          nearness[row * columns + column] = near;
          nearestM[row * columns + column] = pointM;
        }
      }
    }
    const rings = contours().size([columns, rows]).contour(nearness, -this.standoffM).coordinates.flat();
    return rings.map((ring) => ({
      closed: true,
      poses: evenlyRound(
        ring.map(([column, row]): Vec3 => [placeOf(column!, 0), placeOf(row!, 1), z]),
        stepM,
      ).flatMap((eyeM) => {
        const [x, y] = nearestM[cellOf(eyeM[1], 1) * columns + cellOf(eyeM[0], 0)]!;
        return this.flyable(eyeM, [x, y, z], lens);
      }),
    }));
  }

  /** A photo that is too near the ground or an obstacle backs away a little, and one that shows nothing is left out. */
  private flyable(wantedM: Vec3, pointM: Vec3, { camera }: CameraFrustum): AimedPose[] {
    const { space, rig } = this.task;
    const eyeM = space.airspace.nudge(wantedM, this.standoffM / 2);
    if (!eyeM) return [];
    const pose = rig.withinGimbal(aimAlong(camera, eyeM, subtract(pointM, eyeM)));
    return space.reaches(pose.positionM) && this.isInReach(pose) && rig.covered(pose).length > 0 ? [pose] : [];
  }
}

/** In the order of flight. */
export function patternPoses(task: Task, isInReach: (pose: AimedPose) => boolean): AimedPose[] {
  if (task.surface.samples.count === 0) return [];
  const patterns = new Patterns(task, isInReach);
  return joinRows([...patterns.orbits().map((orbit) => [orbit]), patterns.lines(1), patterns.lines(-1)], task.startM);
}
