// The scenario's `positioning` section: how the aircraft knows where it is.
import { z } from "zod";
import { positive, vec3 } from "../fields.ts";

export const DEFAULT_MAX_STATIONS = 4;

const stationSchema = z.strictObject({
  positionM: vec3.describe("Of the sensor, on top of its tripod."),
  yawDeg: z.number().default(0).describe("Where its front faces, anticlockwise from +x."),
  tiltDeg: z.number().min(-60).max(60).default(0).describe("How far its front is raised."),
  home: vec3.optional().describe("Where its sorties take off and land, if it cannot see the scenario's home."),
});

const walkerSchema = z.strictObject({
  pathM: z.array(vec3).min(1).describe("Points on the floor, walked there and back again."),
  speedMps: positive.max(10).default(1.3),
});

export const positioningSchema = z.strictObject({
  kind: z.enum(["ideal", "rtk", "gnss", "lidar"]).describe("How the aircraft knows where it is."),
  stations: z
    .array(stationSchema)
    .max(32)
    .optional()
    .describe("For lidar: where the sensor stands, one place a sortie. The planner adds more where they are needed."),
  maxStations: z
    .int()
    .min(1)
    .max(32)
    .optional()
    .describe(`For lidar: the planner adds no station beyond this number; ${DEFAULT_MAX_STATIONS} by default.`),
  walkers: z.array(walkerSchema).max(32).optional().describe("For lidar: people whom the twin lets walk about."),
});

export type Positioning = z.infer<typeof positioningSchema>;
export type Station = z.infer<typeof stationSchema>;
export type Walker = z.infer<typeof walkerSchema>;

/** None unless the positioning is by LiDAR. */
export const stationsOf = ({ kind, stations = [] }: Positioning): Station[] => (kind === "lidar" ? stations : []);

/** The station that tracks a sortie. */
export const stationOf = (positioning: Positioning, sortie: { station?: number | undefined }): Station | undefined =>
  stationsOf(positioning)[sortie.station ?? 0];
