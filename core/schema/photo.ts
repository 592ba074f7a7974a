// Real photos: the lens that each brings with it, and what is known of its pose.
import { z } from "zod";
import { positive } from "./fields.ts";
import { sensorSchema } from "./scenario/aircraft.ts";

/** In the pixels of the stored picture, with x to the right and y down. */
export const photoLensSchema = z.object({
  widthPx: positive,
  heightPx: positive,
  focalPx: positive,
  /** From the middle of the picture to the principal point. */
  centrePx: z.tuple([z.number(), z.number()]).optional(),
  /** Brown's k1, k2, p1, p2 and k3, in OpenCV's order and signs. */
  distortion: z.array(z.number()).max(5).optional(),
  sensor: sensorSchema.optional(),
  exposureS: positive.optional(),
});

export type PhotoLens = z.infer<typeof photoLensSchema>;

export const LEFT_OUT_REASONS = [
  "no photo",
  "duplicate",
  "damaged",
  "missing",
  "no pose",
  "another site",
  "impossible pose",
  "blurred",
  "black",
  "burnt out",
] as const;

export type LeftOutReason = (typeof LEFT_OUT_REASONS)[number];
