// The scenario's `preflight` section: the conditions across which a mission must hold, and how sure that must be.
import { z } from "zod";
import { positive } from "../fields.ts";
import type { Wind } from "./aircraft.ts";

export const USUAL_FLIGHTS = 100;
export const MAX_FLIGHTS = 100_000;

function range(least: number, most: number) {
  const end = z.number().min(least).max(most);
  return z.tuple([end, end]).refine(([low, high]) => low <= high, "the lower end must come first");
}

/** Each flight draws one value evenly from each range. */
export const conditionsSchema = z.strictObject({
  windMps: range(0, 100).describe("The mean wind. By default from half the scenario's to a fifth more, or 1 m/s more."),
  windFromDeg: range(-720, 720).describe("By default 45° to either side of the scenario's, or all round in still air."),
  positionErrorScale: range(0, 100).describe("Multiplies the positioning's noise and bias. By default [0.75, 1.25]."),
  massScale: range(0.2, 5).describe("The true mass over the stated one. By default [0.98, 1.03]."),
  batteryHealth: range(0.05, 2).describe("The true capacity over the stated one. By default [0.92, 1]."),
  latencyS: range(0, 10).describe("From a state to the pilot's answer arriving. By default [0, 0.1]."),
  mapErrorM: range(0, 100).describe("How far the model is misplaced, in any direction. By default [0, 0.02]."),
});

export const preflightSettingsSchema = conditionsSchema
  .extend({
    flights: z.int().min(1).max(MAX_FLIGHTS).describe(`How many to fly. By default ${USUAL_FLIGHTS}.`),
    maxCollisionPct: z
      .number()
      .gt(0)
      .max(100)
      .describe("A go must show that the chance of a collision is below this. By default the bound is only stated."),
    returnHeightM: positive.describe("Over home, to which the autopilot's own return climbs. By default 15."),
    autopilotReturns: z
      .boolean()
      .describe(
        "True if a failsafe of the autopilot returns home, not holds or lands: that return must then be clear.",
      ),
  })
  .partial();

export type Conditions = z.infer<typeof conditionsSchema>;
type PreflightSettings = z.infer<typeof preflightSettingsSchema>;

/** The defaults are estimates of how a day in the field differs from its forecast and an aircraft from its data sheet. */
export function conditionsOf({ wind, preflight = {} }: { wind: Wind; preflight?: PreflightSettings }): Conditions {
  const { speedMps, fromDeg } = wind;
  const strongestMps = Number(Math.max(1.2 * speedMps, speedMps + 1).toFixed(2));
  return {
    windMps: preflight.windMps ?? [Math.min(speedMps / 2, 100), Math.min(strongestMps, 100)],
    windFromDeg: preflight.windFromDeg ?? (speedMps > 0 ? [(fromDeg % 360) - 45, (fromDeg % 360) + 45] : [0, 360]),
    positionErrorScale: preflight.positionErrorScale ?? [0.75, 1.25],
    massScale: preflight.massScale ?? [0.98, 1.03],
    batteryHealth: preflight.batteryHealth ?? [0.92, 1],
    latencyS: preflight.latencyS ?? [0, 0.1],
    mapErrorM: preflight.mapErrorM ?? [0, 0.02],
  };
}

/** Every range at its hard end, but for the wind's direction. */
export function harshestOf(conditions: Conditions): Conditions {
  const top = ([, high]: [number, number]): [number, number] => [high, high];
  const { windMps, windFromDeg, positionErrorScale, massScale, batteryHealth, latencyS, mapErrorM } = conditions;
  return {
    windMps: top(windMps),
    windFromDeg,
    positionErrorScale: top(positionErrorScale),
    massScale: top(massScale),
    batteryHealth: [batteryHealth[0], batteryHealth[0]],
    latencyS: top(latencyS),
    mapErrorM: top(mapErrorM),
  };
}
