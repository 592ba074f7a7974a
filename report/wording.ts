// A report's verdict and conditions in words.
import { percent } from "../core/base/wording.ts";
import { isSimulated } from "../core/schema/flight.ts";
import { positioningInWords } from "../core/verdict/wording.ts";
import type { Report } from "./schema.ts";

export const NOTABLE_SHADE_PCT = 0.1;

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

export const batteryLeft = (leftPct: number | null): string => (leftPct === null ? "unknown" : percent(leftPct));

export const flightKind = (flight: { vehicle: string }): string =>
  isSimulated(flight) ? "Simulated flight" : `Real flight (${flight.vehicle})`;

/** The largest of 1, 2 and 5 times a power of ten that is no more than the value. */
export function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

/** How much of the target lacks only satellites, and what would reach it. */
export function shadeNote(sharePct: number, withoutSky = "avoid"): string {
  const remedy =
    withoutSky === "lidar"
      ? "No LiDAR station sees the aircraft there. Raise positioning.maxStations or vehicle.poleHeightM, or set withoutSky: onboard for an aircraft with vision or SLAM."
      : "To reach it, set positioning.withoutSky to lidar (a tracker) or onboard (vision or SLAM); a longer inspection.rangeM reaches some.";
  return `${percent(sharePct)} of the target shows only from where satellites give no safe position, and the goal leaves it out. ${remedy}`;
}

/** The same of a report, where it is enough to matter. */
export function shadeNoteOf({ causes, assumed }: Report): string | undefined {
  const sharePct = causes.find(({ cause }) => cause === "no satellites")?.pct ?? 0;
  return sharePct >= NOTABLE_SHADE_PCT ? shadeNote(sharePct, assumed.withoutSky) : undefined;
}
