// The scenario's `scene.standIns`: rough shapes for structures that have no model yet.
import { z } from "zod";
import { nonNegative, positive } from "../fields.ts";
import { regionKeys, typedOutline, xy } from "./region.ts";

export const MAX_STAND_INS = 200;

const latLon = z.strictObject({
  latDeg: z.number().min(-90).max(90).describe("WGS 84 latitude."),
  lonDeg: z.number().min(-180).max(180).describe("WGS 84 longitude."),
});

const keys = {
  name: z.string().min(1).describe("Default: the name in its file."),
  role: z.enum(["target", "obstacle"]).describe("An obstacle is avoided but not inspected. Default: target."),
  outline: regionKeys.outline,
  holes: regionKeys.holes,
  centre: xy.optional(),
  diameterM: positive.max(5000).optional().describe("Of a cylinder."),
  heightM: positive.max(2000).describe("Of its highest point, antennas included. Default: what its file says."),
  uncertaintyM: nonNegative
    .max(200)
    .describe(
      "How far the real structure may reach beyond it, sideways and in height. Default: 2, or 5 if it comes from a map, and at least a tenth of its height.",
    ),
  baseZ: z.number().describe("The z from which heightM counts. Default: the highest ground under it."),
  footZ: z.number().describe("Filled in by planning: the z down to which it reaches."),
};

const hasOneShape = (given: { outline?: unknown; holes?: unknown; centre?: unknown; diameterM?: number }): boolean =>
  given.outline ? !given.centre && !given.diameterM : !!given.centre && !!given.diameterM && !given.holes;
const ONE_SHAPE = "give it either an outline, or a centre and a diameterM";

export const standInSchema = z.strictObject(keys).refine(hasOneShape, ONE_SHAPE);

export const standInInputSchema = z
  .strictObject({
    ...keys,
    outline: typedOutline,
    centre: z.union([xy, latLon]).describe("Of a cylinder: [x, y], or its latitude and longitude."),
  })
  .partial()
  .refine(hasOneShape, ONE_SHAPE);

export type StandIn = z.infer<typeof standInSchema>;
export type StandInInput = z.infer<typeof standInInputSchema>;

/** How far the real surface of a target may lie behind its grown stand-in: its uncertainty, to either side. */
export const standInDepthM = (standIns: readonly StandInInput[] = []): number =>
  2 * Math.max(0, ...standIns.map(({ role, uncertaintyM = 0 }) => (role === "obstacle" ? 0 : uncertaintyM)));
