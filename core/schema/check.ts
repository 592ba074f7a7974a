import { z } from "zod";

/** One reason for a verdict, in report.json and preflight.json alike. */
export const checkSchema = z
  .object({
    /** Stays the same in every release. */
    id: z.string().optional(),
    name: z.string(),
    passed: z.boolean(),
    value: z.number(),
    /** False where the figure is unknown. The check then fails, and its value is 0. */
    measured: z.literal(false).optional(),
    limit: z.number(),
    bound: z.enum(["at least", "at most"]),
    unit: z.string(),
    /** What was measured, as a sentence. */
    finding: z.string(),
    /** What to do if it fails. */
    remedy: z.string(),
  })
  // Release 0.1 stored no ids. Those of its checks are their names, with hyphens.
  .transform(({ id, ...check }) => ({ id: id ?? check.name.replaceAll(" ", "-"), ...check }));

export type Check = z.infer<typeof checkSchema>;

/** What a verdict on satellites rests on. Both are absent with other positioning. */
export const skyAssumedSchema = z.object({
  withoutSky: z.string().optional(),
  /** Where the satellites are seen from. `placed` is false where the scene has no place, so that one is assumed. */
  sky: z.object({ latDeg: z.number(), placed: z.boolean() }).optional(),
});

export type SkyAssumed = z.infer<typeof skyAssumedSchema>;
