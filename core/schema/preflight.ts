import { z } from "zod";
import { checkSchema, skyAssumedSchema } from "./check.ts";
import { vec3 } from "./fields.ts";
import { conditionsSchema } from "./scenario/conditions.ts";

export const PREFLIGHT_FILE = "preflight.json";

/** All that is kept of one simulated flight. */
export const trialSchema = z.object({
  seed: z.int(),
  windMps: z.number(),
  coveragePct: z.number(),
  ofInspectablePct: z.number(),
  /** The share of the inspectable surface that only blur kept from being covered. */
  blurredPct: z.number(),
  /** Only for a 3D model, as in report.json. */
  reconstructablePct: z.number().optional(),
  blockPct: z.number().optional(),
  minClearanceM: z.number(),
  collisions: z.int(),
  minBatteryPct: z.number(),
  /** To the fence or a keep-out; negative beyond it. */
  fenceRoomM: z.number(),
  /** From the setpoint, as a root mean square: along one level axis, and in height. */
  strayM: z.tuple([z.number(), z.number()]),
  durationS: z.number(),
  /** In the air, with no position recorded. */
  longestSilenceS: z.number().optional(),
  /** Those of the figures above that could not be measured. Each stands as 0, and fails its check. */
  unmeasured: z.array(z.string()).optional(),
  completed: z.boolean(),
  endReason: z.string(),
  /** The first that acted for each cause. */
  failsafes: z.array(z.object({ cause: z.string(), reason: z.string() })),
  /** The closest first; a collision has a clearance of 0. */
  closePasses: z.array(z.object({ positionM: vec3, clearanceM: z.number() })),
});

/** A figure that the number of flights cannot support is null. */
const spreadSchema = z.object({
  min: z.number(),
  /** On average, at most one further flight in twenty falls below this. */
  p5: z.number().nullable(),
  /** The true 5th percentile is at least this, with the file's confidence. */
  p5AtLeast: z.number().nullable(),
  median: z.number(),
  max: z.number(),
});

const riskyPlaceSchema = z.object({
  positionM: vec3,
  /** The nearest part of the structure. */
  object: z.string(),
  minClearanceM: z.number(),
  /** How many flights had one of their closest passes here, and how many of these broke the clearance. */
  flights: z.int(),
  tooClose: z.int(),
  /** Of the flight that came closest. */
  seed: z.int(),
});

export const SINGLE_FAULTS = [
  "position-lost",
  "position-jump",
  "adrift",
  "pilot-lost",
  "gust",
  "weak-motor",
  "dead-motor",
  "weak-battery",
  "called-off",
] as const;

/** Times count from the sortie's take-off, as planned. `positionM` is the first place that is at fault. */
const stretchSchema = z.object({ sortie: z.int(), fromS: z.number(), toS: z.number(), positionM: vec3 });

const shareOfFlightSchema = z.object({ sharePct: z.number(), stretches: z.array(stretchSchema) });

const singleFaultSchema = z.object({
  id: z.enum(SINGLE_FAULTS),
  /** When the fault would end in contact, with errors of the usual size toward the nearest surface. */
  contact: shareOfFlightSchema,
  /** When it could, with the worst errors. At any other time it is survivable. */
  atRisk: shareOfFlightSchema,
});

/** Whether a verdict clears a real aircraft. Each reason ends with its remedy. */
export const armingSchema = z.object({ armable: z.boolean(), whyNotArmable: z.array(z.string()) });

const noGoSchema = z.object({ seed: z.int(), flights: z.int(), firstFlightSeed: z.int(), finding: z.string() });

export const preflightSchema = z.object({
  version: z.literal(1),
  name: z.string(),
  verdict: z.enum(["go", "no-go"]),
  /** Absent before release 0.3. */
  ...armingSchema.partial().shape,
  checks: z.array(checkSchema),
  warnings: z.array(z.string()),
  missionHash: z.string(),
  onceoverVersion: z.string(),
  seed: z.int(),
  /** The verdict holds for this positioning and within these ranges only. */
  positioning: z.string(),
  ...skyAssumedSchema.shape,
  conditions: conditionsSchema,
  /** As the scenario's origin states it, at 95 %. Each flight draws its own error from it. */
  placeAccuracy: z.object({ accuracyM: z.number(), bearingAccuracyDeg: z.number() }).optional(),
  /** The share of the target that is not inspectable for want of satellites, if there is any. */
  noSatellitesPct: z.number().optional(),
  confidencePct: z.number(),
  /** The exact upper confidence bound on the chance that one flight of the mission collides. */
  collisionChanceAtMostPct: z.number(),
  /** Absent where nothing could be flown. */
  spread: z
    .object({
      coveragePct: spreadSchema,
      ofInspectablePct: spreadSchema,
      minClearanceM: spreadSchema,
      minBatteryPct: spreadSchema,
    })
    .optional(),
  /** The highest mean wind that the hardest `flights` all passed in; null where the mission fails in still air too. */
  windLimit: z.object({ speedMps: z.number(), flights: z.int(), beyond: z.string() }).nullable(),
  /** The share of the path from which climbing to `heightM` over home and flying straight there would hit something. */
  autopilotReturn: z
    .object({
      heightM: z.number(),
      blockedPct: z.number(),
      placesM: z.array(vec3),
      /** The lower climb near home was checked too. A result without this clears no return. */
      coneChecked: z.boolean().optional(),
    })
    .optional(),
  /** Absent before release 0.3. */
  singleFaults: z.array(singleFaultSchema).optional(),
  riskyPlaces: z.array(riskyPlaceSchema),
  worstSeed: z.int().optional(),
  repair: z
    .object({
      originalHash: z.string(),
      /** The planned flight time before and after. */
      durationS: z.tuple([z.number(), z.number()]),
      changes: z.array(z.string()),
      /** Why the repair ended short of a go. */
      unmended: z.array(z.string()),
    })
    .optional(),
  /** Campaigns of this mission that failed, and whose flights this one has not all flown again. */
  earlierNoGos: z.array(noGoSchema).optional(),
  flights: z.array(trialSchema),
});

export type Arming = z.infer<typeof armingSchema>;
export type NoGo = z.infer<typeof noGoSchema>;
export type Trial = z.infer<typeof trialSchema>;
export type Spread = z.infer<typeof spreadSchema>;
export type RiskyPlace = z.infer<typeof riskyPlaceSchema>;
export type Preflight = z.infer<typeof preflightSchema>;
export type SingleFault = z.infer<typeof singleFaultSchema>;
export type Stretch = z.infer<typeof stretchSchema>;
