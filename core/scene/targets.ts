// Which part of a scene is to be inspected.
import { InputError } from "../base/errors.ts";
import { type Box, growBox, subtract } from "../math/frames.ts";
import type { Target } from "../schema/scenario/inspection.ts";
import type { Geometry } from "./geometry.ts";

export interface TargetFilter {
  /** For each of the scene's objects, whether all of it is a target, none, or what lies in the boxes. */
  objects: ("all" | "none" | "boxes")[];
  /** Around the geometry's origin. */
  localBoxes: Box[];
}

/** A face that lies in a box's wall counts as inside, whatever rounding did to it. */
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

function refuseUnknown(pattern: string, names: string[]): void {
  if (names.some((name) => matchesPattern(pattern, name))) return;
  const listed = names.slice(0, 12).map((name) => JSON.stringify(name));
  throw new InputError(
    `targets: no object is named ${JSON.stringify(pattern)}. The model's objects are ${listed.join(", ")}` +
      `${names.length > listed.length ? ` and ${names.length - listed.length} more` : ""}. ` +
      "Use one of these, with * as a wildcard, or give a box.",
  );
}

export function targetFilter({ objects, originM }: Geometry, targets: readonly Target[]): TargetFilter {
  const patterns = targets.flatMap((target) => ("object" in target ? [target.object] : []));
  const names = objects.filter(({ role }) => role === "target").map(({ name }) => name);
  for (const pattern of patterns) refuseUnknown(pattern, names);
  const localBoxes = targets
    .filter((target) => "min" in target)
    .map(({ min, max }) => growBox({ min: subtract(min, originM), max: subtract(max, originM) }, WALL_M));
  return {
    localBoxes,
    objects: objects.map(({ name, role }) => {
      if (role === "obstacle") return "none";
      if (targets.length === 0 || patterns.some((pattern) => matchesPattern(pattern, name))) return "all";
      return localBoxes.length > 0 ? "boxes" : "none";
    }),
  };
}
