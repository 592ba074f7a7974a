// A report's verdict and conditions in words.

import { percent } from "../core/base/wording.ts";
import { isSimulated } from "../core/schema/flight.ts";
import { armingInWords, positioningInWords, shadeNote } from "../core/verdict/wording.ts";
import type { Report } from "./schema.ts";

export function conditions(assumed: Report["assumed"]): string {
  const { wind } = assumed;
  const air = wind.speedMps > 0 ? `wind of ${wind.speedMps} m/s from ${wind.fromDeg}°` : "still air";
  return `${positioningInWords(assumed)} and ${air}`;
}

/** How a report stands in a reader's eyes. A score passes or fails its own checks, and is never called a go. */
export function standingOf({ verdict, source, checks }: Report) {
  const passed = source ? source.passed : verdict === "go";
  const label = source ? (passed ? "pass" : "fail") : verdict;
  return { passed, label, checks: checks.filter(({ id }) => id !== "rehearsal") };
}

/** What a simulated flight means for a real one: the answer, and then the reasons. Empty for any other flight. */
export function armingLinesOf({ armable, whyNotArmable = [], verdict }: Report): string[] {
  if (armable === undefined) return [];
  if (armable || verdict !== "go") return [armingInWords({ armable }), ...whyNotArmable];
  return ["Not armable: one good flight in the twin is no clearance to fly a real aircraft.", ...whyNotArmable];
}

export const batteryLeft = (leftPct: number | null): string => (leftPct === null ? "unknown" : percent(leftPct));

export const flightKind = (flight: { vehicle: string }): string =>
  isSimulated(flight) ? "Simulated flight" : `Real flight (${flight.vehicle})`;

/** The largest of 1, 2 and 5 times a power of ten that is no more than the value. */
export function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

export const shadeNoteOf = ({ planned, assumed }: Report): string | undefined =>
  shadeNote(planned.noSatellitesPct ?? 0, assumed.withoutSky);
