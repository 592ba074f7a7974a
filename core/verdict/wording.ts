// Checks and conditions in words, the same in the terminal, the picture and the page.

import { metres, percent, place } from "../base/wording.ts";
import type { Check, SkyAssumed } from "../schema/check.ts";
import type { Arming } from "../schema/preflight.ts";
import type { Figure } from "./measures.ts";

const POSITIONING: Record<string, string> = {
  ideal: "ideal",
  rtk: "RTK",
  gnss: "plain GNSS",
  lidar: "LiDAR tracker",
  onboard: "vision or SLAM",
};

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

const IN_SHADE: Record<string, string> = {
  lidar: "a LiDAR tracker in the shade",
  onboard: "vision or SLAM in the shade",
};

export function positioningInWords({
  positioning,
  withoutSky = "",
  sky,
}: { positioning: string } & SkyAssumed): string {
  const latitude = sky && `${Math.abs(sky.latDeg)}° ${sky.latDeg < 0 ? "S" : "N"}`;
  const where = sky && (sky.placed ? `the sky of ${latitude}` : `the sky of an assumed ${latitude}, +y north`);
  const details = [where, IN_SHADE[withoutSky]].filter(Boolean).join("; ");
  return `${POSITIONING[positioning] ?? positioning} positioning${details && ` (${details})`}`;
}

/** Rounded up, since it is a bound. */
export const boundInWords = (chancePct: number): string =>
  `${chancePct < 1 ? Math.ceil(1000 * chancePct) / 1000 : Math.ceil(10 * chancePct) / 10} %`;

export const armingInWords = ({ armable }: Partial<Arming>): string =>
  armable
    ? "Armable: the pre-flight clears a real aircraft that passes its checklist."
    : "Not armable: this is no clearance to fly a real aircraft.";

export const shadeInWords = ({ value, positionM, detail }: Figure): string =>
  `For ${metres(value)} of the path, satellites give no position at some or all times of day.` +
  (positionM ? ` The longest stretch is ${detail ? `under ${detail}, ` : ""}near ${place(positionM)}.` : "");

const NOTABLE_SHADE_PCT = 0.1;

/** How much of the target lacks only satellites, and what would reach it; nothing where it is too little to matter. */
export function shadeNote(sharePct: number, withoutSky = "avoid"): string | undefined {
  if (sharePct < NOTABLE_SHADE_PCT) return undefined;
  const remedy =
    withoutSky === "lidar"
      ? "No LiDAR station sees the aircraft there. Raise positioning.maxStations or vehicle.poleHeightM, or set withoutSky: onboard for an aircraft with vision or SLAM."
      : "To reach it, set positioning.withoutSky to lidar (a tracker) or onboard (vision or SLAM); a longer inspection.rangeM reaches some.";
  return `${percent(sharePct)} of the target shows only from where satellites give no safe position, and the goal leaves it out. ${remedy}`;
}
