import { z } from "zod";

export const positive = z.number().positive();
export const nonNegative = z.number().min(0);
export const vec3 = z.tuple([z.number(), z.number(), z.number()]);

export const box = z
  .strictObject({ min: vec3, max: vec3 })
  .refine(
    ({ min, max }) => min.every((low, axis) => low < max[axis]!),
    "each number in min must be below its partner in max",
  );
