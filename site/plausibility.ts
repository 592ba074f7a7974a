// Most files state no unit and some state the wrong one, so the size is the only witness.

import { LIMITS } from "../core/base/limits.ts";
import { type Box, boxCentre, boxSize, clampToBox, distance } from "../core/math/frames.ts";
import type { Model } from "../core/scene/model.ts";
import { METRES_PER_UNIT, type Unit } from "../core/schema/scenario/source.ts";
import type { Placement } from "./place.ts";

const TYPICAL_M = 40;
const SMALLEST_M = 1;
const TALLEST_M = 700;
const WIDEST_M = { mesh: 1000, cloud: 2000, mapped: 20_000 };
/** How much likelier a unit is than its fit alone says, as the logarithm of a ratio of sizes. */
const HEAD_START: [Unit, number][] = [
  ["m", 1.5],
  ["mm", 1.2],
  ["cm", 0.7],
  ["ft", 0],
  ["in", 0],
];

export function formatLength(lengthM: number): string {
  const [value, unit] =
    lengthM >= 1000 ? [lengthM / 1000, "km"] : lengthM < 0.1 ? [lengthM * 1000, "mm"] : [lengthM, "m"];
  return `${Number(value.toPrecision(3))} ${unit}`;
}

/** A warning that names the likely unit, where the size in the scene is unlikely for a structure. */
export function sizeWarning(kind: Model["kind"], boundsM: Box, placement: Placement, scale = 1): string | undefined {
  const [widthM, depthM, heightM] = boxSize(boundsM);
  const sizeM = Math.max(widthM, depthM, heightM);
  const { crs, metresPerUnit = 1 } = placement;
  if (!crs && looksLikeDegrees(boundsM)) {
    return "Its x and y look like degrees. If they are longitude and latitude, set scene.crs: EPSG:4326 (--crs).";
  }
  const tooLarge = sizeM > WIDEST_M[crs ? "mapped" : kind] || (heightM > TALLEST_M && heightM > 0.3 * sizeM);
  if (!tooLarge && sizeM >= SMALLEST_M) return undefined;

  const sizeIn = (unit: Unit): number => (sizeM / (metresPerUnit * scale)) * METRES_PER_UNIT[unit];
  const misfit = ([unit, headStart]: [Unit, number]): number =>
    Math.abs(Math.log(sizeIn(unit) / TYPICAL_M)) - headStart;
  const [likely, second] = HEAD_START.filter(([unit]) =>
    tooLarge ? sizeIn(unit) < 0.9 * sizeM : sizeIn(unit) > 1.1 * sizeM,
  )
    .sort((a, b) => misfit(a) - misfit(b))
    .map(([unit]) => unit);
  const problem = `It is ${formatLength(sizeM)} across, which is very ${tooLarge ? "large" : "small"} for a structure.`;
  if (likely && METRES_PER_UNIT[likely] === metresPerUnit) return `${problem} Check scene.scale, which is ${scale}.`;
  if (!likely || sizeM === 0) return `${problem} If it is not at true size, set scene.scale (--scale).`;
  const other = second ? `; ${second} would make it ${formatLength(sizeIn(second))}` : "";
  return `${problem} The likely unit is ${likely}, which makes it ${formatLength(sizeIn(likely))}${other}. Set scene.unit: ${likely} (--unit ${likely}).`;
}

/** Modelling programs stand a model on the origin, and many export it with y up. */
export function upWarning({ min, max }: Box, { upFrom, up, move, crs }: Placement): string | undefined {
  const size = boxSize({ min, max });
  // An offset file says nothing of the axes, and its programs can write either.
  const isOffset = move !== undefined && move.yawDeg === undefined && !(crs?.isEarthCentred && !move.tangentAtDeg);
  if (isOffset && upFrom !== "scenario" && size[1] < 0.4 * Math.min(size[0], size[2])) {
    const other = up === "z" ? "y" : "z";
    return `It is far taller than it is deep, as a survey on its side would be. If so, set scene.up: ${other} (--up ${other}).`;
  }
  if (!crs && Math.abs(min[2]) > 100_000 && Math.abs(max[2]) - Math.abs(min[2]) < 20_000) {
    return `Its heights are near ${formatLength(Math.abs(min[2]))}, so z is not up. Set scene.up (--up), or scene.crs: EPSG:4978 if it is Earth-centred.`;
  }
  const straddles = (axis: number): boolean => Math.min(-min[axis]!, max[axis]!) > 0.2 * size[axis]!;
  if (upFrom !== "assumed" || !(Math.abs(min[1]) < 0.01 * size[1] && straddles(0) && straddles(2))) return undefined;
  return "It stands on y = 0, so its up axis may be y rather than z. If so, set scene.up: y (--up y).";
}

function looksLikeDegrees(bounds: Box): boolean {
  const [width, depth, height] = boxSize(bounds);
  const [x, y] = bounds.min.map(Math.abs) as [number, number, number];
  return x <= 180 && y <= 180 && x + y > 1 && Math.max(width, depth) < Math.min(0.1, height / 50);
}

/** A scenario written before its model had an offset keeps nothing out, and no flight would show it. */
export function strayKeepOutWarnings(keepOut: readonly Box[], sceneM: Box): string[] {
  const middleM = boxCentre(sceneM);
  return keepOut.flatMap((zone, index) => {
    const awayM = distance(middleM, clampToBox(zone, middleM));
    if (awayM <= LIMITS.extentM) return [];
    return [
      `keepOut[${index}] lies ${formatLength(awayM)} from the model, and keeps nothing out. Give it in the coordinates that "onceover info" shows.`,
    ];
  });
}
