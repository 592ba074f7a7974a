// The checks that rest on the campaign's flights. Safety must hold in every one of them.
import type { Check } from "../core/schema/check.ts";
import type { Preflight, Trial } from "../core/schema/preflight.ts";
import { conditionsOf } from "../core/schema/scenario/conditions.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { check } from "../core/verdict/checks.ts";
import { count, counted, percent, place } from "../core/base/wording.ts";
import { chanceAtMostPct, flightsToShow, spreadOf } from "./statistics.ts";

export interface Campaign {
  scenario: Scenario;
  trials: readonly Trial[];
  confidencePct: number;
}

const TRY_REPAIR = 'Run "onceover preflight --repair"';

const leastBy = (trials: readonly Trial[], measure: (trial: Trial) => number): Trial =>
  trials.reduce((least, trial) => (measure(trial) < measure(least) ? trial : least));

const someOf = (some: readonly Trial[], all: readonly Trial[]): string =>
  `${count(some.length)} of ${counted(all.length, "flight")}`;

/** Rounded up, since it is a bound. */
export const boundInWords = (chancePct: number): string =>
  `${chancePct < 1 ? Math.ceil(1000 * chancePct) / 1000 : Math.ceil(10 * chancePct) / 10} %`;

export function collisionBoundPct({ trials, confidencePct }: Campaign): number {
  return chanceAtMostPct(trials.filter(({ collisions }) => collisions > 0).length, trials.length, confidencePct);
}

/** A check that no flight may be among `failed`. */
function noFlight(
  name: string,
  failed: readonly Trial[],
  words: { passed: string; failed(first: Trial): string; remedy: string },
): Check {
  const finding = () => (failed[0] ? words.failed(failed[0]) : words.passed);
  return check({ name, value: failed.length, bound: "at most", limit: 0, unit: "", finding, remedy: words.remedy });
}

function collisionChecks(campaign: Campaign): Check[] {
  const { scenario, trials, confidencePct } = campaign;
  const crashed = trials.filter(({ collisions }) => collisions > 0);
  const collisions = noFlight("collisions", crashed, {
    passed: `No collision in ${counted(trials.length, "flight")}.`,
    failed: ({ closePasses }) =>
      `${someOf(crashed, trials)} collided, the first near ${place(closePasses[0]!.positionM)}.`,
    remedy: `Do not fly this mission. ${TRY_REPAIR}, or raise inspection.marginM and plan again.`,
  });
  const limit = scenario.preflight?.maxCollisionPct;
  if (limit === undefined) return [collisions];
  const value = collisionBoundPct(campaign);
  const chance = check({
    name: "collision chance",
    value,
    bound: "at most",
    limit,
    unit: "%",
    finding: () =>
      `The flights bound the chance of a collision at ${boundInWords(value)}; the scenario asks for ${limit} %.`,
    remedy: `It takes ${counted(flightsToShow(limit, confidencePct), "flight")} without a collision. Raise --flights.`,
  });
  return [collisions, chance];
}

function clearanceCheck({ scenario, trials }: Campaign): Check {
  const limit = scenario.inspection.clearanceM;
  const { minClearanceM, closePasses } = leastBy(trials, (trial) => trial.minClearanceM);
  const tooClose = trials.filter((trial) => trial.minClearanceM < limit);
  return check({
    name: "flown clearance",
    value: minClearanceM,
    bound: "at least",
    limit,
    unit: "m",
    finding: (value, passed) =>
      passed
        ? `Every flight stayed ${value} or more from every surface.`
        : `${someOf(tooClose, trials)} did not keep ${limit} m from every surface; one came within ${value} near ` +
          `${place(closePasses[0]?.positionM ?? scenario.home)}.`,
    remedy: `${TRY_REPAIR}, or raise inspection.marginM and plan again.`,
  });
}

function fenceCheck({ trials }: Campaign): Check {
  const beyond = trials.filter(({ fenceRoomM }) => fenceRoomM < 0);
  return check({
    name: "fence",
    value: leastBy(trials, ({ fenceRoomM }) => fenceRoomM).fenceRoomM,
    bound: "at least",
    limit: 0,
    unit: "m",
    finding: (value, passed) =>
      passed
        ? "Every flight stayed inside the fence and outside every keep-out."
        : `${someOf(beyond, trials)} crossed the fence or entered a keep-out, by up to ${value.replace("-", "")}.`,
    remedy: `${TRY_REPAIR}, or widen the fence.`,
  });
}

