// Searches for one task's path, by the scenario's method.
import type { Box } from "../core/math/frames.ts";
import type { Budget } from "./budget.ts";
import { Detours } from "./detours.ts";
import { planBaseline } from "./hierarchy/baseline.ts";
import { planHierarchically, type SearchOptions } from "./hierarchy/coverage-planning.ts";
import { linkBlocks } from "./link-blocks.ts";
import { refine } from "./refine/refine.ts";
import type { WorkerPool } from "./refine/worker-pool.ts";
import type { PathNode, Task, Viewpoint } from "./task.ts";
import { MODEL, sweepsFor } from "./tuning.ts";

export interface Resources {
  budget: Budget;
  pool: WorkerPool;
  /** The task's share of the whole surface. */
  share: number;
  phase: SearchOptions["phase"];
}

/** The first path is made for `firstTask`, which may ask for more than `task` does. */
export async function planPath(
  task: Task,
  firstTask: Task,
  viewpoints: Viewpoint[],
  { budget, pool, share, phase }: Resources,
): Promise<{ path: PathNode[]; subspaces: Box[] }> {
  const { method, effort } = task.scenario.planner;
  const detours = new Detours(task.space);
  const refines = method === "refined";
  const tour = await (method === "baseline" ? planBaseline : planHierarchically)(firstTask, viewpoints, {
    rounds: refines ? 1 : 4 ** (effort - 1),
    detours,
    phase,
    goOn: async (done) => (await budget.advance("Planning", refines ? 0 : done)) < 1,
  });
  const first = detours.through(tour.viewpoints, task.startM, task.endM);
  const finished = (path: PathNode[]) => ({
    path: task.scenario.inspection.photogrammetry ? linkBlocks(path, task, detours) : path,
    subspaces: tour.subspaces,
  });
  if (!refines || tour.viewpoints.length === 0) return finished(first);
  const rest = budget.part(0, 1);
  const advance = (done: number): Promise<number> => rest.advance("Planning", done);
  const sweepsAt = (each: number): number =>
    sweepsFor(first.length / share, task.surface.samples.count / first.length, each);
  const sweeps = task.scenario.inspection.photogrammetry
    ? Math.max(sweepsAt(1), sweepsAt(effort) / MODEL.fewerSweeps)
    : sweepsAt(effort);
  return finished(await refine(task, first, viewpoints, { sweeps, pool, detours, advance }));
}
