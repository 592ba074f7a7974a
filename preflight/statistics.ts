// What a number of independent flights can support. Nothing here assumes a shape of distribution.
import type { Spread } from "../core/schema/preflight.ts";

export const USUAL_CONFIDENCE_PCT = 95;
const PERCENTILE = 0.05;

/** Where there may be several tries at a go, each is held to more, so that together they keep the usual confidence. */
export const confidenceOfEachPct = (tries: number): number => 100 - (100 - USUAL_CONFIDENCE_PCT) / tries;

/** The chance of `most` events or fewer in so many tries. Terms are kept as logarithms, since the first can underflow. */
function binomialAtMost(most: number, tries: number, chance: number): number {
  let logTerm = tries * Math.log1p(-chance);
  let sum = Math.exp(logTerm);
  for (let events = 1; events <= most; events++) {
    logTerm += Math.log(((tries - events + 1) * chance) / (events * (1 - chance)));
    sum += Math.exp(logTerm);
  }
  return sum;
}

/** Clopper and Pearson's exact one-sided bound on the chance of what happened in `events` of the flights. */
export function chanceAtMostPct(events: number, flights: number, confidencePct: number): number {
  if (events >= flights) return 100;
  let [low, high] = [0, 1];
  for (let step = 0; step < 50; step++) {
    const middle = (low + high) / 2;
    if (binomialAtMost(events, flights, middle) > 1 - confidencePct / 100) low = middle;
    else high = middle;
  }
  return 100 * high;
}

/** How many flights without an event it takes to bound its chance. */
export function flightsToShow(chancePct: number, confidencePct: number): number {
  return Math.max(1, Math.ceil(Math.log1p(-confidencePct / 100) / Math.log1p(-chancePct / 100)));
}

/** The highest rank, 1 for the least value, that lies under the true 5th percentile with the confidence; 0 if none. */
export function confidentRank(flights: number, confidencePct: number): number {
  let rank = 0;
  while (rank < flights && binomialAtMost(rank, flights, PERCENTILE) <= 1 - confidencePct / 100) rank++;
  return rank;
}

export function spreadOf(values: readonly number[], confidencePct: number): Spread {
  const sorted = values.toSorted((first, second) => first - second);
  const count = sorted.length;
  return {
    min: sorted[0]!,
    // A further flight falls below the value of rank k with a chance of k / (n + 1).
    p5: sorted[Math.floor(PERCENTILE * (count + 1)) - 1] ?? null,
    p5AtLeast: sorted[confidentRank(count, confidencePct) - 1] ?? null,
    median: (sorted[Math.floor((count - 1) / 2)]! + sorted[Math.floor(count / 2)]!) / 2,
    max: sorted.at(-1)!,
  };
}
