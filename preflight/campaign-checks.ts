// The table's checks, applied to a campaign's flights. Safety must hold in every one of them.
import { asClause, count, counted } from "../core/base/wording.ts";
import type { Check } from "../core/schema/check.ts";
import type { Spread, Trial } from "../core/schema/preflight.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { type CheckId, photoChecksFor, SAFETY_CHECKS } from "../core/verdict/checks.ts";
import { failedOf, judge } from "../core/verdict/judge.ts";
import { reconstructionMeasures } from "../core/verdict/measure-reconstruction.ts";
import { failsafeMeasures, type Measures } from "../core/verdict/measures.ts";
import { chanceAtMostPct, flightsToShow, spreadOf } from "./statistics.ts";

export interface Campaign {
  scenario: Scenario;
  trials: readonly Trial[];
  confidencePct: number;
}

const TRIAL_CHECKS: CheckId[] = [...SAFETY_CHECKS, "battery-endurance"];

function measuresOf(trial: Trial): Measures {
  const figure = (key: "minClearanceM" | "fenceRoomM" | "minBatteryPct" | "longestSilenceS") => ({
    value: trial.unmeasured?.includes(key) ? Number.NaN : (trial[key] ?? Number.NaN),
  });
  const positionM = trial.closePasses[0]?.positionM;
  return {
    ...failsafeMeasures(trial.failsafes),
    ...reconstructionMeasures(trial),
    collisions: { value: trial.collisions, positionM },
    clearanceM: { ...figure("minClearanceM"), positionM },
    fenceRoomM: figure("fenceRoomM"),
    completed: { value: Number(trial.completed), detail: trial.endReason },
    minBatteryPct: figure("minBatteryPct"),
    longestSilenceS: figure("longestSilenceS"),
    coveragePct: { value: trial.coveragePct },
    ofInspectablePct: { value: trial.ofInspectablePct },
  };
}

/** The checks that one flight fails, the gravest first. */
export function failuresOf(
  trial: Trial,
  scenario: Scenario,
  ids: readonly CheckId[] = [...TRIAL_CHECKS, "coverage", ...photoChecksFor(scenario)],
): Check[] {
  const measures = measuresOf(trial);
  return failedOf(ids.map((id) => judge(id, measures, scenario, "campaign")));
}

export const fails = (trial: Trial, scenario: Scenario, ...ids: CheckId[]): boolean =>
  failuresOf(trial, scenario, ids).length > 0;

/** Collisions, then other hazards, then photos short of the goal; among equals, the least clearance. */
export function worstFirst(trials: readonly Trial[], scenario: Scenario): Trial[] {
  const gravityOf = (trial: Trial): number =>
    4 * Number(fails(trial, scenario, "collisions")) +
    2 * Number(fails(trial, scenario, ...TRIAL_CHECKS)) +
    Number(fails(trial, scenario, "coverage"));
  return trials
    .map((trial) => ({ trial, gravity: gravityOf(trial) }))
    .sort((first, second) => second.gravity - first.gravity || first.trial.minClearanceM - second.trial.minClearanceM)
    .map(({ trial }) => trial);
}

export function collisionBoundPct({ trials, confidencePct }: Campaign): number {
  return chanceAtMostPct(trials.filter(({ collisions }) => collisions > 0).length, trials.length, confidencePct);
}

/** The check of the worst flight. One that has no unit counts the flights that fail it instead. */
function inEveryFlight(id: CheckId, { trials, scenario }: Campaign): Check {
  const checks = trials.map((trial) => judge(id, measuresOf(trial), scenario, "campaign"));
  const failed = failedOf(checks);
  const room = ({ measured, bound, value }: Check) =>
    measured === false ? -Infinity : bound === "at least" ? value : -value;
  const worst = checks.reduce((least, check) => (room(check) < room(least) ? check : least));
  const flights = counted(trials.length, "flight");
  const which =
    failed.length > 0
      ? `${count(failed.length)} of ${flights} failed. In the worst`
      : `In ${worst.unit ? "the worst" : "each"} of ${flights}`;
  return {
    ...worst,
    ...(worst.unit === "" && { value: failed.length, bound: "at most", limit: 0 }),
    finding: `${which}, ${asClause(worst.finding)}.`,
  };
}

function campaignMeasures(campaign: Campaign): Measures {
  const { scenario, trials, confidencePct } = campaign;
  const [inspectable, whole] = (["ofInspectablePct", "coveragePct"] as const).map((key) =>
    spreadOf(
      trials.map((trial) => trial[key]),
      confidencePct,
    ),
  ) as [Spread, Spread];
  const needed = counted(flightsToShow(scenario.preflight?.maxCollisionPct ?? 100, confidencePct), "flight");
  return {
    collisionChancePct: { value: collisionBoundPct(campaign), detail: needed },
    coveragePct: { value: whole.p5AtLeast ?? whole.min },
    ofInspectablePct: {
      value: inspectable.p5AtLeast ?? inspectable.min,
      detail:
        inspectable.p5AtLeast === null
          ? `The worst of ${counted(trials.length, "flight")} covered`
          : `With ${confidencePct} % confidence, 19 flights in 20 cover at least`,
    },
  };
}

export function campaignChecks(campaign: Campaign): Check[] {
  const { scenario } = campaign;
  const ids: CheckId[] =
    scenario.preflight?.maxCollisionPct === undefined ? ["coverage"] : ["collision-chance", "coverage"];
  const measures = campaignMeasures(campaign);
  return [
    ...TRIAL_CHECKS.map((id) => inEveryFlight(id, campaign)),
    ...ids.map((id) => judge(id, measures, scenario, "campaign")),
    ...photoChecksFor(scenario).map((id) => inEveryFlight(id, campaign)),
  ];
}
