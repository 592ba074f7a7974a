// More overlap where photos miss. Each photo is moved to where it covers most in the ensemble's flights, and photos are
// added where those still miss. A change must gain coverage at a least rate, which falls until enough is gained.
import { setImmediate } from "node:timers/promises";
import type { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { add, addScaled, lerp, normalise, positionsOf, subtract } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { Detours } from "../../planner/detours.ts";
import { cheapestLeg } from "../../planner/hierarchy/coverage-planning.ts";
import { LegCost } from "../../planner/leg-cost.ts";
import { Proposals } from "../../planner/refine/proposals.ts";
import { reorder } from "../../planner/refine/reorder.ts";
import { RigSight } from "../../planner/rig-sight.ts";
import { knownViewM, type PlanningSurface } from "../../planner/surface.ts";
import { nodeAt, type PathNode } from "../../planner/task.ts";
import type { PoseError, PoseErrorEnsemble } from "./pose-errors.ts";

/** A path through one free space. Its nodes' `covers` are views of the ensemble. */
interface NodePath {
  space: FreeSpace;
  nodes: PathNode[];
}

const MOVES_PER_PHOTO = 8;
/** In each sweep, new photos are tried at this share of the number that there are. */
const TRIES_PER_PHOTO = 1.2;
const STEP_SCALE = 0.6;
const REORDERS_PER_PHOTO = 100;
const MOST_SWEEPS = 14;
/** The first rate, as a share of what the whole plan covers in a second, and its fall from sweep to sweep. */
const [FIRST_RATE, RATE_FALL] = [0.06, 0.85];

export class OverlapSearch {
  private readonly cost: LegCost;
  private readonly rig: RigSight;
  private readonly proposals: Proposals;
  /** What a second of flight must gain. */
  private ratePctPerS = 0;

  constructor(
    private readonly paths: readonly NodePath[],
    scenario: Scenario,
    surface: PlanningSurface,
    private readonly ensemble: PoseErrorEnsemble,
    private readonly random: Random,
  ) {
    this.cost = new LegCost(scenario);
    this.rig = new RigSight(paths[0]!.space.airspace.scene, scenario, surface);
    this.proposals = new Proposals(random, this.rig, STEP_SCALE);
  }

  /**
   * Goes on until an average flight covers `gainPct` more, or the sweeps or the time run out. Each sweep fits the photos to
   * new errors from `drawErrors`, and progress is measured on errors that no sweep uses.
   */
  async gain(
    gainPct: number,
    drawErrors: () => PoseError[],
    done: (share: number) => void,
    { signal, timeIsUp }: { signal?: AbortSignal | undefined; timeIsUp(): boolean },
  ): Promise<void> {
    const measuring = drawErrors();
    const startPct = this.missedWith(measuring);
    const wantedPct = Math.max(0, startPct - gainPct);
    const totalS = this.paths.reduce((sum, { nodes }) => sum + this.cost.pathS(nodes), 0);
    for (let sweep = 0, missedPct = startPct; sweep < MOST_SWEEPS && missedPct > wantedPct && !timeIsUp(); sweep++) {
      this.ratePctPerS = (100 * FIRST_RATE * RATE_FALL ** sweep) / totalS;
      this.missedWith(drawErrors());
      for (const path of this.paths) await this.sweep(path, signal);
      missedPct = this.missedWith(measuring);
      done(Math.min(0.99, Math.max((sweep + 1) / MOST_SWEEPS, (startPct - missedPct) / (startPct - wantedPct))));
    }
  }

  /** Enters every photo anew, as taken with these errors. */
  private missedWith(errors: readonly PoseError[]): number {
    const { ensemble } = this;
    ensemble.restart(errors);
    for (const { nodes } of this.paths) {
      for (const [at, node] of nodes.entries()) if (node.shoots) nodes[at] = this.photoAt(node);
      for (const { covers } of nodes) ensemble.deficit.add(covers);
    }
    return ensemble.missedPct;
  }

  private async sweep(path: NodePath, signal?: AbortSignal): Promise<void> {
    const { cost, random } = this;
    for (let at = 1; at < path.nodes.length - 1; at++) {
      this.improve(path, at);
      // Yielding to the event loop lets an interruption through.
      if (at % 50 === 0) await setImmediate(undefined, { signal });
    }
    const tries = 20 + TRIES_PER_PHOTO * path.nodes.length;
    for (let tried = 0; tried < tries && this.ensemble.missedPct > 0; tried++) this.tryAdding(path);
    const context = { cost, airspace: path.space.airspace, random };
    path.nodes = reorder(path.nodes, false, REORDERS_PER_PHOTO * path.nodes.length, 0.02 * cost.typicalS, context);
  }

  private photoAt(pose: AimedPose): PathNode {
    return nodeAt(pose, true, this.ensemble.viewsFrom(pose));
  }

  /** What a node gains between two others, less the price of the time that it adds. It must not be in the ensemble. */
  private worthPct(before: PathNode, node: PathNode, after: PathNode): number {
    const addedS = this.cost.pathS([before, node, after]) - this.cost.pathS([before, after]);
    return this.ensemble.gainPct(node.covers) - this.ratePctPerS * addedS;
  }

  /** The best of some small moves, each from the best so far, that keep both legs safe. */
  private polished({ airspace }: FreeSpace, before: PathNode, start: PathNode, after: PathNode): PathNode {
    let [best, bestPct] = [start, this.worthPct(before, start, after)];
    for (let move = 0; move < MOVES_PER_PHOTO; move++) {
      const pose = this.proposals.near(best, before, after);
      if (!airspace.holdsVia(before.positionM, pose.positionM, after.positionM)) continue;
      const moved = start.shoots ? this.photoAt(pose) : pose;
      const worthPct = this.worthPct(before, moved, after);
      if (worthPct > bestPct) [best, bestPct] = [moved, worthPct];
    }
    return best;
  }

  /** Moves one node, or takes it out if it does not earn its time. */
  private improve({ space, nodes }: NodePath, at: number): void {
    const [before, node, after] = nodes.slice(at - 1, at + 2) as [PathNode, PathNode, PathNode];
    this.ensemble.deficit.remove(node.covers);
    const best = this.polished(space, before, node, after);
    if (this.worthPct(before, best, after) < 0 && space.airspace.holdsLeg(before.positionM, after.positionM)) {
      nodes.splice(at, 1);
    } else {
      nodes[at] = best;
      this.ensemble.deficit.add(best.covers);
    }
  }

  /** A pose that looks at a sample: from the place that proved it inspectable, or more squarely from that side. */
  private poseFacing(space: FreeSpace, sample: number): AimedPose | undefined {
    const { random, rig } = this;
    const pointM = samplePositionM(rig.surface.samples, sample);
    const knownM = knownViewM(rig.surface, sample);
    const outward = normalise(add(normalise(subtract(knownM, pointM)), gaussianVec(random, 0.3)));
    const wantedM = lerp(knownM, addScaled(pointM, outward, 0.9 * rig.bestDistanceM), random());
    return rig.poseNear(space, sample, wantedM, rig.bestDistanceM / 2);
  }

  private tryAdding({ space, nodes }: NodePath): void {
    const { ensemble, cost } = this;
    const pose = this.poseFacing(space, ensemble.drawMissed(this.random));
    if (!pose) return;
    const leg = cheapestLeg(positionsOf(nodes), pose.positionM);
    const [before, after] = nodes.slice(leg, leg + 2) as [PathNode, PathNode];
    const first = this.photoAt(pose);
    // Polishing costs many queries, so it is spent only on a pose that already pays for half its time.
    if (this.worthPct(before, first, after) < -ensemble.gainPct(first.covers)) return;
    const photo = this.polished(space, before, first, after);
    if (this.worthPct(before, photo, after) <= 0) return;
    const added = new Detours(space).via(before, photo, after);
    const addedS = cost.pathS([before, ...added, after]) - cost.pathS([before, after]);
    if (ensemble.gainPct(photo.covers) <= this.ratePctPerS * addedS) return;
    nodes.splice(leg + 1, 0, ...added);
    ensemble.deficit.add(photo.covers);
  }
}
