// Which part of a scene is to be inspected.

import { InputError } from "../base/errors.ts";
import type { Vec3 } from "../math/frames.ts";
import { growRegion, type Region, regionAround, regionContains } from "../math/region.ts";
import type { Target } from "../schema/scenario/inspection.ts";
import type { Geometry, SceneObject } from "./geometry.ts";

export interface TargetFilter {
  /** For each of the scene's objects, whether all of it is a target, none, or what lies in its regions. */
  objects: ("all" | "none" | "regions")[];
  /** Around the geometry's origin. */
  localRegions: Region[];
  /** For each object, the indices of its regions. */
  regionsOf: number[][];
}

const CLASSES_TAKEN: Record<NonNullable<Target["class"]>, SceneObject["surfaceClass"][]> = {
  // What shows of a foundation is to be inspected.
  structure: ["structure", "foundation"],
  land: ["land"],
  vegetation: ["vegetation"],
  all: ["structure", "foundation", "land", "vegetation"],
};
const SELECTORS = ["object", "class", "lasClass", "ifcType"] as const;

/** A face that lies in a region's wall counts as inside, whatever rounding did to it. */
const WALL_M = 1e-3;

/** `*` stands for any run of characters and `?` for one. Letter case is ignored. */
export function matchesPattern(pattern: string, name: string): boolean {
  const wanted = [...pattern.normalize().toLowerCase()];
  const given = [...name.normalize().toLowerCase()];
  let [at, star, starAt] = [0, -1, 0];
  for (let index = 0; index < given.length; ) {
    if (wanted[at] === "*") [star, starAt] = [at++, index];
    else if (wanted[at] === "?" || wanted[at] === given[index]) [at, index] = [at + 1, index + 1];
    else if (star < 0) return false;
    else [at, index] = [star + 1, ++starAt];
  }
  return wanted.slice(at).every((character) => character === "*");
}

/** IFC has subtypes that differ only in how the shape is stored, such as IfcWallStandardCase. */
const isIfcType = (pattern: string, type: string): boolean =>
  [type, type.replace(/(standard|elemented)case$/i, "")].some((name) => matchesPattern(pattern, name));

function selects(target: Target, { name, surfaceClass = "structure", lasClass, ifcType }: SceneObject): boolean {
  return (
    (target.object === undefined || matchesPattern(target.object, name)) &&
    (target.class === undefined || CLASSES_TAKEN[target.class].includes(surfaceClass)) &&
    (target.lasClass === undefined || [target.lasClass].flat().some((wanted) => wanted === lasClass)) &&
    (target.ifcType === undefined || [target.ifcType].flat().some((wanted) => !!ifcType && isIfcType(wanted, ifcType)))
  );
}

function listed(values: readonly (string | number | undefined)[]): string {
  const distinct = [...new Set(values)].filter((value) => value !== undefined);
  const shown = distinct.slice(0, 12).map((value) => JSON.stringify(value));
  return `${shown.join(", ")}${distinct.length > shown.length ? ` and ${distinct.length - shown.length} more` : ""}`;
}

function explainNoMatch(target: Target, objects: readonly SceneObject[]): string {
  const stated = SELECTORS.filter((key) => target[key] !== undefined);
  const present = {
    object: ["objects", listed(objects.map(({ name }) => name))],
    class: ["classes", listed(objects.map(({ surfaceClass = "structure" }) => surfaceClass))],
    lasClass: ["LAS classes", listed(objects.map(({ lasClass }) => lasClass))],
    ifcType: ["IFC types", listed(objects.map(({ ifcType }) => ifcType))],
  };
  const has = stated
    .map((key) => present[key])
    .map(([noun, list]) => (list ? `The model's ${noun} are ${list}.` : `The model has no ${noun}.`))
    .join(" ");
  if (stated.length === 1 && stated[0] === "object") {
    return `no object is named ${JSON.stringify(target.object)}. ${has} Use one of these, with * as a wildcard, or give a box.`;
  }
  const asked = stated.map((key) => `${key} ${JSON.stringify(target[key])}`).join(" and ");
  return `no surface has ${asked}. ${has} Select by what the model has, or give a box or an outline.`;
}

export function targetFilter({ objects, originM }: Geometry, targets: readonly Target[]): TargetFilter {
  const candidates = objects.filter(({ role }) => role === "target");
  for (const target of targets) {
    if (SELECTORS.every((key) => target[key] === undefined) || candidates.some((each) => selects(target, each)))
      continue;
    throw new InputError(`targets: ${explainNoMatch(target, candidates)}`);
  }
  const bounded = targets.filter((target): target is Target & Region => target.min !== undefined);
  const whole = targets.filter((target) => target.min === undefined);
  const regionsOf = objects.map((object) => bounded.flatMap((target, at) => (selects(target, object) ? [at] : [])));
  return {
    localRegions: bounded.map((region) => growRegion(regionAround(region, originM), WALL_M)),
    regionsOf,
    objects: objects.map((object, index) => {
      if (object.role === "obstacle") return "none";
      if (targets.length === 0 || whole.some((target) => selects(target, object))) return "all";
      return regionsOf[index]!.length > 0 ? "regions" : "none";
    }),
  };
}

/** Whether a point of an object, measured from the geometry's origin, is to be inspected. */
export function isOnTarget({ objects, localRegions, regionsOf }: TargetFilter, object: number, localM: Vec3): boolean {
  if (objects[object] !== "regions") return objects[object] === "all";
  return regionsOf[object]!.some((region) => regionContains(localRegions[region]!, localM));
}
