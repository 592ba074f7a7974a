// The paper's baseline, after Hollinger et al. (2013): redundant random sampling, set cover and one tour, repeated.
import { createRandom, deriveSeed, type Random } from "../../core/math/random.ts";
import { SetCover } from "../set-cover.ts";
import type { Task, Viewpoint } from "../task.ts";
import { ViewDeficit } from "../view-deficit.ts";
import { type Ordering, type SearchOptions, shortestOf } from "./coverage-planning.ts";

/** How many times over the roadmap sees each sample, where the viewpoints allow. */
const REDUNDANCY = 5;

/** Draws viewpoints at random, keeping each that sees a sample still short of its redundancy. */
function redundantRoadmap({ surface }: Task, viewpoints: readonly Viewpoint[], random: Random): Viewpoint[] {
  const wanted = new ViewDeficit(surface.needs.map((need) => REDUNDANCY * need));
  const drawn = viewpoints.map((viewpoint) => ({ viewpoint, turn: random() })).sort((a, b) => a.turn - b.turn);
  const roadmap: Viewpoint[] = [];
  for (const { viewpoint } of drawn) {
    if (!viewpoint.covers.some((sample) => wanted.lack[sample]! > 0)) continue;
    wanted.add(viewpoint.covers);
    roadmap.push(viewpoint);
  }
  return roadmap;
}

export async function planBaseline(task: Task, viewpoints: Viewpoint[], how: SearchOptions): Promise<Ordering> {
  const random = createRandom(deriveSeed(task.seed, "baseline"));
  const select = (): Viewpoint[] => {
    const cover = new SetCover(task);
    return cover.trim(cover.fill(redundantRoadmap(task, viewpoints, random), task.spareViews), task.spareViews);
  };
  const shortest = await shortestOf(() => how.phase("selection", select), [task.startM, task.endM], how, random);
  return { viewpoints: shortest, subspaces: [] };
}
