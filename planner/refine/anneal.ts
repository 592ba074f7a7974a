// Simulated annealing of one region's poses, on flight time plus a price for each missing view.

import { distinctViewsM } from "../../core/coverage/grade.ts";
import { Airspace } from "../../core/coverage/space/airspace.ts";
import { boxContains, clamp, distance, lerp, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, type Random } from "../../core/math/random.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { LegCost } from "../leg-cost.ts";
import { RigSight } from "../rig-sight.ts";
import { knownViewM } from "../surface.ts";
import { nodeAt, type PathNode } from "../task.ts";
import { NO_WAY_DOWN_COST, TIGHT_COST, TRIES } from "../tuning.ts";
import {
  type AnnealingStage,
  FIXED_NODES,
  type PackedNodes,
  packNodes,
  type RegionJob,
  type Segment,
  unpackNodes,
} from "./job.ts";
import { objectiveOf } from "./model-objective.ts";
import type { Objective } from "./objective.ts";
import { Proposals } from "./proposals.ts";
import { WaysDown } from "./ways-down.ts";

/** What is kept from one job of a stage to the next. */
class StageCache {
  readonly rig: RigSight;
  readonly objective: Objective;
  readonly airspace: Airspace;
  readonly cost: LegCost;
  readonly waysDown: WaysDown;

  constructor(
    scene: Scene,
    readonly stage: AnnealingStage,
  ) {
    this.rig = new RigSight(scene, stage.scenario, stage.surface, stage.spacingM);
    this.objective = objectiveOf(this.rig, stage.scenario);
    this.airspace = Airspace.of(scene, stage.scenario, stage.station);
    this.cost = new LegCost(stage.scenario);
    this.waysDown = new WaysDown(scene, stage.scenario);
  }
}

/** The place where some nodes are replaced by one or none, with the two nodes on each side. */
class Slot {
  readonly before: PathNode;
  readonly after: PathNode | undefined;
  private readonly earlier: PathNode;
  private readonly later: PathNode | undefined;

  constructor(
    readonly segment: Segment,
    readonly start: number,
    readonly count: number,
    private readonly cost: LegCost,
  ) {
    const { nodes, open } = segment;
    const real = open ? nodes.length - FIXED_NODES : nodes.length;
    this.earlier = nodes[start - 2]!;
    this.before = nodes[start - 1]!;
    this.after = start + count < real ? nodes[start + count] : undefined;
    this.later = start + count + 1 < real ? nodes[start + count + 1] : undefined;
  }

  get held(): PathNode[] {
    return this.segment.nodes.slice(this.start, this.start + this.count);
  }

  /** Every part of the flight time that depends on what fills the slot. */
  timeS(filling: readonly PathNode[]): number {
    const { cost, after, later } = this;
    let [behind, last, totalS] = [this.earlier, this.before, 0];
    for (const node of filling) {
      totalS += cost.cornerS(behind, last, node) + cost.legS(last, node) + (node.shoots ? cost.photoS : cost.steeringS);
      behind = last;
      last = node;
    }
    if (after) totalS = totalS + cost.cornerS(behind, last, after) + cost.legS(last, after);
    return after && later ? totalS + cost.cornerS(last, after, later) : totalS;
  }
}

class Annealer {
  private readonly segments: Segment[];
  private readonly random: Random;
  private readonly proposals: Proposals;
  private readonly apartM: number;
  private readonly wantedSpareM: number;

  constructor(
    private readonly cache: StageCache,
    private readonly job: RegionJob,
  ) {
    const { inspection, positioning } = job.stage.scenario;
    this.wantedSpareM = positioning.kind === "ideal" ? 0 : inspection.marginM;
    this.segments = job.segments.map(({ nodes, open }) => ({ nodes: unpackNodes(nodes), open }));
    this.random = createRandom(job.seed);
    const stepScale = Math.min(1, (job.temperatureS / (0.15 * cache.cost.typicalS)) ** 0.3);
    this.proposals = new Proposals(this.random, cache.rig, stepScale);
    this.apartM = inspection.minViews > 1 ? 1.1 * distinctViewsM(inspection) : 0;
  }

