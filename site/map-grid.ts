// Brings models in map coordinates onto one grid whose metres are true metres.

import { quote } from "../core/base/decode.ts";
import { InputError } from "../core/base/errors.ts";
import { type Box, boxCentre, boxSize } from "../core/math/frames.ts";
import { type Crs, localGrid, projectionOf, type Xy } from "../core/scene/geo/crs.ts";
import type { Georeference } from "../core/schema/scenario/source.ts";

/** Survey grids are true to a part in a thousand. Web Mercator and degrees are not. */
const MOST_STRETCH = 0.005;
const LATTICE = 64;

/** x and y are metres on a map, and degrees otherwise. */
function lonLatFinder({ definition, metresPerUnit = 1 }: Crs): (xy: Xy) => Xy {
  const { toLonLat } = projectionOf(definition);
  return ([x, y]) => toLonLat([x / metresPerUnit, y / metresPerUnit]);
}

/** Whether a point, in the CRS's own units, is somewhere on its map. */
export function liesOn({ definition }: Crs, [x, y]: Xy): boolean {
  const { toLonLat, fromLonLat } = projectionOf(definition);
  const lonLat = toLonLat([x, y]);
  const [backX, backY] = fromLonLat(lonLat);
  return Math.abs(lonLat[0]) <= 180 && Math.abs(lonLat[1]) <= 90 && Math.hypot(backX - x, backY - y) < 1;
}

/** The true length of a metre along a map's x and along its y, at a point given in metres. */
export function groundPerMapMetre(crs: Crs, [x, y]: Xy): Xy {
  const lonLatOf = lonLatFinder(crs);
  const centre = lonLatOf([x, y]);
  if (!centre.every(Number.isFinite)) return [Number.NaN, Number.NaN];
  const { fromLonLat } = projectionOf(localGrid(centre));
  return [lonLatOf([x + 1, y]), lonLatOf([x, y + 1])].map((step) => Math.hypot(...fromLonLat(step))) as Xy;
}

/** The model's own grid where that is true to scale, so that its coordinates stay those of the survey. */
export function chooseGrid(crs: Crs, bounds: Box): Pick<Georeference, "name" | "definition" | "metresPerUnit"> {
  const lonLatOf = lonLatFinder(crs);
  const [x, y] = boxCentre(bounds);
  if (!liesOn(crs, [x / (crs.metresPerUnit ?? 1), y / (crs.metresPerUnit ?? 1)])) {
    throw new InputError(`its coordinates lie outside ${quote(crs.name)}. Set scene.crs to the right one, or to none.`);
  }
  const centre = lonLatOf([x, y]);
  const rounded = centre.map((degrees) => Number(degrees.toFixed(5))) as Xy;
  const local = { name: `${crs.name}, on a local grid`, definition: localGrid(rounded), metresPerUnit: 1 };
  if (crs.metresPerUnit === undefined) return local;
  if (groundPerMapMetre(crs, [x, y]).some((ratio) => Math.abs(ratio - 1) > MOST_STRETCH)) return local;
  return { name: crs.name, definition: crs.definition, metresPerUnit: crs.metresPerUnit };
}

/**
 * Moves x and y onto another grid, in place. Projecting every point of a large scan would take minutes, so a lattice is
 * projected and the points are interpolated in it, which is right to a millimetre over 10 km.
 */
export function reproject(positions: Float64Array, bounds: Box, from: Crs, to: Georeference): void {
  const lonLatOf = lonLatFinder(from);
  const { fromLonLat } = projectionOf(to.definition);
  const [stepX, stepY] = boxSize(bounds).map((size) => Math.max(size, 1e-6) / LATTICE) as [number, number, number];
  const [minX, minY] = bounds.min;
  const row = 2 * (LATTICE + 1);
  const lattice = new Float64Array(row * (LATTICE + 1));
  for (let j = 0; j <= LATTICE; j++) {
    for (let i = 0; i <= LATTICE; i++) {
      const [x, y] = fromLonLat(lonLatOf([minX + i * stepX, minY + j * stepY]));
      lattice.set([x * to.metresPerUnit, y * to.metresPerUnit], j * row + 2 * i);
    }
  }
  if (!lattice.every(Number.isFinite)) {
    throw new InputError(`it cannot be moved from ${quote(from.name)} to ${quote(to.name)}. Check scene.crs.`);
  }
  for (let at = 0; at < positions.length; at += 3) {
    const u = (positions[at]! - minX) / stepX;
    const v = (positions[at + 1]! - minY) / stepY;
    const i = Math.max(0, Math.min(LATTICE - 1, Math.floor(u)));
    const j = Math.max(0, Math.min(LATTICE - 1, Math.floor(v)));
    for (let axis = 0, node = j * row + 2 * i; axis < 2; axis++, node++) {
      const below = lattice[node]! + (u - i) * (lattice[node + 2]! - lattice[node]!);
      const above = lattice[node + row]! + (u - i) * (lattice[node + row + 2]! - lattice[node + row]!);
      positions[at + axis] = below + (v - j) * (above - below);
    }
  }
}
