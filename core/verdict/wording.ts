// Checks and conditions in words, the same in the terminal, the picture and the page.
import type { Check } from "../schema/check.ts";

const POSITIONING: Record<string, string> = { ideal: "ideal", rtk: "RTK", gnss: "plain GNSS", lidar: "LiDAR tracker" };

/** A failed value gets as many digits as it takes to differ from its limit. */
export function valueInWords({
  value,
  measured,
  limit,
  unit,
  passed,
}: Pick<Check, "value" | "measured" | "limit" | "unit" | "passed">): string {
  if (measured === false) return "unknown";
  let digits = { "": 0, m: 2 }[unit] ?? 1;
  if (unit === "%" && value < 100 && value > 99.9) digits = 2;
  while (!passed && value !== limit && digits < 6 && value.toFixed(digits) === limit.toFixed(digits)) digits++;
  return `${value.toFixed(digits)} ${unit}`.trim();
}

export const limitInWords = ({ bound, limit, unit }: Check): string =>
  `${bound} ${Number(limit.toFixed(3))} ${unit}`.trim();

export const positioningInWords = (kind: string): string => `${POSITIONING[kind] ?? kind} positioning`;

/** Rounded up, since it is a bound. */
export const boundInWords = (chancePct: number): string =>
  `${chancePct < 1 ? Math.ceil(1000 * chancePct) / 1000 : Math.ceil(10 * chancePct) / 10} %`;
