import { distinctViewsM } from "../core/coverage/grade.ts";
import { distance } from "../core/math/frames.ts";
import { Heap } from "../core/math/heap.ts";
import type { Task, Viewpoint } from "./task.ts";
import { ViewDeficit } from "./view-deficit.ts";

/** A choice of viewpoints, and the views that it leaves missing. */
export class SetCover {
  readonly deficit: ViewDeficit;
  private readonly chosen = new Set<Viewpoint>();
  private readonly apartM: number;

  constructor({ surface, scenario }: Task) {
    this.deficit = new ViewDeficit(surface.needs);
    this.apartM = scenario.inspection.minViews > 1 ? distinctViewsM(scenario.inspection) : 0;
  }

  /** Whether it would be a view of its own, and not a repeat of a chosen one. */
  admits(viewpoint: Viewpoint): boolean {
    if (this.apartM === 0) return !this.chosen.has(viewpoint);
    for (const { positionM } of this.chosen) if (distance(positionM, viewpoint.positionM) < this.apartM) return false;
    return true;
  }

  add(viewpoint: Viewpoint): void {
    this.chosen.add(viewpoint);
    this.deficit.add(viewpoint.covers);
  }

  remove(viewpoint: Viewpoint): void {
    this.chosen.delete(viewpoint);
    this.deficit.remove(viewpoint.covers);
  }

  /** Greedy set cover: adds the most rewarding viewpoint until few enough views are missing. Returns those added. */
  fill(candidates: readonly Viewpoint[], spareViews: number): Viewpoint[] {
    const added: Viewpoint[] = [];
    const best = new Heap();
    for (const [index, candidate] of candidates.entries()) best.push(index, -this.deficit.gain(candidate.covers));
    // Rewards only fall, so one that still leads after its update is the best (Minoux, 1978).
    while (this.deficit.missing > spareViews && best.lowestKey < 0) {
      const index = best.pop();
      const candidate = candidates[index]!;
      const reward = this.deficit.gain(candidate.covers);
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
      const [index, before] = [least.pop(), this.deficit.missing];
      this.remove(viewpoints[index]!);
      const loss = this.deficit.missing - before;
      if (loss <= least.lowestKey && (loss === 0 || this.deficit.missing <= spareViews)) continue;
      this.add(viewpoints[index]!);
      if (loss <= least.lowestKey) break;
      least.push(index, loss);
    }
    return viewpoints.filter((viewpoint) => this.chosen.has(viewpoint));
  }
}
