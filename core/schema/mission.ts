import { z } from "zod";
import type { Vec3 } from "../math/frames.ts";
import { vec3 } from "./fields.ts";
import { photoLensSchema } from "./photo.ts";
import { isTracked } from "./scenario/positioning.ts";
import { scenarioSchema } from "./scenario/scenario.ts";

const waypointSchema = z.object({
  positionM: vec3,
  yawDeg: z.number(),
  gimbalPitchDeg: z.number(),
  /** The cameras that fire here; none at a waypoint that only steers the path. */
  shoot: z.array(z.string()),
  /** In a plan for a stored route: whether the aircraft halts here, and its speed on the leg that follows. */
  route: z.object({ halts: z.boolean(), speedMps: z.number().positive() }).optional(),
});

/**
 * One battery's flight. The first waypoint is home, and so is the last unless `planner.returnHome` is off.
 * Where home is on a floor, the first and last legs are the vertical take-off and landing.
 */
const sortieSchema = z.object({
  /** The index of the LiDAR station that tracks it, among the scenario's. */
  station: z.int().min(0).optional(),
  waypoints: z.array(waypointSchema).min(2),
});

/** The photos of the flights whose gaps a mission fills. */
const earlierSchema = z.object({
  /** "sim" for the twin, "photos" for a folder of real ones, else the autopilot's profile. */
  vehicle: z.string(),
  shots: z.array(
    z.object({
      camera: z.string(),
      positionM: vec3,
      yawDeg: z.number(),
      pitchDeg: z.number(),
      rollDeg: z.number(),
      motion: z.object({ speedMps: z.number(), turnRateDegPerS: z.number() }).optional(),
      lens: photoLensSchema.optional(),
      insetM: z.number().optional(),
    }),
  ),
});

export const plannedSchema = z.object({
  coveragePct: z.number(),
  inspectablePct: z.number(),
  ofInspectablePct: z.number(),
  /** The share of the target that shows only from where satellites give no safe position, if there is any. */
  noSatellitesPct: z.number().optional(),
  /** Waypoints at which a camera fires. */
  viewpoints: z.int(),
  photos: z.int(),
  lengthM: z.number(),
  durationS: z.number(),
  /** Along every leg. In take-off and landing the floor is left out. */
  minClearanceM: z.number(),
  planS: z.number(),
});

export const missionSchema = z.object({
  version: z.literal(1),
  seed: z.int(),
  scenario: scenarioSchema,
  /** False where nothing lies under home: the flight then starts and ends in a hover. */
  homeOnFloor: z.boolean(),
  summary: plannedSchema,
  sorties: z.array(sortieSchema).min(1),
  /** What the planner could not do, in plain words. */
  warnings: z.array(z.string()).optional(),
  /** The octree's leaves in the order of the global tour, for drawing. */
  subspaces: z.array(z.object({ min: vec3, max: vec3 })),
  earlier: earlierSchema.optional(),
});

export type Waypoint = z.infer<typeof waypointSchema>;
export type Sortie = z.infer<typeof sortieSchema>;
export type Planned = z.infer<typeof plannedSchema>;
export type Mission = z.infer<typeof missionSchema>;

/** Where the aircraft is and how it points. */
export interface AimedPose {
  positionM: Vec3;
  yawDeg: number;
  gimbalPitchDeg: number;
}

/** Whether a LiDAR tracks any of its sorties. */
export const usesTracker = ({ scenario, sorties }: Mission): boolean =>
  sorties.some((sortie) => isTracked(scenario.positioning, sortie));
