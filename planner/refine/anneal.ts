// Simulated annealing of one region's poses, on flight time plus a price for each missing view.
import { distinctViewsM } from "../../core/coverage/grade.ts";
import { Airspace } from "../../core/coverage/space/airspace.ts";
import { add, boxContains, distance, lerp, subtract, vecAt } from "../../core/math/frames.ts";
import { createRandom, type Random } from "../../core/math/random.ts";
import { StationView } from "../../core/positioning/station-view.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { LegCost } from "../leg-cost.ts";
import { RigSight } from "../rig-sight.ts";
import { GainEstimator } from "./gain-estimator.ts";
import {
  type AnnealingStage,
  FIXED_NODES,
  nodeAt,
  type PackedNodes,
  type PathNode,
  packNodes,
  type RegionJob,
  unpackNodes,
} from "./job.ts";
import { Proposals } from "./proposals.ts";

/** Poses tried in one visit to a node, between two exact checks. */
const TRIES = 6;
/** New photos tried in each sweep, as a share of the nodes, and how often two photos are tried as one. */
const INSERTS = 0.12;
const MERGES = 0.5;

/** What is kept from one job of a stage to the next. */
class StageCache {
  readonly rig: RigSight;
  readonly ledger: GainEstimator;
  readonly airspace: Airspace;
  readonly cost: LegCost;

  constructor(
    scene: Scene,
    readonly stage: AnnealingStage,
  ) {
    this.rig = new RigSight(scene, stage.scenario, stage.surface, stage.spacingM);
    this.ledger = new GainEstimator(this.rig, stage.surface.samples.count);
    this.airspace = new Airspace(
      scene,
      stage.scenario,
      stage.station && new StationView(scene, stage.station, stage.scenario),
    );
    this.cost = new LegCost(stage.scenario);
  }
}

interface Segment {
  nodes: PathNode[];
  open: boolean;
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
    if (!after) return totalS;
    return (
      totalS +
      cost.cornerS(behind, last, after) +
      cost.legS(last, after) +
      (later ? cost.cornerS(last, after, later) : 0)
    );
  }
}

class Annealer {
  private readonly segments: Segment[];
  private readonly random: Random;
  private readonly proposals: Proposals;
  private readonly apartM: number;

  constructor(
    private readonly cache: StageCache,
    private readonly job: RegionJob,
  ) {
    const { inspection } = job.stage.scenario;
    this.segments = job.segments.map(({ nodes, open }) => ({ nodes: unpackNodes(nodes), open }));
    this.random = createRandom(job.seed);
    const stepScale = Math.min(1, (job.temperatureS / (0.15 * cache.cost.typicalS)) ** 0.3);
    this.proposals = new Proposals(this.random, cache.rig.bestDistanceM, cache.rig.gimbalDeg, stepScale);
    this.apartM = inspection.minViews > 1 ? 1.1 * distinctViewsM(inspection) : 0;
  }

  run(): PackedNodes[] {
    const { ledger } = this.cache;
    const free = ({ nodes }: Segment): PathNode[] => nodes.slice(FIXED_NODES, -FIXED_NODES);
    ledger.lack.fill(0);
    ledger.owe(this.job.assigned);
    for (const node of this.segments.flatMap(free)) {
      ledger.pay(node.covers);
    }
    for (let sweep = 0; sweep < this.job.sweeps; sweep++) {
      for (const segment of this.segments) this.sweep(segment);
      const lacking = this.job.assigned.filter((sample) => ledger.lack[sample]! > 0);
      const inserts = Math.min(lacking.length, INSERTS * this.segments.flatMap(free).length);
      for (let insert = 0; insert < inserts; insert++)
        this.insertFor(lacking[Math.floor(this.random() * lacking.length)]!);
    }
    return this.segments.map((segment) => packNodes(free(segment)));
  }

