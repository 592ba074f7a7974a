// Regions as a mission stores them, which is a box with an outline in it where the region is a prism, and as typed.

import { z } from "zod";
import { ringsOf } from "../../math/polygon.ts";
import { hasOutline, type Region } from "../../math/region.ts";
import { cornerKeys, inOrder, OUT_OF_ORDER, positive } from "../fields.ts";

/** Every query of a region visits each corner. */
export const MAX_CORNERS = 2000;
export const MAX_HOLES = 100;

export const xy = z.tuple([z.number(), z.number()]);
export const ringSchema = z.array(xy).min(3).max(MAX_CORNERS);

export const regionKeys = {
  ...cornerKeys,
  outline: ringSchema.optional().describe("The [x, y] corners of a polygon, between min and max."),
  holes: z.array(ringSchema).max(MAX_HOLES).optional().describe("Polygons inside the outline that are left out of it."),
};

function faultOf({ min, max, ...shape }: Partial<Region>): string | undefined {
  if (shape.holes && !shape.outline) return "holes need an outline";
  if (!min || !max) return min || max || shape.outline ? "min and max must both be given" : undefined;
  const region = { min, max, ...shape };
  if (!inOrder(region)) return OUT_OF_ORDER;
  const corners = hasOutline(region) ? ringsOf(region).flat() : [];
  const bounded = corners.every(([x, y]) => x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1]);
  return bounded ? undefined : "the outline must lie between min and max";
}

export function checkRegion(region: Partial<Region>, context: z.RefinementCtx): void {
  const message = faultOf(region);
  if (message) context.addIssue({ code: "custom", message });
}

export const regionSchema = z.strictObject(regionKeys).superRefine(checkRegion);

export const typedOutline = z
  .union([ringSchema, z.string().min(1)])
  .describe("The [x, y] corners of a polygon, or a KML, KMZ or GeoJSON file, relative to this one.");

/** As typed, an outline may come from a file, and have heights in place of min and max. */
export const regionInputKeys = z
  .object({
    ...regionKeys,
    outline: typedOutline,
    minZ: z.number().describe("The z of an outline's bottom."),
    maxZ: z.number().describe("The z of an outline's top."),
    heightM: positive.describe("Or else its top's height above the ground under it."),
  })
  .partial().shape;

export type RegionInput = z.infer<z.ZodObject<typeof regionInputKeys>>;

function inputFaultOf({ outline, minZ, maxZ, heightM, ...rest }: RegionInput): string | undefined {
  const isFile = typeof outline === "string";
  const hasHeights = [minZ, maxZ, heightM].some((value) => value !== undefined);
  if (isFile && rest.holes) return "a file gives its own holes, so leave holes out";
  if (rest.min || rest.max) {
    if (isFile) return "a file's outline takes minZ, maxZ or heightM in place of min and max";
    return hasHeights
      ? "min and max give the heights, so leave out minZ, maxZ and heightM"
      : faultOf({ ...rest, outline });
  }
  if (!outline && (hasHeights || rest.holes)) return "it needs an outline";
  if (maxZ !== undefined && heightM !== undefined) return "maxZ and heightM both give the top. Keep one";
  return (minZ ?? -Infinity) < (maxZ ?? Infinity) ? undefined : "minZ must be below maxZ";
}

export function checkRegionInput(region: RegionInput, context: z.RefinementCtx): void {
  const message = inputFaultOf(region);
  if (message) context.addIssue({ code: "custom", message });
}

export const regionInputSchema = z
  .strictObject(regionInputKeys)
  .superRefine(checkRegionInput)
  .refine(({ min, max, outline }) => min || max || outline, "it needs min and max, or an outline");
