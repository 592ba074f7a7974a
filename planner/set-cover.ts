import { distinctViewsM } from "../core/coverage/grade.ts";
import { distance } from "../core/math/frames.ts";
import { Heap } from "../core/math/heap.ts";
import { viewsNeeded } from "./surface.ts";
import type { Task, Viewpoint } from "./task.ts";

/** The views that each sample still lacks, as viewpoints are chosen and given up. */
export class SetCover {
  /** Negative where a sample has views to spare. */
  readonly lack: Int16Array;
  /** The sum of what is lacking. */
  missing: number;
  private readonly chosen = new Set<Viewpoint>();
  private readonly apartM: number;

  constructor({ surface, scenario }: Task) {
    this.lack = Int16Array.from(surface.needs);
    this.missing = viewsNeeded(surface);
    this.apartM = scenario.inspection.minViews > 1 ? distinctViewsM(scenario.inspection) : 0;
  }

  /** The paper's coverage area of a viewpoint, in samples, less what is covered already. */
  reward({ covers }: Viewpoint): number {
    let reward = 0;
    for (let index = 0; index < covers.length; index++) if (this.lack[covers[index]!]! > 0) reward++;
    return reward;
  }

  /** Whether it would be a view of its own, and not a repeat of a chosen one. */
  admits(viewpoint: Viewpoint): boolean {
    if (this.apartM === 0) return !this.chosen.has(viewpoint);
    for (const { positionM } of this.chosen) if (distance(positionM, viewpoint.positionM) < this.apartM) return false;
    return true;
  }

  add(viewpoint: Viewpoint): void {
    const { covers } = viewpoint;
    this.chosen.add(viewpoint);
    for (let index = 0; index < covers.length; index++) if (this.lack[covers[index]!]!-- > 0) this.missing--;
  }

  remove(viewpoint: Viewpoint): void {
    const { covers } = viewpoint;
    this.chosen.delete(viewpoint);
    for (let index = 0; index < covers.length; index++) if (++this.lack[covers[index]!]! > 0) this.missing++;
  }

  /** Greedy set cover: adds the most rewarding viewpoint until few enough views are missing. Returns those added. */
  fill(candidates: readonly Viewpoint[], spareViews: number): Viewpoint[] {
    const added: Viewpoint[] = [];
    const best = new Heap();
    for (const [index, candidate] of candidates.entries()) best.push(index, -this.reward(candidate));
    // Rewards only fall, so one that still leads after its update is the best (Minoux, 1978).
    while (this.missing > spareViews && best.lowestKey < 0) {
      const index = best.pop();
      const [candidate, reward] = [candidates[index]!, this.reward(candidates[index]!)];
      if (-reward > best.lowestKey) best.push(index, -reward);
      else if (reward > 0 && this.admits(candidate)) {
        this.add(candidate);
        added.push(candidate);
      }
    }
    return added;
  }

  /** Gives up the least useful of the chosen viewpoints for as long as few enough views go missing. Returns the rest. */
  trim(viewpoints: readonly Viewpoint[], spareViews: number): Viewpoint[] {
    const least = new Heap();
    for (const index of viewpoints.keys()) least.push(index, 0);
    while (least.size > 0) {
      const [index, before] = [least.pop(), this.missing];
      this.remove(viewpoints[index]!);
      const loss = this.missing - before;
      if (loss <= least.lowestKey && (loss === 0 || this.missing <= spareViews)) continue;
      this.add(viewpoints[index]!);
      if (loss <= least.lowestKey) break;
      least.push(index, loss);
    }
    return viewpoints.filter((viewpoint) => this.chosen.has(viewpoint));
  }
}
