// Improves a path's poses and order together. Rounds alternate between the regions' poses and the whole order, as the
// temperature falls; between rounds the price of a missing view is steered so that coverage lands on its aim.

import { clamp, positionsOf } from "../../core/math/frames.ts";
import { createRandom, deriveSeed, type Random } from "../../core/math/random.ts";
import type { Detours } from "../detours.ts";
import { cheapestLeg } from "../hierarchy/coverage-planning.ts";
import { LegCost } from "../leg-cost.ts";
import { RigSight } from "../rig-sight.ts";
import { SetCover } from "../set-cover.ts";
import { type PlanningSurface, viewsNeeded } from "../surface.ts";
import { nodeAt, type PathNode, type Task, type Viewpoint } from "../task.ts";
import {
  COVERAGE_WORTH,
  LEAST_AIM,
  LEEWAY,
  MODEL,
  OVERFIT_LEFT,
  REORDERS,
  ROUNDS,
  SHORTFALL_HELD_OUT,
  TEMPERATURE,
} from "../tuning.ts";
import type { AnnealingStage } from "./job.ts";
import { objectiveOf } from "./model-objective.ts";
import type { Objective } from "./objective.ts";
import { annealRegions } from "./regions.ts";
import { reorder } from "./reorder.ts";
import { holdOut, stageOf, strideAt } from "./stages.ts";
import type { WorkerPool } from "./worker-pool.ts";

interface Refinement {
  /** Visits to each point of the first path. */
  sweeps: number;
  pool: WorkerPool;
  detours: Detours;
  /** Given the share of the work done, returns the share of the schedule to go on from; 1 ends the search. */
  advance: (share: number) => Promise<number>;
}

/** Adds viewpoints, with the detours that lead to them, until the task has few enough views missing. */
function fillShortfall(path: PathNode[], task: Task, viewpoints: Viewpoint[], detours: Detours): void {
  const cover = new SetCover(task);
  for (const node of path) if (node.shoots) cover.add({ ...node, covers: task.rig.covered(node) });
  for (const viewpoint of cover.fill(viewpoints, task.spareViews)) {
    const leg = cheapestLeg(positionsOf(path), viewpoint.positionM);
    path.splice(leg + 1, 0, ...detours.via(path[leg]!, nodeAt(viewpoint, true), path[leg + 1]));
  }
}

class Refiner {
  readonly cost: LegCost;
  /** The flight time that covering the whole surface is worth. */
  private worthS: number;
  private stage: AnnealingStage | undefined;
  private stride = 0;
  private readonly random: Random;
  private readonly fitted: PlanningSurface;
  private readonly heldOut: Objective;
  private objective: Objective | undefined;

  constructor(
    private readonly task: Task,
    public path: PathNode[],
    private readonly pool: WorkerPool,
  ) {
    this.cost = new LegCost(task.scenario);
    this.worthS = COVERAGE_WORTH.first * this.cost.pathS(path);
    const { fitted, heldOut } = holdOut(task.surface);
    this.fitted = fitted;
    this.heldOut = objectiveOf(
      new RigSight(task.space.airspace.scene, task.scenario, heldOut),
      task.scenario,
      "held out",
    );
    this.random = createRandom(deriveSeed(task.seed, "refine"));
  }

  /** The share of the stage's views that the path misses. */
  get missing(): number {
    return this.objective!.shareMissed(this.path, ({ covers }) => covers);
  }

  get heldOutMissing(): number {
    return this.heldOut.shareMissed(this.path, (node) => this.heldOut.coversOf(node));
  }

  /** Among clutter a path overfits its samples, and must aim higher to do as well on others. */
  allowingForOverfit(aim: number): number {
    // A model's samples are weak by a margin that the flight seldom uses up, so there the aim may fall or rise.
    if (this.task.scenario.inspection.photogrammetry)
      return clamp(aim + this.missing - this.heldOutMissing, LEAST_AIM.usual * aim, MODEL.mostAim * aim);
    if (this.stride > 1) return aim;
    const overfit = this.heldOutMissing - this.missing;
    return clamp(
      aim + OVERFIT_LEFT - overfit,
      (this.task.space.airspace.positioning ? LEAST_AIM.limited : LEAST_AIM.usual) * aim,
      aim,
    );
  }

