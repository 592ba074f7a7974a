import { z } from "zod";

/** One reason for a verdict, in report.json and preflight.json alike. */
export const checkSchema = z.object({
  name: z.string(),
  passed: z.boolean(),
  value: z.number(),
  limit: z.number(),
  bound: z.enum(["at least", "at most"]),
  unit: z.string(),
  /** What was measured, as a sentence. */
  finding: z.string(),
  /** What to do if it fails. */
  remedy: z.string(),
});

export type Check = z.infer<typeof checkSchema>;
