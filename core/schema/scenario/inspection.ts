// The scenario's `targets`, `inspection` and `planner` sections: what to photograph, how well, and by which method.

import { z } from "zod";
import { nonNegative, positive } from "../fields.ts";
import { sensorSchema } from "./aircraft.ts";
import { checkRegion, checkRegionInput, regionInputKeys, regionKeys } from "./region.ts";

const oneOrMore = <Item extends z.ZodType>(item: Item) => z.union([item, z.array(item).min(1)]).optional();

const selectorKeys = {
  object: z.string().min(1).optional().describe("An object's name, as onceover info lists it; * stands for any text."),
  class: z
    .enum(["structure", "land", "vegetation", "all"])
    .optional()
    .describe("What the surface is. A structure includes what shows of its foundations; all leaves out only noise."),
  lasClass: oneOrMore(z.int().min(0).max(255)).describe("The class numbers of a LAS file's points."),
  ifcType: oneOrMore(z.string().min(1)).describe("IFC types, such as IfcWall; * stands for any text."),
};

const selectsSomething = (target: object): boolean => Object.values(target).some((value) => value !== undefined);
const SELECTS_NOTHING = "it is empty. Give it an object, a class, a lasClass, an ifcType, a box or an outline";

/** All that an entry states must hold. */
export const targetSchema = z
  .strictObject({ ...z.object(regionKeys).partial().shape, ...selectorKeys })
  .superRefine(checkRegion)
  .refine(selectsSomething, SELECTS_NOTHING);

export const targetInputSchema = z
  .strictObject({ ...regionInputKeys, ...selectorKeys })
  .superRefine(checkRegionInput)
  .refine(selectsSomething, SELECTS_NOTHING);

export const inspectionSchema = z.strictObject({
  standoffM: positive.describe("The distance from which surfaces are photographed."),
  rangeM: z.tuple([nonNegative, positive]).describe("The nearest and farthest distance at which a photo counts."),
  maxIncidenceDeg: z.number().min(5).max(90).describe("The most that a view may lean from the surface normal."),
  clearanceM: positive.describe("The least distance from the aircraft's centre to any surface."),
  marginM: nonNegative.describe("Planned on top of the clearance, to absorb errors in position and tracking."),
  inspectableMarginM: nonNegative
    .optional()
    .describe(
      "A smaller margin by which to judge what is inspectable, so that raising marginM does not ease the goal.",
    ),
  vegetationMarginM: nonNegative
    .optional()
    .describe("Planned on top of the margin near vegetation, which moves and grows. Default: 1."),
  capture: z.enum(["stop", "moving"]).describe("Whether the aircraft halts for each photo."),
  photoSpeedMps: positive.optional().describe("With moving capture, the most speed at which a photo is taken."),
  goalPct: z.number().gt(0).max(100).describe("The share of the inspectable surface that a go requires."),
  minViews: z.int().min(1).max(8).describe("How many distinct views each point needs."),
  resolutionMmPerPx: positive
    .optional()
    .describe("The longest that a pixel may be on the surface; it can replace standoffM."),
  crackWidthMm: positive.optional().describe("The narrowest crack to be seen; it can replace resolutionMmPerPx."),
  pixelsAcrossCrack: positive.optional().describe("1, the default, shows that crack; 3 lets its width be measured."),
  sensor: sensorSchema.optional().describe("Whose photos the plan and the goal are for. Default: visible."),
  lens: z.string().min(1).optional().describe("The name of the lens to use. Default: the widest that will do."),
  photogrammetry: z.boolean().optional().describe("The photos must yield a 3D model."),
  maxBlurPx: positive.optional().describe("The most motion blur that counts."),
});

const overlapPct = z.number().min(0).max(95);

export const plannerSchema = z.strictObject({
  method: z
    .enum(["refined", "patterns", "hierarchical", "baseline", "no-heuristic", "no-subdivision"])
    .describe("refined gives the shortest flights; patterns flies rows and orbits; the others are the paper's."),
  overlapPct: z
    .tuple([overlapPct, overlapPct])
    .optional()
    .describe("For patterns: of neighbouring photos along a row, and of neighbouring rows. Default: [80, 70]."),
  regularPasses: z
    .enum(["auto", "always", "never"])
    .optional()
    .describe("Whether refined flies plain surfaces in rows. Default: auto, unless free poses are much better."),
  effort: z
    .int()
    .min(1)
    .max(5)
    .default(3)
    .describe("Each step searches about four times as long for a shorter flight."),
  timeBudgetS: positive.optional().describe("Ends the search by then; the plan then depends on the machine's speed."),
  byObject: z.boolean().default(false).describe("Finish each object before starting the next."),
  returnHome: z.boolean().describe("If false, the last sortie ends in a hover at its last photo."),
});

export type Target = z.infer<typeof targetSchema>;
export type Inspection = z.infer<typeof inspectionSchema>;
export type PlannerSettings = z.infer<typeof plannerSchema>;
