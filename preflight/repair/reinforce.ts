// More overlap where photos miss. Each photo is moved to where it is worth most in the imagined flights, and photos are
// added where those still miss. A change must earn its flight time at a going rate, which falls until enough is gained.

import { setImmediate } from "node:timers/promises";
import type { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { add, addScaled, lerp, normalise, subtract, type Vec3, vecAt } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { Detours } from "../../planner/detours.ts";
import { cheapestLeg } from "../../planner/hierarchy/coverage-planning.ts";
import { Pace } from "../../planner/pace.ts";
import { type Knot, knotAt } from "../../planner/refine/job.ts";
import { Proposals } from "../../planner/refine/proposals.ts";
import { reorder } from "../../planner/refine/reorder.ts";
import { RigSight } from "../../planner/rig-sight.ts";
import type { Surface } from "../../planner/surface.ts";
import type { Stray, StrayLedger } from "./strays.ts";

/** A path through one free space. Its knots' `covers` are views of the ledger. */
export interface Tour {
  space: FreeSpace;
  knots: Knot[];
}

const MOVES_PER_PHOTO = 8;
/** In each sweep, new photos are tried at this share of the number that there are. */
const TRIES_PER_PHOTO = 1.2;
const BOLDNESS = 0.6;
const REORDERS_PER_PHOTO = 100;
const MOST_SWEEPS = 14;
/** The first rate, as a share of what the whole plan covers in a second, and its fall from sweep to sweep. */
const [FIRST_RATE, RATE_FALL] = [0.06, 0.85];

export class Reinforcer {
  private readonly pace: Pace;
  private readonly rig: RigSight;
  private readonly proposals: Proposals;
  /** What a second of flight must gain. */
  private ratePctPerS = 0;

  constructor(
    private readonly tours: readonly Tour[],
    scenario: Scenario,
    private readonly surface: Surface,
    private readonly ledger: StrayLedger,
    private readonly random: Random,
  ) {
    this.pace = new Pace(scenario);
    this.rig = new RigSight(tours[0]!.space.airspace.scene, scenario, surface);
    this.proposals = new Proposals(random, this.rig.bestDistanceM, this.rig.gimbalDeg, BOLDNESS);
  }

  /**
   * Goes on until an average flight covers `gainPct` more, or the sweeps run out. Each sweep fits the photos to
   * new errors from `imagine`, and progress is measured on errors that no sweep uses.
   */
  async gain(
    gainPct: number,
    imagine: () => Stray[],
    done: (share: number) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    const measuring = imagine();
    const startPct = this.missedWith(measuring);
    const wantedPct = Math.max(0, startPct - gainPct);
    const totalS = this.tours.reduce((sum, { knots }) => sum + this.pace.pathS(knots), 0);
    for (let sweep = 0, missedPct = startPct; sweep < MOST_SWEEPS && missedPct > wantedPct; sweep++) {
      this.ratePctPerS = (100 * FIRST_RATE * RATE_FALL ** sweep) / totalS;
      this.missedWith(imagine());
      for (const tour of this.tours) await this.sweep(tour, signal);
      missedPct = this.missedWith(measuring);
      done(Math.min(0.99, Math.max((sweep + 1) / MOST_SWEEPS, (startPct - missedPct) / (startPct - wantedPct))));
    }
  }

  /** Enters every photo anew, as taken with these errors. */
  private missedWith(strays: readonly Stray[]): number {
    const { ledger } = this;
    ledger.restart(strays);
    for (const { knots } of this.tours) {
      for (const [at, knot] of knots.entries()) if (knot.shoots) knots[at] = this.photoAt(knot);
      for (const { covers } of knots) ledger.add(covers);
    }
    return ledger.missedPct;
  }

  private async sweep(tour: Tour, signal?: AbortSignal): Promise<void> {
    const { pace, random } = this;
    for (let at = 1; at < tour.knots.length - 1; at++) {
      this.improve(tour, at);
      // Yielding to the event loop lets an interruption through.
      if (at % 50 === 0) await setImmediate(undefined, { signal });
    }
    const tries = 20 + TRIES_PER_PHOTO * tour.knots.length;
    for (let tried = 0; tried < tries && this.ledger.missedPct > 0; tried++) this.tryAdding(tour);
    const context = { pace, airspace: tour.space.airspace, random };
    tour.knots = reorder(tour.knots, false, REORDERS_PER_PHOTO * tour.knots.length, 0.02 * pace.typicalS, context);
  }

  private photoAt(pose: AimedPose): Knot {
    return knotAt(pose, true, this.ledger.viewsFrom(pose));
  }

  /** What a knot gains between two others, less the price of the time that it adds. It must not be in the ledger. */
  private worthPct(before: Knot, knot: Knot, after: Knot): number {
    const addedS = this.pace.pathS([before, knot, after]) - this.pace.pathS([before, after]);
    return this.ledger.gainPct(knot.covers) - this.ratePctPerS * addedS;
  }

  /** The best of some small moves, each from the best so far, that keep both legs safe. */
  private polished({ airspace }: FreeSpace, before: Knot, start: Knot, after: Knot): Knot {
    let [best, bestPct] = [start, this.worthPct(before, start, after)];
    for (let move = 0; move < MOVES_PER_PHOTO; move++) {
      const pose = this.proposals.near(best, before, after);
      const { positionM } = pose;
      const safe =
        airspace.holds(positionM) &&
        airspace.holdsLeg(before.positionM, positionM) &&
        airspace.holdsLeg(positionM, after.positionM);
      if (!safe) continue;
      const moved = start.shoots ? this.photoAt(pose) : pose;
      const worthPct = this.worthPct(before, moved, after);
      if (worthPct > bestPct) [best, bestPct] = [moved, worthPct];
    }
    return best;
  }

  /** Moves one knot, or takes it out if it does not earn its time. */
  private improve({ space, knots }: Tour, at: number): void {
    const [before, knot, after] = knots.slice(at - 1, at + 2) as [Knot, Knot, Knot];
    this.ledger.remove(knot.covers);
    const best = this.polished(space, before, knot, after);
    if (this.worthPct(before, best, after) < 0 && space.airspace.holdsLeg(before.positionM, after.positionM)) {
      knots.splice(at, 1);
    } else {
      knots[at] = best;
      this.ledger.add(best.covers);
    }
  }

  /** A pose that looks at a sample: from the place that proved it inspectable, or more squarely from that side. */
  private poseFacing(space: FreeSpace, sample: number): AimedPose | undefined {
    const { surface, random, rig } = this;
    const pointM = samplePositionM(surface.samples, sample);
    const witnessM = add(surface.samples.originM, vecAt(surface.witnesses, sample));
    const outward = normalise(add(normalise(subtract(witnessM, pointM)), gaussianVec(random, 0.3)));
    const wantedM: Vec3 = lerp(witnessM, addScaled(pointM, outward, 0.9 * rig.bestDistanceM), random());
    const eyeM = space.airspace.nudge(wantedM, rig.bestDistanceM / 2);
    const pose = eyeM && rig.sight.inSight(sample, eyeM) ? rig.aim(eyeM, subtract(pointM, eyeM)) : undefined;
    return pose && space.reaches(pose.positionM) ? pose : undefined;
  }

  private tryAdding({ space, knots }: Tour): void {
    const { ledger, pace } = this;
    const pose = this.poseFacing(space, ledger.drawMissed(this.random));
    if (!pose) return;
    const leg = cheapestLeg(
      knots.map(({ positionM }) => positionM),
      pose.positionM,
    );
    const [before, after] = knots.slice(leg, leg + 2) as [Knot, Knot];
    const first = this.photoAt(pose);
    // Polishing costs many queries, so it is spent only on a pose that already pays for half its time.
    if (this.worthPct(before, first, after) < -ledger.gainPct(first.covers)) return;
    const photo = this.polished(space, before, first, after);
    if (this.worthPct(before, photo, after) <= 0) return;
    const detours = new Detours(space);
    const way = (from: Knot, to: Knot): Knot[] => detours.between(from, to).map((point) => knotAt(point, false));
    const added = [...way(before, photo), photo, ...way(photo, after)];
    const addedS = pace.pathS([before, ...added, after]) - pace.pathS([before, after]);
    if (ledger.gainPct(photo.covers) <= this.ratePctPerS * addedS) return;
    knots.splice(leg + 1, 0, ...added);
    ledger.add(photo.covers);
  }
}