  run(): PackedNodes[] {
    const { objective } = this.cache;
    const free = ({ nodes }: Segment): PathNode[] => nodes.slice(FIXED_NODES, -FIXED_NODES);
    objective.start(this.job.assigned);
    for (const node of this.segments.flatMap(free)) objective.add(node, node.covers);
    for (let sweep = 0; sweep < this.job.sweeps; sweep++) {
      for (const segment of this.segments) this.sweep(segment);
      const lacking = objective.lacking();
      const inserts = Math.min(lacking.length, TRIES.inserts * this.segments.flatMap(free).length);
      for (let insert = 0; insert < inserts; insert++)
        this.insertFor(lacking[Math.floor(this.random() * lacking.length)]!);
    }
    return this.segments.map((segment) => packNodes(free(segment)));
  }

  private sweep(segment: Segment): void {
    const { cost } = this.cache;
    for (let at = FIXED_NODES; at < segment.nodes.length - FIXED_NODES; at++) {
      const [node, next] = [segment.nodes[at]!, segment.nodes[at + 1]!];
      if (node.shoots && next.shoots && at + 1 < segment.nodes.length - FIXED_NODES && this.random() < TRIES.merges) {
        if (this.refill(new Slot(segment, at, 2, cost), this.proposals.between(node, next, 0.3 + 0.4 * this.random())))
          continue;
      }
      const slot = new Slot(segment, at, 1, cost);
      if (this.drop(slot)) at--;
      else this.refill(slot, node);
    }
  }

  /** The most that a change may cost this time (Metropolis). */
  private toleranceS(): number {
    return -this.job.temperatureS * Math.log(1 - this.random());
  }

  /** What a node costs for lying near the edge of the airspace, so that room to spare is taken where it is cheap. */
  private tightnessS({ positionM }: PathNode): number {
    const { wantedSpareM, cache } = this;
    if (wantedSpareM === 0) return 0;
    const spareM = clamp(cache.airspace.slackM(positionM, wantedSpareM), 0, wantedSpareM);
    return TIGHT_COST * cache.cost.typicalS * (1 - spareM / wantedSpareM) ** 2;
  }

  /** What a node costs for lying where an aircraft that lands by itself would not come down safely. */
  private noWayDownS({ positionM }: PathNode): number {
    const { waysDown, cost } = this.cache;
    return this.wantedSpareM === 0 || waysDown.isClearFrom(positionM) ? 0 : NO_WAY_DOWN_COST * cost.typicalS;
  }

  /** Takes a node out, or failing that its photos, if they are not worth their time. */
  private drop(slot: Slot): boolean {
    const { objective, airspace } = this.cache;
    const node = slot.held[0]!;
    const allowedS = slot.timeS([node]) - this.job.priceS * objective.remove([node]) + this.toleranceS();
    const steering = nodeAt(node, false);
    if (slot.timeS([]) < allowedS && (!slot.after || airspace.holdsLeg(slot.before.positionM, slot.after.positionM))) {
      slot.segment.nodes.splice(slot.start, 1);
      return true;
    }
    if (node.shoots && slot.timeS([steering]) < allowedS) slot.segment.nodes[slot.start] = steering;
    else objective.add(node, node.covers);
    return false;
  }

  /** Tries a new photo of a sample that lacks a view, on the leg nearest to where it is known to show. */
  private insertFor(sample: number): void {
    const { objective, rig, cost, stage } = this.cache;
    if (!objective.lacks(sample)) return;
    const pointM = samplePositionM(stage.surface.samples, sample);
    const knownM = knownViewM(stage.surface, sample);
    let [nearest, place, leastM] = [this.segments[0]!, FIXED_NODES, Infinity];
    for (const segment of this.segments) {
      for (let at = FIXED_NODES; at <= segment.nodes.length - FIXED_NODES; at++) {
        const [fromM, toM] = [segment.nodes[at - 1]!.positionM, segment.nodes[at]!.positionM];
        const extraM = (distance(fromM, knownM) + distance(knownM, toM) - distance(fromM, toM)) * (1 + this.random());
        if (extraM < leastM) [nearest, place, leastM] = [segment, at, extraM];
      }
    }
    // A steering point that is there already may as well take the photo.
    const spare = place < nearest.nodes.length - FIXED_NODES && !nearest.nodes[place]!.shoots && this.random() < 0.5;
    const [before, after] = [nearest.nodes[place - 1]!, nearest.nodes[place]!];
    const onPathM = spare ? after.positionM : lerp(before.positionM, after.positionM, 0.2 + 0.6 * this.random());
    const shows = (eyeM: Vec3): boolean => distance(eyeM, pointM) < rig.farthestM && rig.sight.inSight(sample, eyeM);
    const towardKnownM = [0, 0.35, 0.7].map((share) => lerp(onPathM, knownM, share));
    const eyeM = towardKnownM.find((placeM) => shows(placeM) && this.random() < 0.8);
    const pose = rig.aimAt(sample, eyeM ?? knownM);
    this.refill(new Slot(nearest, place, Number(spare), cost), nodeAt(pose, true));
  }

