import { shotAt } from "../../core/coverage/shot.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import type { RigSight } from "../rig-sight.ts";

/**
 * Estimates what a pose would gain. Rays are the dear part, so while one node is being moved, each sample's line of
 * sight is tested once and then trusted; the pose that is kept is checked exactly.
 */
export class GainEstimator {
  /** For each sample: `visit` if it was found in sight during this visit, its negative if hidden. */
  private readonly sighted: Int32Array;
  private readonly counted: Int32Array;
  private visit = 0;
  private count = 0;

  constructor(
    private readonly rig: RigSight,
    private readonly lack: Int16Array,
  ) {
    this.sighted = new Int32Array(lack.length);
    this.counted = new Int32Array(lack.length);
  }

  /** Starts a visit from a place where these samples are in sight. */
  begin(inSight: Int32Array): void {
    const { sighted } = this;
    const visit = ++this.visit;
    for (let index = 0; index < inSight.length; index++) sighted[inSight[index]!] = visit;
  }

  /** About how many of the samples that lack a view a pose covers. */
  estimate(pose: AimedPose): number {
    const { lack, sighted, counted, visit } = this;
    const { sight, cameras } = this.rig;
    const count = ++this.count;
    let gain = 0;
    for (const { camera, frustum } of cameras) {
      const shot = shotAt(pose, camera);
      const framed = sight.framed(shot, frustum);
      for (let index = 0; index < framed.length; index++) {
        const sample = framed[index]!;
        if (lack[sample]! <= 0 || counted[sample] === count) continue;
        counted[sample] = count;
        if (Math.abs(sighted[sample]!) !== visit)
          sighted[sample] = sight.inSight(sample, shot.positionM) ? visit : -visit;
        if (sighted[sample] === visit) gain++;
      }
    }
    return gain;
  }
}
