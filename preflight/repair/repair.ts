// Flies, amends and flies again. Rounds and verdicts each take a series of seeds of their own, so no verdict on a
// repaired mission rests on a flight that the repair learnt from.

import { InputError } from "../../core/base/errors.ts";
import { percent } from "../../core/base/wording.ts";
import { GradingSamples } from "../../core/coverage/grading-samples.ts";
import type { Mission } from "../../core/schema/mission.ts";
import type { Preflight } from "../../core/schema/preflight.ts";
import { conditionsOf, harshestOf } from "../../core/schema/scenario/conditions.ts";
import { failedOf } from "../../core/verdict/judge.ts";
import { trialSeeds } from "../../sim/disturbance.ts";
import { type CampaignOptions, review, runCampaign } from "../campaign.ts";
import { failuresOf } from "../campaign-checks.ts";
import { confidenceOfEachPct } from "../statistics.ts";
import { TrialPool, type TrialPoolOptions } from "../trial-pool.ts";
import { amend, type Evidence, initialState, type RepairState, roundFlights } from "./amend.ts";
import { describeRepair, unmendedIn } from "./changes.ts";
import { rebuild } from "./rebuild.ts";

const MOST_ROUNDS = 8;
const MOST_VERDICTS = 2;

export interface RepairOptions extends CampaignOptions {
  /** No round begins after this many seconds, and adding overlap ends by then. The verdict's flights come on top. */
  timeBudgetS: number;
  /** Seconds on any steady clock. */
  nowS(): number;
  /** Is told at once when the repair gives up, since the verdict then still takes a while. */
  note?: (text: string) => void;
}

class Repair {
  mission: Mission;
  state: RepairState;
  readonly unmended: string[] = [];
  private rounds = 0;
  private series = 0;
  private readonly deadlineS: number;

  constructor(
    private readonly grading: GradingSamples,
    private readonly original: Mission,
    private readonly options: RepairOptions,
    private readonly poolOptions: TrialPoolOptions,
  ) {
    this.mission = original;
    this.deadlineS = options.nowS() + options.timeBudgetS;
    this.state = initialState(original.scenario);
  }

  /** The ordinary verdict, unless the plan or its first few flights already rule out a go. */
  judgeOriginal(): Promise<Preflight | Evidence> {
    return this.withPool(async (pool) => {
      const evidence = await this.gather(pool, false);
      const failures = evidence.trials.flatMap((trial) => failuresOf(trial, this.mission.scenario));
      return failedOf([...evidence.checks, ...failures]).length === 0 ? runCampaign(pool, this.options) : evidence;
    });
  }

  /** Amends until a round passes with room to spare, or nothing more can be done. */
  async run(first?: Evidence): Promise<void> {
    for (let evidence = first; ; evidence = undefined) {
      evidence ??= await this.withPool((pool) => this.gather(pool, true));
      const amendment = amend(this.state, evidence);
      if (amendment === undefined) return;
      if (typeof amendment === "string") return this.giveUp(amendment, evidence);
      if (this.timeIsUp())
        return this.giveUp(
          `The repair used up its ${this.options.timeBudgetS} s. --time-budget gives it longer.`,
          evidence,
        );
      if (this.rounds++ === MOST_ROUNDS)
        return this.giveUp(`${MOST_ROUNDS} rounds of repair were not enough.`, evidence);
      try {
        const { threads, progress, signal } = this.poolOptions;
        const rebuilt = await rebuild(this.grading, this.mission, amendment, {
          threads,
          progress,
          signal,
          timeIsUp: this.timeIsUp,
        });
        signal?.throwIfAborted();
        this.mission = rebuilt.mission;
        this.state = rebuilt.state;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return this.giveUp(`No plan is possible with what the flights ask for: ${error.message}`);
      }
    }
  }

  judgeRepaired(): Promise<Preflight> {
    const fresh = { series: ++this.series, confidencePct: confidenceOfEachPct(MOST_VERDICTS) };
    return this.withPool((pool) =>
      runCampaign(pool, { ...this.options, ...(this.mission !== this.original && fresh) }),
    );
  }

  private readonly timeIsUp = (): boolean => this.options.nowS() >= this.deadlineS;

  private giveUp(reason: string, evidence?: Evidence): void {
    this.unmended.push(reason);
    const coveredPct =
      evidence?.trials.filter(({ completed }) => completed).map(({ ofInspectablePct }) => ofInspectablePct) ?? [];
    const leastPct = Math.min(...coveredPct);
    const reach =
      leastPct < this.mission.scenario.inspection.goalPct ? ` Its flights cover ${percent(leastPct)} or more.` : "";
    this.options.note?.(`${reason}${reach} The verdict's flights follow.`);
  }

  private async gather(pool: TrialPool, harsh: boolean): Promise<Evidence> {
    const { seed, flights, modelChanged } = this.options;
    const { checks } = await review(pool, modelChanged);
    if (failedOf(checks).length > 0) return { checks, trials: [] };
    const conditions = conditionsOf(this.mission.scenario);
    const seeds = trialSeeds(seed, roundFlights(flights), harsh ? ++this.series : 0);
    return {
      checks,
      trials: await pool.fly(
        seeds,
        harsh ? harshestOf(conditions) : conditions,
        `Flying round ${this.rounds + 1} of the repair`,
      ),
    };
  }

  private withPool<Result>(use: (pool: TrialPool) => Promise<Result>): Promise<Result> {
    const { grading, mission } = this;
    const regraded =
      mission.scenario === grading.scenario ? grading : new GradingSamples(grading.scene, mission.scenario, grading);
    return TrialPool.use(regraded, mission, this.poolOptions, use);
  }
}

export async function repairMission(
  grading: GradingSamples,
  original: Mission,
  options: RepairOptions,
  poolOptions: TrialPoolOptions,
): Promise<{ mission: Mission; preflight: Preflight }> {
  const repair = new Repair(grading, original, options, poolOptions);
  const first = await repair.judgeOriginal();
  let preflight = "verdict" in first ? first : undefined;
  let evidence = "verdict" in first ? { checks: [], trials: first.flights } : first;
  for (
    let verdicts = 0;
    verdicts < MOST_VERDICTS && preflight?.verdict !== "go" && repair.unmended.length === 0;
    verdicts++
  ) {
    const before = repair.mission;
    await repair.run(evidence);
    // A verdict may fail on the wind alone, which only flights at the top of its range can teach.
    if (repair.mission === before && repair.unmended.length === 0) await repair.run();
    if (preflight && repair.mission === before) break;
    preflight = await repair.judgeRepaired();
    evidence = { checks: [], trials: preflight.flights };
  }
  const { mission, state } = repair;
  const described = describeRepair(original, mission, state, unmendedIn(preflight!, repair.unmended));
  return { mission, preflight: { ...preflight!, repair: described } };
}
