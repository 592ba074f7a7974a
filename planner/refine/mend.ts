import type { Detours } from "../detours.ts";
import { cheapestLeg } from "../hierarchy/coverage-planning.ts";
import { RigSight } from "../rig-sight.ts";
import { SetCover } from "../set-cover.ts";
import type { Task, Viewpoint } from "../task.ts";
import { nodeAt, type PathNode } from "./job.ts";

/** Adds viewpoints, with the detours that lead to them, until the task has few enough views missing. */
export function fillShortfall(
  path: readonly PathNode[],
  task: Task,
  viewpoints: readonly Viewpoint[],
  detours: Detours,
): PathNode[] {
  const cover = new SetCover(task);
  const rig = new RigSight(task.space.airspace.scene, task.scenario, task.surface);
  for (const node of path) if (node.shoots) cover.add({ ...node, covers: rig.covered(node) });
  const filled = [...path];
  for (const viewpoint of cover.fill(viewpoints, task.spareViews)) {
    const leg = cheapestLeg(
      filled.map(({ positionM }) => positionM),
      viewpoint.positionM,
    );
    const way = (from: PathNode | Viewpoint | undefined, to: PathNode | Viewpoint | undefined): PathNode[] =>
      from && to ? detours.between(from, to).map((point) => nodeAt(point, false)) : [];
    filled.splice(
      leg + 1,
      0,
      ...way(filled[leg], viewpoint),
      nodeAt(viewpoint, true, viewpoint.covers),
      ...way(viewpoint, filled[leg + 1]),
    );
  }
  return filled;
}
