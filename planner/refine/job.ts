// What passes between the refinement and the threads that anneal its regions.
import type { Vec3 } from "../../core/math/frames.ts";
import type { Station } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { PlanningSurface } from "../surface.ts";
import { nodeAt, type PathNode } from "../task.ts";

/** Nodes as two buffers, since a thread is slow to receive many small objects. */
export interface PackedNodes {
  values: Float64Array;
  covers: Int32Array;
}

/** The samples and airspace for a run of rounds. The arrays are in shared memory. */
export interface AnnealingStage {
  id: number;
  scenario: Scenario;
  /** The LiDAR station that must see the aircraft. */
  station: Station | undefined;
  surface: PlanningSurface;
  /** Between the samples of the last stage, which sets the inset of all. */
  spacingM: number;
}

/** A stretch of the path. The first two and last two nodes are fixed: they only join it to the rest. */
export interface Segment<Nodes = PathNode[]> {
  nodes: Nodes;
  /** The path ends here, wherever is best: the last two nodes are dummies. */
  open: boolean;
}

export interface Round {
  stage: AnnealingStage;
  temperatureS: number;
  /** The flight time that one missing view is worth. */
  priceS: number;
  /** Visits to each node. */
  sweeps: number;
}

export interface RegionJob extends Round {
  segments: Segment<PackedNodes>[];
  /** A sample's index for each view of it that this job must supply. */
  assigned: Int32Array;
  seed: number;
}

export const FIXED_NODES = 2;
const VALUES = 7;

export function packNodes(nodes: readonly PathNode[]): PackedNodes {
  const values = new Float64Array(VALUES * nodes.length);
  const covers = new Int32Array(nodes.reduce((sum, node) => sum + node.covers.length, 0));
  let used = 0;
  for (const [index, { positionM, yawDeg, gimbalPitchDeg, shoots, covers: own }] of nodes.entries()) {
    values.set([...positionM, yawDeg, gimbalPitchDeg, Number(shoots), own.length], VALUES * index);
    covers.set(own, used);
    used += own.length;
  }
  return { values, covers };
}

export function unpackNodes({ values, covers }: PackedNodes): PathNode[] {
  const nodes: PathNode[] = [];
  for (let at = 0, used = 0; at < values.length; used += values[at + 6]!, at += VALUES) {
    const positionM: Vec3 = [values[at]!, values[at + 1]!, values[at + 2]!];
    const pose = { positionM, yawDeg: values[at + 3]!, gimbalPitchDeg: values[at + 4]! };
    nodes.push(nodeAt(pose, values[at + 5] === 1, covers.subarray(used, used + values[at + 6]!)));
  }
  return nodes;
}
