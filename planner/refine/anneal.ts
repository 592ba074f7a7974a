// Simulated annealing of one region's poses, on flight time plus a price for each missing view.
import { distinctViewsM } from "../../core/coverage/grade.ts";
import { Airspace } from "../../core/coverage/space/airspace.ts";
import { add, boxContains, distance, lerp, subtract, vecAt } from "../../core/math/frames.ts";
import { createRandom, type Random } from "../../core/math/random.ts";
import { StationView } from "../../core/positioning/station-view.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { Pace } from "../pace.ts";
import { RigSight } from "../rig-sight.ts";
import { ANCHORS, type Job, type Knot, knotAt, type PackedKnots, packKnots, type Stage, unpackKnots } from "./job.ts";
import { Ledger } from "./ledger.ts";
import { Proposals } from "./proposals.ts";

/** Poses tried in one visit to a knot, between two exact checks. */
const TRIES = 6;
/** New photos tried in each sweep, as a share of the knots, and how often two photos are tried as one. */
const INSERTS = 0.12;
const MERGES = 0.5;

/** What is kept from one job of a stage to the next. */
class Bench {
  readonly rig: RigSight;
  readonly ledger: Ledger;
  readonly airspace: Airspace;
  readonly pace: Pace;

  constructor(
    scene: Scene,
    readonly stage: Stage,
  ) {
    this.rig = new RigSight(scene, stage.scenario, stage.surface, stage.spacingM);
    this.ledger = new Ledger(this.rig, stage.surface.samples.count);
    this.airspace = new Airspace(
      scene,
      stage.scenario,
      stage.station && new StationView(scene, stage.station, stage.scenario),
    );
    this.pace = new Pace(stage.scenario);
  }
}

interface Run {
  knots: Knot[];
  open: boolean;
}

/** The place where some knots are replaced by one or none, with the two knots on each side. */
class Gap {
  readonly before: Knot;
  readonly after: Knot | undefined;
  private readonly earlier: Knot;
  private readonly later: Knot | undefined;

  constructor(
    readonly run: Run,
    readonly start: number,
    readonly count: number,
    private readonly pace: Pace,
  ) {
    const { knots, open } = run;
    const real = open ? knots.length - ANCHORS : knots.length;
    this.earlier = knots[start - 2]!;
    this.before = knots[start - 1]!;
    this.after = start + count < real ? knots[start + count] : undefined;
    this.later = start + count + 1 < real ? knots[start + count + 1] : undefined;
  }

  get held(): Knot[] {
    return this.run.knots.slice(this.start, this.start + this.count);
  }

  /** Every part of the flight time that depends on what fills the gap. */
  timeS(filling: readonly Knot[]): number {
    const { pace, after, later } = this;
    let [behind, last, totalS] = [this.earlier, this.before, 0];
    for (const knot of filling) {
      totalS += pace.cornerS(behind, last, knot) + pace.legS(last, knot) + (knot.shoots ? pace.photoS : pace.steeringS);
      behind = last;
      last = knot;
    }
    if (!after) return totalS;
    return (
      totalS +
      pace.cornerS(behind, last, after) +
      pace.legS(last, after) +
      (later ? pace.cornerS(last, after, later) : 0)
    );
  }
}

class Annealer {
  private readonly runs: Run[];
  private readonly random: Random;
  private readonly proposals: Proposals;
  private readonly apartM: number;

  constructor(
    private readonly bench: Bench,
    private readonly job: Job,
  ) {
    const { inspection } = job.stage.scenario;
    this.runs = job.strands.map(({ knots, open }) => ({ knots: unpackKnots(knots), open }));
    this.random = createRandom(job.seed);
    const boldness = Math.min(1, (job.temperatureS / (0.15 * bench.pace.typicalS)) ** 0.3);
    this.proposals = new Proposals(this.random, bench.rig.bestDistanceM, bench.rig.gimbalDeg, boldness);
    this.apartM = inspection.minViews > 1 ? 1.1 * distinctViewsM(inspection) : 0;
  }

