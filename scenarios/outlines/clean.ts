// Turns an outline as it was drawn into a simple polygon, or says why it is none.

import { InputError } from "../../core/base/errors.ts";
import { rounded } from "../../core/math/frames.ts";
import {
  areaOfRingM2,
  depthInPolygonM,
  distanceOfSegmentsM,
  edgesOf,
  type Polygon,
  ringsOf,
  type Xy,
} from "../../core/math/polygon.ts";
import { MAX_HOLES } from "../../core/schema/scenario/region.ts";

/** Corners nearer than this are one corner clicked twice. */
const SAME_M = 0.01;
const TOUCH_M = 1e-6;
const LEAST_AREA_M2 = 1e-3;

const isSame = (a: Xy, b: Xy): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) < SAME_M;

function withoutRepeats(ring: readonly Xy[]): Xy[] {
  const kept: Xy[] = [];
  for (const [x, y] of ring) {
    const corner: Xy = [rounded(x, 3), rounded(y, 3)];
    if (kept.length === 0 || !isSame(corner, kept.at(-1)!)) kept.push(corner);
  }
  while (kept.length > 1 && isSame(kept[0]!, kept.at(-1)!)) kept.pop();
  return kept;
}

/** The first corners of two edges that meet, though they do not follow one another. */
function findCrossing(polygon: Polygon): [Xy, Xy] | undefined {
  const edges = ringsOf(polygon).flatMap(edgesOf);
  for (const [index, [a, b]] of edges.entries()) {
    for (let other = index + 1; other < edges.length; other++) {
      const [c, d] = edges[other]!;
      if (b !== c && a !== d && distanceOfSegmentsM(a, b, c, d) < TOUCH_M) return [a, c];
    }
  }
  return undefined;
}

/** `subject` starts each error, and `placeOf` words a corner as the user knows it. */
export function cleanPolygon(
  drawn: Polygon,
  subject: string,
  maxCorners: number,
  placeOf = (corner: Xy): string => `[${corner.join(", ")}]`,
): Polygon {
  const refuse = (problem: string): never => {
    throw new InputError(`${subject} ${problem}`);
  };
  const [outline = [], ...holes] = ringsOf(drawn).map(withoutRepeats);
  const polygon = { outline, ...(holes.length > 0 && { holes }) };
  const rings = ringsOf(polygon);
  const corners = rings.flat().length;
  if (corners > maxCorners) refuse(`has ${corners} corners, and the limit is ${maxCorners}. Simplify it.`);
  if (holes.length > MAX_HOLES) refuse(`has ${holes.length} holes, and the limit is ${MAX_HOLES}. Simplify it.`);
  const noArea =
    "encloses no area. Give at least three corners that are not in one line; a list of [x, y] is in metres, not degrees.";
  if (rings.some((ring) => ring.length < 3)) refuse(noArea);
  const crossing = findCrossing(polygon);
  if (crossing) {
    refuse(
      `crosses or touches itself, on the edges that start at ${crossing.map(placeOf).join(" and ")}. ` +
        "Put its corners in order around it.",
    );
  }
  if (rings.some((ring) => Math.abs(areaOfRingM2(ring)) < LEAST_AREA_M2)) refuse(noArea);
  const isStray = (hole: Xy[]): boolean =>
    depthInPolygonM({ outline, holes: holes.filter((other) => other !== hole) }, hole[0]!) < 0;
  if (holes.some(isStray)) refuse("has a hole that does not lie in it. Make that a polygon of its own.");
  return polygon;
}
