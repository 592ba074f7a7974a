// What passes between the refinement and the threads that anneal its regions.
import type { AimedPose } from "../../core/schema/mission.ts";
import type { Station } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { Surface } from "../surface.ts";
import type { PathPoint } from "../task.ts";

/** A point of the path, with what its photos cover. */
export interface Knot extends PathPoint {
  covers: Int32Array;
}

/** Knots as two buffers, since a thread is slow to receive many small objects. */
export interface PackedKnots {
  values: Float64Array;
  covers: Int32Array;
}

/** The samples and airspace for a run of rounds. The arrays are in shared memory. */
export interface Stage {
  id: number;
  scenario: Scenario;
  /** The LiDAR station that must see the aircraft. */
  station: Station | undefined;
  surface: Surface;
  /** Between the samples of the last stage, which sets the inset of all. */
  spacingM: number;
}

/** A stretch of the path. The first two and last two knots only anchor it, and do not move. */
interface Strand {
  knots: PackedKnots;
  /** The path ends here, wherever is best: the last two knots are dummies. */
  open: boolean;
}

export interface Heat {
  temperatureS: number;
  /** The flight time that one missing view is worth. */
  priceS: number;
  /** Visits to each knot. */
  sweeps: number;
}

export interface Job extends Heat {
  stage: Stage;
  strands: Strand[];
  /** A sample's index for each view of it that this job must supply. */
  duties: Int32Array;
  seed: number;
}

export const ANCHORS = 2;
const NO_SAMPLES: Int32Array = new Int32Array();
const VALUES = 7;

export function packKnots(knots: readonly Knot[]): PackedKnots {
  const values = new Float64Array(VALUES * knots.length);
  const covers = new Int32Array(knots.reduce((sum, knot) => sum + knot.covers.length, 0));
  let used = 0;
  for (const [index, knot] of knots.entries()) {
    values.set(
      [...knot.positionM, knot.yawDeg, knot.gimbalPitchDeg, Number(knot.shoots), knot.covers.length],
      VALUES * index,
    );
    covers.set(knot.covers, used);
    used += knot.covers.length;
  }
  return { values, covers };
}

export function unpackKnots({ values, covers }: PackedKnots): Knot[] {
  const knots: Knot[] = [];
  for (let at = 0, used = 0; at < values.length; used += values[at + 6]!, at += VALUES) {
    knots.push({
      positionM: [values[at]!, values[at + 1]!, values[at + 2]!],
      yawDeg: values[at + 3]!,
      gimbalPitchDeg: values[at + 4]!,
      shoots: values[at + 5] === 1,
      covers: covers.subarray(used, used + values[at + 6]!),
    });
  }
  return knots;
}

/** All knots are made here, so that they share one shape and the annealer's code stays fast. */
export function knotAt({ positionM, yawDeg, gimbalPitchDeg }: AimedPose, shoots: boolean, covers = NO_SAMPLES): Knot {
  return { positionM, yawDeg, gimbalPitchDeg, shoots, covers };
}
