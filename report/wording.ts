// A report's verdict and conditions in words.

import { capitalised, percent } from "../core/base/wording.ts";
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

/** To two figures, and never finer than it is. */
export function mmPerPx(value: number): string {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return `${Number((Math.ceil(value / unit - 1e-3) * unit).toPrecision(2))} mm`;
}

/** What the photos are good for, as a label and a sentence each. */
export function qualityLinesOf({ resolution, otherSensor, reconstruction }: Report): [label: string, text: string][] {
  const lines: [string, string][] = [];
  if (resolution) {
    const { medianMmPerPx, p95MmPerPx, worstMmPerPx } = resolution;
    lines.push([
      "Pixels",
      `${mmPerPx(p95MmPerPx)} or finer on 95 % of the covered surface; median ${mmPerPx(medianMmPerPx)}, worst ${mmPerPx(worstMmPerPx)}`,
    ]);
  }
  if (otherSensor) {
    const { sensor, ofInspectablePct, coveragePct, resolution: own } = otherSensor;
    const pixels = own ? `, with pixels of ${mmPerPx(own.medianMmPerPx)} at the median` : "";
    lines.push([
      capitalised(sensor),
      `${percent(ofInspectablePct)} of the inspectable surface, ${percent(coveragePct)} of the whole target${pixels}`,
    ]);
  }
  if (reconstruction) {
    const { reconstructablePct, blockPct } = reconstruction;
    lines.push([
      "3D model",
      `${percent(reconstructablePct)} of the inspectable surface has enough views; ${percent(blockPct)} of the photos form one block`,
    ]);
  }
  return lines;
}
