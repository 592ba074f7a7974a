// What the annealer's photos are worth, in views. Flight time is traded against this.
import { shotAt } from "../../core/coverage/shot.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import type { RigSight } from "../rig-sight.ts";
import type { PathNode } from "../task.ts";
import { ViewDeficit } from "../view-deficit.ts";
import { SightCache } from "./sight-cache.ts";

export interface Objective {
  /** Forgets every photo. `assigned` lists a sample once for each view of it that this job must supply. */
  start(assigned: Int32Array): void;
  /** The samples that a node's photos bear on, as `PathNode.covers`. The result is valid until the next call. */
  coversOf(pose: AimedPose): Int32Array;
  add(pose: AimedPose, covers: Int32Array): void;
  /** Removes the nodes' photos, and returns what they were worth. */
  remove(nodes: readonly PathNode[]): number;
  gain(pose: AimedPose, covers: Int32Array): number;
  /** Starts a series of estimates near these nodes. */
  begin(nodes: readonly PathNode[]): void;
  estimate(pose: AimedPose): number;
  lacks(sample: number): boolean;
  lacking(): Int32Array;
  /** The share of the whole surface's needs that a path leaves unmet. It forgets every other photo. */
  shareMissed(path: readonly PathNode[], coversOf: (node: PathNode) => Int32Array): number;
}

/** A photo is worth the samples that it covers and that still lack a view. */
export class CoverageObjective implements Objective {
  private readonly deficit: ViewDeficit;
  private readonly sights: SightCache;
  private assigned: Int32Array = new Int32Array();

  constructor(private readonly rig: RigSight) {
    // No sample needs a view until a job is assigned one.
    this.deficit = new ViewDeficit(new Uint8Array(rig.surface.samples.count));
    this.sights = new SightCache(rig);
  }

  start(assigned: Int32Array): void {
    this.assigned = assigned;
    this.deficit.reset();
    this.deficit.remove(assigned);
  }

  coversOf(pose: AimedPose): Int32Array {
    return this.rig.covered(pose);
  }

  add(_: AimedPose, covers: Int32Array): void {
    this.deficit.add(covers);
  }

  remove(nodes: readonly PathNode[]): number {
    for (const { covers } of nodes) this.deficit.remove(covers);
    const [first, second] = nodes;
    if (!first) return 0;
    return this.deficit.gain(second ? Int32Array.from(new Set([...first.covers, ...second.covers])) : first.covers);
  }

  gain(_: AimedPose, covers: Int32Array): number {
    return this.deficit.gain(covers);
  }

  begin(nodes: readonly PathNode[]): void {
    this.sights.begin(nodes);
  }

  estimate(pose: AimedPose): number {
    const { sights, rig } = this;
    const { lack } = this.deficit;
    sights.beginPose();
    let gain = 0;
    for (const { camera, frustum } of rig.cameras) {
      const shot = shotAt(pose, camera);
      const framed = rig.sight.framed(shot, frustum);
      for (let index = 0; index < framed.length; index++) {
        const sample = framed[index]!;
        if (lack[sample]! > 0 && sights.showsAnew(sample, shot.positionM)) gain++;
      }
    }
    return gain;
  }

  lacks(sample: number): boolean {
    return this.deficit.lack[sample]! > 0;
  }

  lacking(): Int32Array {
    return this.assigned.filter((sample) => this.lacks(sample));
  }

  shareMissed(path: readonly PathNode[], coversOf: (node: PathNode) => Int32Array): number {
    const deficit = new ViewDeficit(this.rig.surface.needs);
    for (const node of path) if (node.shoots) deficit.add(coversOf(node));
    return deficit.missing / Math.max(1, deficit.needed);
  }
}
