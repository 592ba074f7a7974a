// What photos are worth to a 3D model: each sample should be covered, and have enough reconstructability.
import { ENOUGH_H, matchingRangeM, Reconstructability } from "../../core/coverage/reconstruction.ts";
import { shotAt } from "../../core/coverage/shot.ts";
import { samplesWhere } from "../../core/scene/samples.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { RigSight } from "../rig-sight.ts";
import type { PathNode } from "../task.ts";
import { MODEL } from "../tuning.ts";
import { CoverageObjective, type Objective } from "./objective.ts";
import { SightCache } from "./sight-cache.ts";

/** Every view of a sample bears on every other, so the views cannot be shared out, and one job has the whole path. */
class ModelObjective implements Objective {
  private readonly views: Reconstructability;
  private readonly lack: Int16Array;
  private readonly sights: SightCache;
  /** Marks the samples that the pose at hand has within the limits of coverage. */
  private readonly framed: Int32Array;
  private mark = 0;

  constructor(
    private readonly rig: RigSight,
    { inspection }: Scenario,
    private readonly wantedH: number,
  ) {
    const { samples, needs } = rig.surface;
    this.views = new Reconstructability(samples, matchingRangeM(inspection));
    this.lack = Int16Array.from(needs);
    this.sights = new SightCache(rig);
    this.framed = new Int32Array(samples.count);
  }

  start(): void {
    this.views.reset();
    this.lack.set(this.rig.surface.needs);
  }

  coversOf(pose: AimedPose): Int32Array {
    return this.rig.covered(pose, this.rig.matching);
  }

  add(pose: AimedPose, covers: Int32Array): void {
    const mark = this.markFramed(pose, covers);
    for (const sample of covers) {
      this.views.add(sample, pose.positionM);
      if (this.framed[sample] === mark) this.lack[sample]!--;
    }
  }

  remove(nodes: readonly PathNode[]): number {
    const { views, lack } = this;
    let worth = 0;
    for (const node of nodes) {
      const mark = this.markFramed(node, node.covers);
      for (const sample of node.covers) {
        worth += this.worthOf(views.h[sample]!);
        views.remove(sample, node.positionM);
        worth -= this.worthOf(views.h[sample]!);
        if (this.framed[sample] === mark && ++lack[sample]! > 0) worth += MODEL.coveredWorth;
      }
    }
    return worth;
  }

  gain(pose: AimedPose, covers: Int32Array): number {
    this.markFramed(pose, covers);
    let gain = 0;
    for (const sample of covers) gain += this.gainAt(sample, pose);
    return gain;
  }

  begin(nodes: readonly PathNode[]): void {
    this.sights.begin(nodes);
  }

  estimate(pose: AimedPose): number {
    const { rig, sights } = this;
    this.markFramed(pose);
    sights.beginPose();
    let gain = 0;
    for (const { camera, frustum } of rig.matching) {
      const shot = shotAt(pose, camera);
      const framed = rig.sight.framed(shot, frustum);
      for (let index = 0; index < framed.length; index++) {
        const sample = framed[index]!;
        if (this.lacks(sample) && sights.showsAnew(sample, shot.positionM)) gain += this.gainAt(sample, pose);
      }
    }
    return gain;
  }

  lacks(sample: number): boolean {
    return this.lack[sample]! > 0 || this.views.h[sample]! < this.wantedH;
  }

  lacking(): Int32Array {
    return samplesWhere(this.rig.surface.samples, (sample) => this.lacks(sample));
  }

  shareMissed(path: readonly PathNode[], coversOf: (node: PathNode) => Int32Array): number {
    this.start();
    for (const node of path) if (node.shoots) this.add(node, coversOf(node));
    const uncovered = this.lack.reduce((sum, lack) => sum + Number(lack > 0), 0);
    const weak = this.views.h.reduce((sum, h) => sum + Number(h < this.wantedH), 0);
    return Math.max(uncovered, weak / MODEL.weakPerUncovered) / Math.max(1, this.lack.length);
  }

  /** Part of it comes with each gain in h, which leads the search, and the rest only once h is enough. */
  private worthOf(h: number): number {
    return h >= this.wantedH ? 1 : (MODEL.gradualShare * h) / this.wantedH;
  }

  private gainAt(sample: number, { positionM }: AimedPose): number {
    const h = this.views.h[sample]!;
    const forModel = h >= this.wantedH ? 0 : this.worthOf(h + this.views.gain(sample, positionM)) - this.worthOf(h);
    return forModel + (this.lack[sample]! > 0 && this.framed[sample] === this.mark ? MODEL.coveredWorth : 0);
  }

  private markFramed(pose: AimedPose, covers?: Int32Array): number {
    const { rig, framed } = this;
    const mark = ++this.mark;
    for (const { camera, frustum } of covers?.length === 0 ? [] : rig.cameras) {
      const list = rig.sight.framed(shotAt(pose, camera), frustum);
      for (let index = 0; index < list.length; index++) framed[list[index]!] = mark;
    }
    return mark;
  }
}

/** The samples that a plan is fitted to want a little more h than is enough, for the errors of the flight. */
export function objectiveOf(rig: RigSight, scenario: Scenario, samples: "fitted" | "held out" = "fitted"): Objective {
  if (!scenario.inspection.photogrammetry) return new CoverageObjective(rig);
  return new ModelObjective(rig, scenario, ENOUGH_H * (samples === "fitted" ? MODEL.inHand : 1));
}
