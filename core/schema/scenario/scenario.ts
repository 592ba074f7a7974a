import { z } from "zod";
import { vec3 } from "../fields.ts";
import { cameraSchema, vehicleSchema, windSchema } from "./aircraft.ts";
import { preflightSettingsSchema } from "./conditions.ts";
import { faultSchema } from "./faults.ts";
import { inspectionSchema, plannerSchema, targetInputSchema, targetSchema } from "./inspection.ts";
import { positioningSchema } from "./positioning.ts";
import { regionInputSchema, regionSchema } from "./region.ts";
import { originSchema, sceneInputSchema, sceneSchema } from "./source.ts";

/** A scenario with every default filled in, as a mission stores it. */
export const scenarioSchema = z.strictObject({
  version: z.literal(1),
  scene: sceneSchema,
  origin: originSchema.optional(),
  home: vec3.describe("On the ground or a floor; in the air where there is none."),
  fence: regionSchema.describe("The aircraft's centre stays inside this box or outline."),
  keepOut: z.array(regionSchema).describe("The aircraft's centre stays outside these boxes and outlines."),
  targets: z
    .array(targetSchema)
    .describe(
      "What to inspect; the rest is only an obstacle. Default: what stands on the land, or everything where there is none. An empty list means everything.",
    ),
  inspection: inspectionSchema,
  vehicle: vehicleSchema,
  cameras: z.array(cameraSchema).min(1).max(8),
  wind: windSchema,
  positioning: positioningSchema,
  planner: plannerSchema,
  preflight: preflightSettingsSchema.optional(),
  faults: z.array(faultSchema).optional().describe("What the twin makes go wrong, and when."),
});

/** A scenario as a user writes it: only `scene` is required. */
export const scenarioInputSchema = scenarioSchema
  .extend({
    fence: regionInputSchema.describe(scenarioSchema.shape.fence.description!),
    keepOut: z.array(regionInputSchema).describe(scenarioSchema.shape.keepOut.description!),
    targets: z.array(targetInputSchema).describe(scenarioSchema.shape.targets.description!),
    inspection: inspectionSchema.partial(),
    vehicle: vehicleSchema
      .partial()
      .extend({ file: z.string().min(1).optional().describe("An aircraft of your own, in place of a preset.") }),
    positioning: positioningSchema.partial({ kind: true }),
    planner: plannerSchema.partial(),
  })
  .partial()
  .extend({ scene: sceneInputSchema });

/** What `vehicle.file` and `--aircraft` name: two sections of a scenario. */
export const aircraftFileSchema = z.strictObject({
  version: z.literal(1).optional(),
  vehicle: vehicleSchema.partial(),
  cameras: scenarioSchema.shape.cameras.optional(),
});

export type Scenario = z.infer<typeof scenarioSchema>;
export type ScenarioInput = z.infer<typeof scenarioInputSchema>;
