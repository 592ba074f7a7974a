// The highest wind at which a mission is still a go. The campaign's hardest flights are flown again with only the mean
// wind changed, so a failure that goes away in less wind is the wind's doing, and one that stays is not.
import { asClause } from "../core/base/wording.ts";
import type { Preflight, Trial } from "../core/schema/preflight.ts";
import { conditionsOf } from "../core/schema/scenario/conditions.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { failedOf } from "../core/verdict/judge.ts";
import type { Campaign } from "./campaign-checks.ts";
import { fails, failuresOf, worstFirst } from "./campaign-checks.ts";
import type { Review } from "./review.ts";
import { confidentRank } from "./statistics.ts";

export type FlyInWind = (seeds: readonly number[], windMps: number) => Promise<Trial[]>;

const STRONGEST_MPS = 20;
/** A fifth of the flights are flown again, within these numbers. */
const [FEWEST_PROBES, MOST_PROBES] = [3, 30];

/** Halves of a metre a second in light wind and whole ones above, and the top of the scenario's range. */
function windSteps(topMps: number): number[] {
  const halves = Array.from({ length: 2 * STRONGEST_MPS + 1 }, (_, step) => step / 2);
  return [...new Set([...halves.filter((speedMps) => speedMps < 5 || speedMps % 1 === 0), topMps])].sort(
    (a, b) => a - b,
  );
}

/** In turn the worst overall, the emptiest battery and the least coverage. */
function hardestSeeds(trials: readonly Trial[], scenario: Scenario): number[] {
  const orders = [
    worstFirst(trials, scenario),
    trials.toSorted((first, second) => first.minBatteryPct - second.minBatteryPct),
    trials.toSorted((first, second) => first.ofInspectablePct - second.ofInspectablePct),
  ];
  const seeds = new Set(trials.slice(0, MOST_PROBES).flatMap((_, rank) => orders.map((order) => order[rank]!.seed)));
  return [...seeds].slice(0, Math.min(MOST_PROBES, Math.max(FEWEST_PROBES, Math.ceil(trials.length / 5))));
}

/** The 5th percentile lets a few flights of a large campaign miss the goal, and these may do so in any wind. */
function excusedSeeds(trials: readonly Trial[], scenario: Scenario, confidencePct: number): Set<number> {
  const short = trials
    .filter((trial) => fails(trial, scenario, "coverage"))
    .sort((first, second) => first.ofInspectablePct - second.ofInspectablePct);
  return new Set(short.slice(0, Math.max(0, confidentRank(trials.length, confidencePct) - 1)).map(({ seed }) => seed));
}

/** A flight that passes in some wind is taken to pass in less, unless the campaign itself showed otherwise. */
export async function findWindLimit(
  { checks, ratedMps = Infinity }: Review,
  { trials, scenario, confidencePct }: Campaign,
  fly: FlyInWind,
): Promise<Preflight["windLimit"]> {
  // Less wind mends the rated wind, and no other fault of the plan.
  if (failedOf(checks).some(({ id }) => id !== "rated-wind")) return null;
  const excused = excusedSeeds(trials, scenario, confidencePct);
  const faultOf = (trial: Trial) =>
    failuresOf(trial, scenario).find(({ id }) => id !== "coverage" || !excused.has(trial.seed));
  const describe = (trial: Trial): string =>
    `at ${Number(trial.windMps.toFixed(1))} m/s ${asClause(faultOf(trial)!.finding)}`;
  const stepsMps = windSteps(conditionsOf(scenario).windMps[1]).filter((speedMps) => speedMps <= ratedMps);
  const untried = ratedMps < STRONGEST_MPS ? "the aircraft is rated for no more" : "no stronger wind was tried";
  const [calmestFailure] = trials.filter(faultOf).sort((first, second) => first.windMps - second.windMps);
  let step = stepsMps.findLastIndex((speedMps) => speedMps < (calmestFailure?.windMps ?? Infinity));
  let beyond = calmestFailure ? describe(calmestFailure) : untried;

  /** Lowers the step by bisection until one flight passes on it. */
  const descend = async (seed: number): Promise<void> => {
    let passing = -1;
    while (passing < step) {
      const middle = Math.ceil((passing + step) / 2);
      const [trial] = await fly([seed], stepsMps[middle]!);
      if (faultOf(trial!)) [step, beyond] = [middle - 1, describe(trial!)];
      else passing = middle;
    }
  };
  const seeds = hardestSeeds(trials, scenario);
  for (let suspects = seeds; suspects.length > 0; ) {
    await descend(suspects[0]!);
    if (step < 0) return null;
    const failed = (await fly(suspects.slice(1), stepsMps[step]!)).filter(faultOf);
    if (failed[0]) [step, beyond] = [step - 1, describe(failed[0])];
    suspects = worstFirst(failed, scenario).map(({ seed }) => seed);
  }
  return { speedMps: stepsMps[step]!, flights: seeds.length, beyond };
}