  /** Walks from `first` to a good node for a slot, and keeps it if it does about as well as what the slot holds. */
  private refill(slot: Slot, first: PathNode): boolean {
    const { objective } = this.cache;
    const { priceS } = this.job;
    const { held } = slot;
    const heldS = slot.timeS(held) - priceS * objective.remove(held);
    const stays = held[0] === first;
    objective.begin(held.length > 0 ? held : [first]);

    const firstS = stays ? heldS : slot.timeS([first]) - priceS * objective.estimate(first);
    let [found, foundS] = this.walk(slot, first, firstS, false);
    let allowedS = (stays ? Math.max(heldS, foundS) : heldS) + this.toleranceS();
    // Clearance is checked last, since it seldom binds; where it does, the search is run again with it.
    if (found !== held[0] && foundS < allowedS && !this.fits(slot, found)) {
      [found, foundS] = stays || this.fits(slot, first) ? this.walk(slot, first, firstS, true) : [first, Infinity];
      allowedS = (stays ? Math.max(heldS, foundS) : heldS) + this.toleranceS();
    }
    if (found !== held[0] && foundS < allowedS) {
      const covers = found.shoots ? objective.coversOf(found) : found.covers;
      const tighterS = held.reduce((sum, node) => sum - this.tightnessS(node), this.tightnessS(found));
      // Only a move is charged, so that places with no way down are photographed as fully as others.
      const trappedS = stays ? this.noWayDownS(found) - this.noWayDownS(first) : 0;
      if (
        slot.timeS([found]) + tighterS + trappedS - priceS * objective.gain(found, covers) <
        Math.max(allowedS, stays ? heldS : -Infinity)
      ) {
        const node = nodeAt(found, found.shoots, covers.slice());
        slot.segment.nodes.splice(slot.start, slot.count, node);
        objective.add(node, node.covers);
        return true;
      }
    }
    for (const node of held) objective.add(node, node.covers);
    return false;
  }

  private walk(slot: Slot, first: PathNode, firstS: number, careful: boolean): [PathNode, number] {
    const { objective, airspace } = this.cache;
    let [node, costS] = [first, firstS];
    const firstTrappedS = this.noWayDownS(first);
    for (let tries = first.shoots ? TRIES.poses : TRIES.poses / 3; tries > 0; tries--) {
      const tried = this.proposals.near(node, slot.before, slot.after ?? slot.before);
      if (!boxContains(airspace.boundsM, tried.positionM)) continue;
      let triedS = slot.timeS([tried]) - (tried.shoots ? this.job.priceS * objective.estimate(tried) : 0);
      const limitS = costS + this.toleranceS();
      triedS -= firstTrappedS;
      if (triedS >= limitS) continue;
      triedS += this.noWayDownS(tried);
      if (triedS >= limitS) continue;
      if (careful && tried.positionM !== node.positionM && !this.fits(slot, tried)) continue;
      node = tried;
      costS = triedS;
    }
    return [node, costS];
  }

  private fits(slot: Slot, { positionM, shoots }: PathNode): boolean {
    if (shoots && this.apartM > 0) {
      const { held } = slot;
      const crowds = (other: PathNode): boolean =>
        other.shoots && distance(other.positionM, positionM) < this.apartM && !held.includes(other);
      if (this.segments.some(({ nodes }) => nodes.some(crowds))) return false;
    }
    return this.cache.airspace.holdsVia(slot.before.positionM, positionM, slot.after?.positionM);
  }
}

/** A job gives the new nodes of each segment, less the fixed ones. They depend on nothing but the job. */
export function jobRunner(scene: Scene): (job: RegionJob) => PackedNodes[] {
  let cache: StageCache | undefined;
  return (job) => {
    if (cache?.stage.id !== job.stage.id) cache = new StageCache(scene, job.stage);
    return new Annealer(cache, job).run();
  };
}