  useStride(stride: number): void {
    if (stride === this.stride) return;
    this.stride = stride;
    this.stage = stageOf(this.task, this.fitted, stride);
    const { scenario, surface, spacingM } = this.stage;
    const objective = objectiveOf(new RigSight(this.task.space.airspace.scene, scenario, surface, spacingM), scenario);
    this.objective = objective;
    this.path = this.path.map((node) =>
      nodeAt(node, node.shoots, node.shoots ? objective.coversOf(node).slice() : undefined),
    );
  }

  async round(temperature: number, sweeps: number): Promise<void> {
    const { cost, random, task } = this;
    const [open, temperatureS] = [!task.endM, temperature * cost.typicalS];
    const stage = this.stage!;
    const priceS = this.worthS / Math.max(1, viewsNeeded(stage.surface));
    const posed = await annealRegions(this.path, open, { stage, temperatureS, priceS, sweeps }, this.pool, random);
    const moves = REORDERS.perVisit * sweeps * posed.length;
    this.path = reorder(posed, open, moves, temperatureS, { cost, airspace: task.space.airspace, random });
  }

  /** Raises the price if more than `aim` is missing, and lowers it if less is; by at most the factor `step`. */
  adjustPrice(aim: number, step: number): void {
    const excess = (this.missing + 2e-4) / (0.95 * aim + 2e-4);
    const factor = clamp(excess ** (2 * Math.log(step)), 1 / step, step);
    this.worthS = Math.min(factor * this.worthS, COVERAGE_WORTH.most * this.cost.pathS(this.path));
  }
}

/** The result misses no more than the task allows. Unless it is for a 3D model, it is never slower than `start`. */
export async function refine(
  task: Task,
  start: PathNode[],
  viewpoints: Viewpoint[],
  how: Refinement,
): Promise<PathNode[]> {
  const refiner = new Refiner(task, start, how.pool);
  const asked = task.spareViews / Math.max(1, viewsNeeded(task.surface));
  const photos = start.filter(({ shoots }) => shoots).length;
  const visits = how.sweeps * start.length;
  const hot = TEMPERATURE.hot * Math.min(1, how.sweeps / TEMPERATURE.sweepsForHot) ** 1.4;
  let [done, aim] = [0, asked];
  for (let share = await how.advance(0); share < 1; share = await how.advance(done / visits)) {
    const sweeps = clamp(Math.round(visits / refiner.path.length / ROUNDS.scheduled), 1, 8);
    const work = sweeps * refiner.path.length;
    refiner.useStride(strideAt(share, task.surface.samples.count, photos));
    await refiner.round(hot * (TEMPERATURE.cold / hot) ** share, sweeps);
    aim = refiner.allowingForOverfit(asked);
    refiner.adjustPrice(aim + LEEWAY * Math.max(0, 1 - share / 0.7) ** 2, clamp(1 + (15 * work) / visits, 1.15, 1.6));
    done += work;
  }
  refiner.useStride(1);
  for (let extra = 0; extra < ROUNDS.mostExtra && refiner.missing > aim && (await how.advance(0.999)) < 1; extra++) {
    refiner.adjustPrice(0.8 * aim, 1.6);
    await refiner.round(TEMPERATURE.cold, 1);
  }
  // Filling takes no account of flight time, so it is kept for a real shortfall. It knows the held-out samples too,
  // which is all that is left to learn from where even the least aim does not make up for the overfit.
  const tighter = { ...task, spareViews: (task.spareViews * aim) / (asked || 1) };
  const { path, cost, missing } = refiner;
  if (missing > 1.1 * aim + 3e-4 || refiner.heldOutMissing > asked + SHORTFALL_HELD_OUT)
    fillShortfall(path, tighter, viewpoints, how.detours);
  return task.scenario.inspection.photogrammetry || cost.pathS(path) < cost.pathS(start) ? path : start;
}