  run(): PackedKnots[] {
    const { ledger } = this.bench;
    const free = ({ knots }: Run): Knot[] => knots.slice(ANCHORS, -ANCHORS);
    ledger.lack.fill(0);
    ledger.owe(this.job.duties);
    for (const knot of this.runs.flatMap(free)) {
      ledger.pay(knot.covers);
    }
    for (let sweep = 0; sweep < this.job.sweeps; sweep++) {
      for (const run of this.runs) this.sweep(run);
      const owed = this.job.duties.filter((sample) => ledger.lack[sample]! > 0);
      const inserts = Math.min(owed.length, INSERTS * this.runs.flatMap(free).length);
      for (let insert = 0; insert < inserts; insert++) this.insertFor(owed[Math.floor(this.random() * owed.length)]!);
    }
    return this.runs.map((run) => packKnots(free(run)));
  }

  private sweep(run: Run): void {
    const { pace } = this.bench;
    for (let at = ANCHORS; at < run.knots.length - ANCHORS; at++) {
      const [knot, next] = [run.knots[at]!, run.knots[at + 1]!];
      if (knot.shoots && next.shoots && at + 1 < run.knots.length - ANCHORS && this.random() < MERGES) {
        if (this.refill(new Gap(run, at, 2, pace), this.proposals.between(knot, next, 0.3 + 0.4 * this.random())))
          continue;
      }
      const gap = new Gap(run, at, 1, pace);
      if (this.drop(gap)) at--;
      else this.refill(gap, knot);
    }
  }

  /** The most that a change may cost this time (Metropolis). */
  private toleranceS(): number {
    return -this.job.temperatureS * Math.log(1 - this.random());
  }

  /** Takes a knot out, or failing that its photos, if they are not worth their time. */
  private drop(gap: Gap): boolean {
    const { ledger, airspace } = this.bench;
    const knot = gap.held[0]!;
    ledger.owe(knot.covers);
    const allowedS = gap.timeS([knot]) - this.job.priceS * ledger.worth(knot.covers) + this.toleranceS();
    const steering = knotAt(knot, false);
    if (gap.timeS([]) < allowedS && (!gap.after || airspace.holdsLeg(gap.before.positionM, gap.after.positionM))) {
      gap.run.knots.splice(gap.start, 1);
      return true;
    }
    if (knot.shoots && gap.timeS([steering]) < allowedS) gap.run.knots[gap.start] = steering;
    else ledger.pay(knot.covers);
    return false;
  }

  /** Tries a new photo of an owed sample, on the leg nearest to where it is known to show. */
  private insertFor(sample: number): void {
    const { ledger, rig, pace, stage } = this.bench;
    if (ledger.lack[sample]! <= 0) return;
    const { samples, witnesses } = stage.surface;
    const pointM = samplePositionM(samples, sample);
    const witnessM = add(samples.originM, vecAt(witnesses, sample));
    let [nearest, place, leastM] = [this.runs[0]!, ANCHORS, Infinity];
    for (const run of this.runs) {
      for (let at = ANCHORS; at <= run.knots.length - ANCHORS; at++) {
        const [fromM, toM] = [run.knots[at - 1]!.positionM, run.knots[at]!.positionM];
        const extraM =
          (distance(fromM, witnessM) + distance(witnessM, toM) - distance(fromM, toM)) * (1 + this.random());
        if (extraM < leastM) [nearest, place, leastM] = [run, at, extraM];
      }
    }
    // A steering point that is there already may as well take the photo.
    const spare = place < nearest.knots.length - ANCHORS && !nearest.knots[place]!.shoots && this.random() < 0.5;
    const [before, after] = [nearest.knots[place - 1]!, nearest.knots[place]!];
    const onPathM = spare ? after.positionM : lerp(before.positionM, after.positionM, 0.2 + 0.6 * this.random());
    const eyeM = [0, 0.35, 0.7]
      .map((share) => lerp(onPathM, witnessM, share))
      .find(
        (placeM) =>
          distance(placeM, pointM) < rig.farthestM && rig.sight.inSight(sample, placeM) && this.random() < 0.8,
      );
    const pose = rig.aim(eyeM ?? witnessM, subtract(pointM, eyeM ?? witnessM));
    this.refill(new Gap(nearest, place, Number(spare), pace), knotAt(pose, true));
  }

