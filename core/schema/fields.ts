import { z } from "zod";

export const positive = z.number().positive();
export const nonNegative = z.number().min(0);
export const vec3 = z.tuple([z.number(), z.number(), z.number()]);

export const box = z
  .strictObject({
    min: vec3.describe("The corner with the least x, y and z."),
    max: vec3.describe("The opposite corner."),
  })
  .refine(
    ({ min, max }) => min.every((low, axis) => low < max[axis]!),
    "each number in min must be below its partner in max",
  );
