// The scenario's `scene` and `origin` sections: where the model comes from and how it sits in the world.
import { z } from "zod";
import { positive } from "./fields.ts";

export const sceneSchema = z.strictObject({
  file: z.string().min(1).optional(),
  builtin: z.string().min(1).optional(),
  unit: z.enum(["m", "cm", "mm", "ft", "in"]).optional(),
  scale: positive.optional(),
  up: z.enum(["x", "y", "z"]).optional(),
  groundZ: z.union([z.number(), z.literal("none")]),
  /** SHA-256 of the model, by which a mission notices that it changed. */
  hash: z.string(),
});

export const sceneInputSchema = sceneSchema.partial();

export const originSchema = z.strictObject({
  latDeg: z.number().min(-90).max(90),
  lonDeg: z.number().min(-180).max(180),
  altitudeAmslM: z.number(),
});
