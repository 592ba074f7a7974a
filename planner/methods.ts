// Runs the scenario's method on one task.
import type { Box } from "../core/math/frames.ts";
import type { Budget } from "./budget.ts";
import { Detours } from "./detours.ts";
import { planBaseline } from "./hierarchy/baseline.ts";
import { planHierarchically, type SearchOptions } from "./hierarchy/coverage-planning.ts";
import { refine } from "./refine/refine.ts";
import type { WorkerPool } from "./refine/worker-pool.ts";
import type { PathNode, Task, Viewpoint } from "./task.ts";
import { sweepsFor } from "./tuning.ts";

export interface Resources {
  budget: Budget;
  pool: WorkerPool;
  /** The task's share of the whole surface. */
  share: number;
  phase: SearchOptions["phase"];
}

export async function planPath(
  task: Task,
  viewpoints: Viewpoint[],
  { budget, pool, share, phase }: Resources,
): Promise<{ path: PathNode[]; subspaces: Box[] }> {
  const { method, effort } = task.scenario.planner;
  const detours = new Detours(task.space);
  const refines = method === "refined";
  const tour = await (method === "baseline" ? planBaseline : planHierarchically)(task, viewpoints, {
    rounds: refines ? 1 : 4 ** (effort - 1),
    detours,
    phase,
    goOn: async (done) => (await budget.advance("Planning", refines ? 0 : done)) < 1,
  });
  const first = detours.through(tour.viewpoints, task.startM, task.endM);
  if (!refines || tour.viewpoints.length === 0) return { path: first, subspaces: tour.subspaces };
  const rest = budget.part(0, 1);
  const advance = (done: number): Promise<number> => rest.advance("Planning", done);
  const sweeps = sweepsFor(first.length / share, task.surface.samples.count / first.length, effort);
  return { path: await refine(task, first, viewpoints, { sweeps, pool, detours, advance }), subspaces: tour.subspaces };
}
