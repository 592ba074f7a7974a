import type { Detours } from "../detours.ts";
import { cheapestLeg } from "../hierarchy/coverage-planning.ts";
import { RigSight } from "../rig-sight.ts";
import { Tally } from "../tally.ts";
import type { Task, Viewpoint } from "../task.ts";
import { type Knot, knotAt } from "./job.ts";

/** Adds viewpoints, with the detours that lead to them, until the task has few enough views missing. */
export function mend(path: readonly Knot[], task: Task, viewpoints: readonly Viewpoint[], detours: Detours): Knot[] {
  const tally = new Tally(task);
  const rig = new RigSight(task.space.airspace.scene, task.scenario, task.surface);
  for (const knot of path) if (knot.shoots) tally.add({ ...knot, covers: rig.covered(knot) });
  const mended = [...path];
  for (const viewpoint of tally.fill(viewpoints, task.spareViews)) {
    const leg = cheapestLeg(
      mended.map(({ positionM }) => positionM),
      viewpoint.positionM,
    );
    const way = (from: Knot | Viewpoint | undefined, to: Knot | Viewpoint | undefined): Knot[] =>
      from && to ? detours.between(from, to).map((point) => knotAt(point, false)) : [];
    mended.splice(
      leg + 1,
      0,
      ...way(mended[leg], viewpoint),
      knotAt(viewpoint, true, viewpoint.covers),
      ...way(viewpoint, mended[leg + 1]),
    );
  }
  return mended;
}