function batteryChecks({ scenario, trials }: Campaign): Check[] {
  const { reservePct, enduranceMin } = scenario.vehicle;
  const remedy = `${TRY_REPAIR} to cut shorter sorties, or bring a larger battery.`;
  const cutShort = trials.filter(({ failsafes }) => failsafes.some(({ cause }) => cause === "battery"));
  const reserve = check({
    name: "battery reserve",
    value: leastBy(trials, ({ minBatteryPct }) => minBatteryPct).minBatteryPct,
    bound: "at least",
    limit: reservePct,
    unit: "%",
    finding: (value) =>
      enduranceMin === "unlimited"
        ? "The scenario sets no limit on the battery."
        : `The battery was at ${value} at its lowest, against a reserve of ${reservePct} %.`,
    remedy,
  });
  const endurance = noFlight("battery endurance", cutShort, {
    passed: "The battery lasted every sortie.",
    failed: () => `In ${someOf(cutShort, trials)} the battery did not last a sortie, and the pilot broke off.`,
    remedy,
  });
  return [reserve, endurance];
}

function conductChecks({ trials }: Campaign): Check[] {
  const alarmOf = ({ failsafes }: Trial) => failsafes.find(({ cause }) => cause !== "battery");
  const alarmed = trials.filter(alarmOf);
  const unfinished = trials.filter(({ completed }) => !completed);
  return [
    noFlight("failsafes", alarmed, {
      passed: "No failsafe had to act.",
      failed: (first) => `A failsafe acted in ${someOf(alarmed, trials)}; in the first, ${alarmOf(first)!.reason}.`,
      remedy: "Replay such a flight and remove the cause: a mission must not rely on a failsafe.",
    }),
    noFlight("completion", unfinished, {
      passed: "Every flight was flown to its end.",
      failed: ({ endReason }) => `${someOf(unfinished, trials)} ended early; in the first, ${endReason}.`,
      remedy: "Replay such a flight and remove what ended it.",
    }),
  ];
}

function coverageCheck({ scenario, trials, confidencePct }: Campaign): Check {
  const limit = scenario.inspection.goalPct;
  const spread = (measure: (trial: Trial) => number) => spreadOf(trials.map(measure), confidencePct);
  const [inspectable, whole] = [spread((trial) => trial.ofInspectablePct), spread((trial) => trial.coveragePct)];
  const subject =
    inspectable.p5AtLeast === null
      ? `The worst of ${counted(trials.length, "flight")} covered`
      : `With ${confidencePct} % confidence, 19 flights in 20 cover at least`;
  return check({
    name: "coverage",
    value: inspectable.p5AtLeast ?? inspectable.min,
    bound: "at least",
    limit,
    unit: "%",
    finding: (value) =>
      `${subject} ${value} of the inspectable surface (${percent(whole.p5AtLeast ?? whole.min)} of the whole target), ` +
      `against a goal of ${limit} %.`,
    remedy: `${TRY_REPAIR} for more overlap, or fly in less wind or with better positioning.`,
  });
}

/** Made only where some wind is low enough, so that the wind is never blamed for another flaw. */
export function windCheck(scenario: Scenario, { speedMps, beyond }: NonNullable<Preflight["windLimit"]>): Check {
  const limit = conditionsOf(scenario).windMps[1];
  return check({
    name: "wind",
    value: speedMps,
    bound: "at least",
    limit,
    unit: "m/s",
    finding: (value, passed) =>
      `The mission holds in a mean wind of up to ${value}, ${passed ? "and" : "but"} the wind may reach ${limit} m/s; ${beyond}.`,
    remedy: `Wait for less wind, and set it in the scenario. Or ${TRY_REPAIR.replace("Run", "run")}.`,
  });
}

/** For the rare campaign that passes, though one of its flights then fails with the wind taken away. */
export const FAILS_IN_STILL_AIR = check({
  name: "still air",
  value: 0,
  bound: "at least",
  limit: 1,
  unit: "",
  finding: () => "One of the hardest flights failed when it was flown again in still air.",
  remedy: `${TRY_REPAIR}: the mission has too little in hand.`,
});

export function flightChecks(campaign: Campaign): Check[] {
  return [
    ...collisionChecks(campaign),
    clearanceCheck(campaign),
    fenceCheck(campaign),
    ...batteryChecks(campaign),
    ...conductChecks(campaign),
    coverageCheck(campaign),
  ];
}