  private sweep(segment: Segment): void {
    const { cost } = this.cache;
    for (let at = FIXED_NODES; at < segment.nodes.length - FIXED_NODES; at++) {
      const [node, next] = [segment.nodes[at]!, segment.nodes[at + 1]!];
      if (node.shoots && next.shoots && at + 1 < segment.nodes.length - FIXED_NODES && this.random() < MERGES) {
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

  /** Takes a node out, or failing that its photos, if they are not worth their time. */
  private drop(slot: Slot): boolean {
    const { ledger, airspace } = this.cache;
    const node = slot.held[0]!;
    ledger.owe(node.covers);
    const allowedS = slot.timeS([node]) - this.job.priceS * ledger.worth(node.covers) + this.toleranceS();
    const steering = nodeAt(node, false);
    if (slot.timeS([]) < allowedS && (!slot.after || airspace.holdsLeg(slot.before.positionM, slot.after.positionM))) {
      slot.segment.nodes.splice(slot.start, 1);
      return true;
    }
    if (node.shoots && slot.timeS([steering]) < allowedS) slot.segment.nodes[slot.start] = steering;
    else ledger.pay(node.covers);
    return false;
  }

  /** Tries a new photo of a sample that lacks a view, on the leg nearest to where it is known to show. */
  private insertFor(sample: number): void {
    const { ledger, rig, cost, stage } = this.cache;
    if (ledger.lack[sample]! <= 0) return;
    const { samples, seenFromM } = stage.surface;
    const pointM = samplePositionM(samples, sample);
    const knownM = add(samples.originM, vecAt(seenFromM, sample));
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
    const eyeM = [0, 0.35, 0.7]
      .map((share) => lerp(onPathM, knownM, share))
      .find(
        (placeM) =>
          distance(placeM, pointM) < rig.farthestM && rig.sight.inSight(sample, placeM) && this.random() < 0.8,
      );
    const pose = rig.aim(eyeM ?? knownM, subtract(pointM, eyeM ?? knownM));
    this.refill(new Slot(nearest, place, Number(spare), cost), nodeAt(pose, true));
  }

  /** Walks at random from `first` to a good node for a slot, and puts it there if it does about as well as what the slot holds. */
  private refill(slot: Slot, first: PathNode): boolean {
    const { ledger, rig } = this.cache;
    const { priceS } = this.job;
    const { held } = slot;
    for (const node of held) ledger.owe(node.covers);
    const lacking =
      held.length === 2 ? Int32Array.from(new Set([...held[0]!.covers, ...held[1]!.covers])) : held[0]?.covers;
    const heldS = slot.timeS(held) - priceS * (lacking ? ledger.worth(lacking) : 0);
    const stays = held[0] === first;
    ledger.begin(lacking ?? first.covers);

    const firstS = stays ? heldS : slot.timeS([first]) - priceS * ledger.estimate(first);
    let [found, foundS] = this.randomWalk(slot, first, firstS, false);
    let allowedS = (stays ? Math.max(heldS, foundS) : heldS) + this.toleranceS();
    // Clearance is checked last, since it seldom binds; where it does, the search is run again with it.
    if (found !== held[0] && foundS < allowedS && !this.fits(slot, found)) {
      [found, foundS] =
        stays || this.fits(slot, first) ? this.randomWalk(slot, first, firstS, true) : [first, Infinity];
      allowedS = (stays ? Math.max(heldS, foundS) : heldS) + this.toleranceS();
    }
    if (found !== held[0] && foundS < allowedS) {
      const covers = found.shoots ? rig.covered(found) : found.covers;
      if (slot.timeS([found]) - priceS * ledger.worth(covers) < Math.max(allowedS, stays ? heldS : -Infinity)) {
        slot.segment.nodes.splice(slot.start, slot.count, nodeAt(found, found.shoots, covers.slice()));
        ledger.pay(covers);
        return true;
      }
    }
    for (const node of held) ledger.pay(node.covers);
    return false;
  }

  private randomWalk(slot: Slot, first: PathNode, firstS: number, careful: boolean): [PathNode, number] {
    const { ledger, airspace } = this.cache;
    let [node, costS] = [first, firstS];
    for (let tries = first.shoots ? TRIES : TRIES / 3; tries > 0; tries--) {
      const tried = this.proposals.near(node, slot.before, slot.after ?? slot.before);
      if (!boxContains(airspace.boundsM, tried.positionM)) continue;
      const triedS = slot.timeS([tried]) - (tried.shoots ? this.job.priceS * ledger.estimate(tried) : 0);
      if (triedS >= costS + this.toleranceS()) continue;
      if (careful && tried.positionM !== node.positionM && !this.fits(slot, tried)) continue;
      node = tried;
      costS = triedS;
    }
    return [node, costS];
  }

  private fits(slot: Slot, { positionM, shoots }: PathNode): boolean {
    const { airspace } = this.cache;
    if (shoots && this.apartM > 0) {
      const { held } = slot;
      const crowds = (other: PathNode): boolean =>
        other.shoots && distance(other.positionM, positionM) < this.apartM && !held.includes(other);
      if (this.segments.some(({ nodes }) => nodes.some(crowds))) return false;
    }
    return (
      airspace.holds(positionM) &&
      airspace.holdsLeg(slot.before.positionM, positionM) &&
      (!slot.after || airspace.holdsLeg(positionM, slot.after.positionM))
    );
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
