// The scenario's `positioning` section: how the aircraft knows where it is.
import { z } from "zod";
import { positive, vec3 } from "../fields.ts";

/** Under a deck a station sees little, but serves only the shade, so more of them are worth setting up. */
const DEFAULT_MAX_STATIONS = { alone: 4, inShade: 12 };
export const DEFAULT_DRIFT_PCT = 1;
export const CONSTELLATIONS = ["gps", "galileo", "glonass", "beidou"] as const;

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
  kind: z
    .enum(["ideal", "rtk", "gnss", "lidar", "onboard"])
    .describe("How the aircraft knows where it is. Default: rtk, or onboard (vision or SLAM) in an interior."),
  withoutSky: z
    .enum(["avoid", "lidar", "onboard"])
    .optional()
    .describe(
      "For rtk and gnss: what to do about surface that shows only where satellites give no position. Default: avoid.",
    ),
  constellations: z
    .array(z.enum(CONSTELLATIONS))
    .min(1)
    .optional()
    .describe("For rtk and gnss: those that the receiver uses. Default: all four."),
  driftPct: positive
    .max(20)
    .optional()
    .describe(`For onboard: the most error that it gathers in 100 m, in metres; ${DEFAULT_DRIFT_PCT} by default.`),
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
    .describe(
      `For lidar: the planner adds no station beyond this number; ${DEFAULT_MAX_STATIONS.alone} by default, or ${DEFAULT_MAX_STATIONS.inShade} beside satellites.`,
    ),
  walkers: z.array(walkerSchema).max(32).optional().describe("For lidar: people whom the twin lets walk about."),
});

export type Positioning = z.infer<typeof positioningSchema>;

/** With the kind that holds out of doors, where none is given. */
export const askedPositioning = (given: Partial<Positioning> = {}): Positioning => ({
  ...given,
  kind: given.kind ?? "rtk",
});
export type Station = z.infer<typeof stationSchema>;
export type Walker = z.infer<typeof walkerSchema>;

export type Constellation = (typeof CONSTELLATIONS)[number];

/** What gives the position at one moment. `single` is satellites without corrections. */
export const FIX_STATES = ["fixed", "float", "single", "onboard", "lidar", "ideal", "none"] as const;
export type FixState = (typeof FIX_STATES)[number];

export const usesSatellites = ({ kind }: Positioning): boolean => kind === "rtk" || kind === "gnss";

/** Whether the margin, or the airspace itself, depends on where the aircraft is. A LiDAR's limits are its stations'. */
export const variesByPlace = (positioning: Positioning): boolean =>
  usesSatellites(positioning) || positioning.kind === "onboard";

/** Whether some of the flying is by this means: all of it, or what is in the shade. */
export const fliesBy = (positioning: Positioning, means: "lidar" | "onboard"): boolean =>
  positioning.kind === means || (usesSatellites(positioning) && positioning.withoutSky === means);

/** Whether a sortie that no station tracks must keep to places where satellites give a position. */
export const avoidsShade = (positioning: Positioning): boolean =>
  usesSatellites(positioning) && !fliesBy(positioning, "onboard");

/** Whether a mission has satellite sorties in the light and tracked ones in the shade. */
export const tracksShade = (positioning: Positioning): boolean =>
  usesSatellites(positioning) && fliesBy(positioning, "lidar");

export const maxStationsOf = ({ kind, maxStations }: Positioning): number =>
  maxStations ?? DEFAULT_MAX_STATIONS[kind === "lidar" ? "alone" : "inShade"];

/** None unless some of the flying is by LiDAR. */
export const stationsOf = (positioning: Positioning): Station[] =>
  (fliesBy(positioning, "lidar") && positioning.stations) || [];

type SortieStation = { station?: number | undefined };

/** Beside satellites, only a sortie that names a station is tracked. */
export const isTracked = (positioning: Positioning, { station }: SortieStation): boolean =>
  positioning.kind === "lidar" || (fliesBy(positioning, "lidar") && station !== undefined);

/** The station that tracks a sortie. */
export const stationOf = (positioning: Positioning, sortie: SortieStation): Station | undefined =>
  isTracked(positioning, sortie) ? stationsOf(positioning)[sortie.station ?? 0] : undefined;
