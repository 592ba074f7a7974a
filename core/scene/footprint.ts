import type { Polygon, Xy } from "../math/polygon.ts";
import type { StandIn } from "../schema/scenario/stand-in.ts";

const CYLINDER_SIDES = 48;

/** A stand-in seen from above. A cylinder's polygon lies around its circle, never in it. */
export function footprintOf(shape: Pick<StandIn, keyof Polygon | "centre" | "diameterM">): Polygon {
  if (shape.outline) return { outline: shape.outline, holes: shape.holes };
  const [x, y] = shape.centre!;
  const outM = shape.diameterM! / 2 / Math.cos(Math.PI / CYLINDER_SIDES);
  const corner = (side: number): Xy => {
    const angleRad = (2 * Math.PI * (side + 0.5)) / CYLINDER_SIDES;
    return [x + outM * Math.cos(angleRad), y + outM * Math.sin(angleRad)];
  };
  return { outline: Array.from({ length: CYLINDER_SIDES }, (_, side) => corner(side)) };
}
