import { z } from "zod";
import type { Box } from "../math/frames.ts";

export const positive = z.number().positive();
export const nonNegative = z.number().min(0);
export const vec3 = z.tuple([z.number(), z.number(), z.number()]);

export const cornerKeys = {
  min: vec3.describe("The corner with the least x, y and z."),
  max: vec3.describe("The opposite corner."),
};
export const inOrder = ({ min, max }: Box): boolean => min.every((low, axis) => low < max[axis]!);
export const OUT_OF_ORDER = "each number in min must be below its partner in max";

export const box = z.strictObject(cornerKeys).refine(inOrder, OUT_OF_ORDER);
