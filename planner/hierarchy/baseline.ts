// The paper's baseline, after Hollinger et al. (2013): redundant random sampling, set cover and one tour, repeated.
import { createRandom, deriveSeed, type Random } from "../../core/math/random.ts";
import { SetCover } from "../set-cover.ts";
import type { Task, Viewpoint } from "../task.ts";
import { KICKS_PER_STOP, type OrderedViewpoints, type SearchOptions } from "./coverage-planning.ts";

/** How many times over the roadmap sees each sample, where the viewpoints allow. */
const REDUNDANCY = 5;

/** Draws viewpoints at random, keeping each that sees a sample still short of its redundancy. */
function redundantRoadmap({ surface }: Task, viewpoints: readonly Viewpoint[], random: Random): Viewpoint[] {
  const wanted = Int16Array.from(surface.needs, (need) => REDUNDANCY * need);
  const drawn = viewpoints.map((viewpoint) => ({ viewpoint, turn: random() })).sort((a, b) => a.turn - b.turn);
  const roadmap: Viewpoint[] = [];
  for (const { viewpoint } of drawn) {
    const { covers } = viewpoint;
    if (!covers.some((sample) => wanted[sample]! > 0)) continue;
    for (let index = 0; index < covers.length; index++) wanted[covers[index]!]!--;
    roadmap.push(viewpoint);
  }
  return roadmap;
}

export async function planBaseline(
  task: Task,
  viewpoints: Viewpoint[],
  { rounds, detours, phase, goOn }: SearchOptions,
): Promise<OrderedViewpoints> {
  const random = createRandom(deriveSeed(task.seed, "baseline"));
  let best = { places: [] as Viewpoint[], lengthM: Infinity };
  for (let round = 0; round < rounds && ((await goOn(round / rounds)) || round === 0); round++) {
    const selected = phase("selection", () => {
      const cover = new SetCover(task);
      return cover.trim(cover.fill(redundantRoadmap(task, viewpoints, random), task.spareViews), task.spareViews);
    });
    const tour = phase("tours", () =>
      detours.order(selected, [task.startM, task.endM], KICKS_PER_STOP * selected.length, random),
    );
    if (tour.lengthM < best.lengthM) best = tour;
  }
  return { viewpoints: best.places, subspaces: [] };
}