  /** Wanders from `first` to a good knot for a gap, and puts it there if it does about as well as what the gap holds. */
  private refill(gap: Gap, first: Knot): boolean {
    const { ledger, rig } = this.bench;
    const { priceS } = this.job;
    const { held } = gap;
    for (const knot of held) ledger.owe(knot.covers);
    const owed =
      held.length === 2 ? Int32Array.from(new Set([...held[0]!.covers, ...held[1]!.covers])) : held[0]?.covers;
    const heldS = gap.timeS(held) - priceS * (owed ? ledger.worth(owed) : 0);
    const stays = held[0] === first;
    ledger.begin(owed ?? first.covers);

    const firstS = stays ? heldS : gap.timeS([first]) - priceS * ledger.estimate(first);
    let [found, foundS] = this.wander(gap, first, firstS, false);
    let allowedS = (stays ? Math.max(heldS, foundS) : heldS) + this.toleranceS();
    // Clearance is checked last, since it seldom binds; where it does, the search is run again with it.
    if (found !== held[0] && foundS < allowedS && !this.fits(gap, found)) {
      [found, foundS] = stays || this.fits(gap, first) ? this.wander(gap, first, firstS, true) : [first, Infinity];
      allowedS = (stays ? Math.max(heldS, foundS) : heldS) + this.toleranceS();
    }
    if (found !== held[0] && foundS < allowedS) {
      const covers = found.shoots ? rig.covered(found) : found.covers;
      if (gap.timeS([found]) - priceS * ledger.worth(covers) < Math.max(allowedS, stays ? heldS : -Infinity)) {
        gap.run.knots.splice(gap.start, gap.count, knotAt(found, found.shoots, covers.slice()));
        ledger.pay(covers);
        return true;
      }
    }
    for (const knot of held) ledger.pay(knot.covers);
    return false;
  }

  private wander(gap: Gap, first: Knot, firstS: number, careful: boolean): [Knot, number] {
    const { ledger, airspace } = this.bench;
    let [knot, costS] = [first, firstS];
    for (let tries = first.shoots ? TRIES : TRIES / 3; tries > 0; tries--) {
      const tried = this.proposals.near(knot, gap.before, gap.after ?? gap.before);
      if (!boxContains(airspace.boundsM, tried.positionM)) continue;
      const triedS = gap.timeS([tried]) - (tried.shoots ? this.job.priceS * ledger.estimate(tried) : 0);
      if (triedS >= costS + this.toleranceS()) continue;
      if (careful && tried.positionM !== knot.positionM && !this.fits(gap, tried)) continue;
      knot = tried;
      costS = triedS;
    }
    return [knot, costS];
  }

  private fits(gap: Gap, { positionM, shoots }: Knot): boolean {
    const { airspace } = this.bench;
    if (shoots && this.apartM > 0) {
      const { held } = gap;
      const crowds = (other: Knot): boolean =>
        other.shoots && distance(other.positionM, positionM) < this.apartM && !held.includes(other);
      if (this.runs.some(({ knots }) => knots.some(crowds))) return false;
    }
    return (
      airspace.holds(positionM) &&
      airspace.holdsLeg(gap.before.positionM, positionM) &&
      (!gap.after || airspace.holdsLeg(positionM, gap.after.positionM))
    );
  }
}

/** A job gives the new knots of each strand, anchors left out. They depend on nothing but the job. */
export function jobRunner(scene: Scene): (job: Job) => PackedKnots[] {
  let bench: Bench | undefined;
  return (job) => {
    if (bench?.stage.id !== job.stage.id) bench = new Bench(scene, job.stage);
    return new Annealer(bench, job).run();
  };
}
