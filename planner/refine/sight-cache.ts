import type { Vec3 } from "../../core/math/frames.ts";
import type { RigSight } from "../rig-sight.ts";
import type { PathNode } from "../task.ts";

/**
 * Rays are the dear part of an estimate, so while one node is being moved, each sample's line of sight is tested once
 * and then trusted. The pose that is kept is checked exactly.
 */
export class SightCache {
  /** For each sample: `visit` if it was found in sight during this visit, its negative if hidden. */
  private readonly sighted: Int32Array;
  private readonly counted: Int32Array;
  private visit = 0;
  private pose = 0;

  constructor(private readonly rig: RigSight) {
    this.sighted = new Int32Array(rig.surface.samples.count);
    this.counted = new Int32Array(rig.surface.samples.count);
  }

  /** Starts a visit from where these nodes are, whose samples are in sight. */
  begin(nodes: readonly PathNode[]): void {
    const { sighted } = this;
    const visit = ++this.visit;
    for (const { covers } of nodes) for (let index = 0; index < covers.length; index++) sighted[covers[index]!] = visit;
  }

  beginPose(): void {
    this.pose++;
  }

  /** Whether a sample is in sight, and has not been asked about for this pose. */
  showsAnew(sample: number, eyeM: Vec3): boolean {
    const { sighted, counted, visit } = this;
    if (counted[sample] === this.pose) return false;
    counted[sample] = this.pose;
    if (Math.abs(sighted[sample]!) !== visit) sighted[sample] = this.rig.sight.inSight(sample, eyeM) ? visit : -visit;
    return sighted[sample] === visit;
  }
}
