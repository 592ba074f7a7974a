// Regions as a mission stores them: a box, with an outline in it where the region is a prism.
import { z } from "zod";
import { ringsOf } from "../../math/polygon.ts";
import { hasOutline, type Region } from "../../math/region.ts";
import { cornerKeys, inOrder, OUT_OF_ORDER } from "../fields.ts";

/** Every query of a region visits each corner. */
export const MAX_CORNERS = 2000;

export const xy = z.tuple([z.number(), z.number()]);
export const ringSchema = z.array(xy).min(3).max(MAX_CORNERS);

export const regionKeys = {
  ...cornerKeys,
  outline: ringSchema.optional().describe("The [x, y] corners of a polygon, between min and max."),
  holes: z.array(ringSchema).max(100).optional().describe("Polygons inside the outline that are left out of it."),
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
