// Figures and conditions in words, the same in the terminal, the picture and the page.
import { isSimulated } from "../schema/flight.ts";
import type { Check, Report } from "../../report/schema.ts";

const POSITIONING: Record<string, string> = { ideal: "ideal", rtk: "RTK", gnss: "plain GNSS", lidar: "LiDAR tracker" };

/** The largest of 1, 2 and 5 times a power of ten that is no more than the value. */
export function roundDown(value: number): number {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}

export const count = (value: number): string => String(Math.round(value)).replace(/\B(?=(\d{3})+$)/g, ",");

export const counted = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? "" : "s"}`;

/** Never shows a part as all or as nothing. */
export function percent(value: number): string {
  if (value > 0 && value < 0.05) return "<0.1 %";
  return `${(value < 100 ? Math.min(value, 99.9) : value).toFixed(1)} %`;
}

export function metres(value: number): string {
  if (Math.abs(value) >= 10_000) return `${(value / 1000).toFixed(1)} km`;
  return `${Math.abs(value) >= 100 ? count(value) : value.toFixed(Math.abs(value) >= 10 ? 1 : 2)} m`;
}

export const area = (valueM2: number): string =>
  `${valueM2 >= 100 ? count(valueM2) : valueM2 >= 1 ? valueM2.toFixed(1) : Number(valueM2.toPrecision(2))} m²`;

export function duration(valueS: number): string {
  const [seconds, minutes] = [Math.round(valueS), Math.round(valueS / 60)];
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** As on a stopwatch: 4:05, or 1:04:05. */
export function clock(timeS: number): string {
  const seconds = Math.max(0, Math.round(timeS));
  const [hours, minutes] = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60];
  const twoDigits = (value: number) => String(value).padStart(2, "0");
  return `${hours > 0 ? `${hours}:${twoDigits(minutes)}` : minutes}:${twoDigits(seconds % 60)}`;
}

export const place = (positionM: readonly number[]): string =>
  `(${positionM.map((value) => Number(value.toFixed(1))).join(", ")})`;

export const capitalised = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const sentence = (text: string): string => capitalised(text.trim()).replace(/([^.!?])$/, "$1.");

/** A failed value gets as many digits as it takes to differ from its limit. */
export function checkValue({ value, limit, unit, passed }: Pick<Check, "value" | "limit" | "unit" | "passed">): string {
  let digits = { "": 0, m: 2 }[unit] ?? 1;
  if (unit === "%" && value < 100 && value > 99.9) digits = 2;
  while (!passed && value !== limit && digits < 6 && value.toFixed(digits) === limit.toFixed(digits)) digits++;
  return `${value.toFixed(digits)} ${unit}`.trim();
}

export const checkLimit = ({ bound, limit, unit }: Check): string =>
  `${bound} ${Number(limit.toFixed(3))} ${unit}`.trim();

export const positioningInWords = (kind: string): string => `${POSITIONING[kind] ?? kind} positioning`;

export function conditions({ positioning, wind }: Report["assumed"]): string {
  const air = wind.speedMps > 0 ? `wind of ${wind.speedMps} m/s from ${wind.fromDeg}°` : "still air";
  return `${positioningInWords(positioning)} and ${air}`;
}

export { isSimulated };

/** The check that every score fails. */
export const REHEARSAL = "rehearsal";

/** How a report stands in a reader's eyes. A score passes or fails its own checks, and is never called a go. */
export function standingOf({ verdict, source, checks }: Report) {
  const passed = source ? source.passed : verdict === "go";
  const label = source ? (passed ? "pass" : "fail") : verdict;
  return { passed, label, checks: checks.filter(({ name }) => name !== REHEARSAL) };
}

export const batteryLeft = (leftPct: number | null): string => (leftPct === null ? "unknown" : percent(leftPct));

export const flightKind = (flight: { vehicle: string }): string =>
  isSimulated(flight) ? "Simulated flight" : `Real flight (${flight.vehicle})`;
