// report.json.

import { z } from "zod";
import { checkSchema, skyAssumedSchema } from "../core/schema/check.ts";
import { vec3 } from "../core/schema/fields.ts";
import { plannedSchema } from "../core/schema/mission.ts";
import { LEFT_OUT_REASONS } from "../core/schema/photo.ts";
import { armingSchema } from "../core/schema/preflight.ts";
import { sensorSchema } from "../core/schema/scenario/aircraft.ts";
import { faultSchema } from "../core/schema/scenario/faults.ts";
import { CAUSES } from "./coverage-causes.ts";

const coverageSchema = z.object({ coveragePct: z.number(), ofInspectablePct: z.number() });

/** The long side on the surface of each covered point's finest pixel: half are finer than the first, 95 % than the second. */
const resolutionSchema = z.object({ medianMmPerPx: z.number(), p95MmPerPx: z.number(), worstMmPerPx: z.number() });

const reconstructionSchema = z.object({
  /** The share of the inspectable surface whose reconstructability h is 1.3 or more. */
  reconstructablePct: z.number(),
  medianH: z.number(),
  /** The d_max of h. */
  maxDistanceM: z.number(),
  blocks: z.int(),
  /** The share of the photos that are in the largest block. */
  blockPct: z.number(),
});

const flownSchema = coverageSchema.extend({
  /** "sim" for the twin, "external" in a score, else the autopilot's profile. */
  vehicle: z.string(),
  completed: z.boolean(),
  endReason: z.string(),
  photos: z.int(),
  lengthM: z.number(),
  durationS: z.number(),
  minClearanceM: z.number(),
  collisions: z.int(),
  /** These three are null where the source cannot tell them. */
  trackingRmsM: z.number().nullable(),
  minBatteryPct: z.number().nullable(),
  realTimeFactor: z.number().nullable(),
});

const objectSchema = coverageSchema.extend({
  name: z.string(),
  areaM2: z.number(),
  inspectablePct: z.number(),
  plannedCoveragePct: z.number(),
});

const sortieSchema = z.object({
  startS: z.number(),
  durationS: z.number(),
  lengthM: z.number(),
  photos: z.int(),
  /** The share of the whole target that this sortie was the first to cover. */
  addedCoveragePct: z.number(),
  minClearanceM: z.number(),
  minBatteryPct: z.number().nullable(),
});

/** A connected patch of surface, uncovered for one cause. */
const gapSchema = z.object({
  cause: z.enum(CAUSES),
  areaM2: z.number(),
  object: z.string(),
  /** On the surface, near the patch's middle. */
  positionM: vec3,
  /** The diagonal of the box around it. */
  spanM: z.number(),
});

/** What a score was made from. */
const sourceSchema = z.object({
  files: z.array(z.string()),
  kind: z.string(),
  nature: z.enum(["log", "plan", "photos"]),
  hash: z.string(),
  /** Whether it passed every check that can be made of it. */
  passed: z.boolean(),
});

/** Of a folder of real photos. */
const photoFiguresSchema = z.object({
  files: z.int(),
  counted: z.int(),
  /** Whether `planned` is a mission's, and not the photos' own. */
  hasPlan: z.boolean(),
  /** The ends of the range: what is covered whatever the poses' errors, and what is so with some of them. */
  surely: coverageSchema,
  perhaps: coverageSchema,
  /** Where the poses came from, with their standard deviations. */
  sources: z.array(
    z.object({
      source: z.string(),
      photos: z.int(),
      levelSigmaM: z.number(),
      heightSigmaM: z.number(),
      yawSigmaDeg: z.number(),
    }),
  ),
  leftOut: z.array(z.object({ file: z.string(), reason: z.enum(LEFT_OUT_REASONS), detail: z.string() })),
  /** Those that are the finest photo of the most of each object, with that area and their mean pixel on it. */
  best: z.array(
    z.object({
      object: z.string(),
      photos: z.array(z.object({ file: z.string(), areaM2: z.number(), mmPerPx: z.number() })),
    }),
  ),
  /** Without all of these, neither coverage nor resolution would be any worse. */
  addNothing: z.array(z.string()),
});

export const reportSchema = z.object({
  version: z.literal(1),
  name: z.string(),
  verdict: z.enum(["go", "no-go"]),
  /** Only for a simulated flight: whether the mission's pre-flight cleared a real aircraft when this was written. */
  ...armingSchema.partial().shape,
  /** Only in a score, whose verdict is never a go. */
  source: sourceSchema.optional(),
  photos: photoFiguresSchema.optional(),
  checks: z.array(checkSchema),
  /** What a reader should know, though it does not change the verdict. */
  warnings: z.array(z.string()),
  /** The faults of the scenario that the twin had begun to play, whether or not a failsafe noticed them. */
  faults: z.array(faultSchema).optional(),
  /** The verdict holds for these conditions only. */
  assumed: z.object({
    positioning: z.string(),
    ...skyAssumedSchema.shape,
    wind: z.object({ speedMps: z.number(), fromDeg: z.number() }),
  }),
  targetAreaM2: z.number(),
  planned: plannedSchema,
  /** The twin's flight of the same mission, where `flown` is a real one. */
  simulated: coverageSchema.optional(),
  flown: flownSchema,
  /** Absent where nothing is covered. */
  resolution: resolutionSchema.optional(),
  /** What the cameras that the inspection is not for cover, such as a thermal one. */
  otherSensor: coverageSchema.extend({ sensor: sensorSchema, resolution: resolutionSchema.optional() }).optional(),
  /** Only with `inspection.photogrammetry`. */
  reconstruction: reconstructionSchema.optional(),
  /** Where several flights add up to `flown`, what each covered alone. */
  flights: z.array(coverageSchema.extend({ vehicle: z.string(), endReason: z.string() })).optional(),
  /** They add up to the whole target. */
  causes: z.array(z.object({ cause: z.enum(CAUSES), pct: z.number(), areaM2: z.number() })),
  objects: z.array(objectSchema),
  sorties: z.array(sortieSchema),
  /** The largest that another flight could close, then the largest that none could. gaps.csv has them all. */
  gaps: z.array(gapSchema),
  reproduce: z.object({
    onceoverVersion: z.string(),
    modelHash: z.string(),
    missionHash: z.string(),
    planSeed: z.int(),
    flightSeed: z.int(),
  }),
});

export type Gap = z.infer<typeof gapSchema>;
export type Report = z.infer<typeof reportSchema>;
export type PhotoFigures = z.infer<typeof photoFiguresSchema>;
