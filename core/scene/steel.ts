import type { Scenario } from "../schema/scenario/scenario.ts";
import type { SceneObject } from "./geometry.ts";
import { matchesPattern } from "./targets.ts";

/** For each object, whether it disturbs a compass. Concrete is reinforced, so by default all that is built does. */
export const steelAmong = (objects: readonly SceneObject[], steel: Scenario["scene"]["steel"] = true): boolean[] =>
  objects.map(({ name, surfaceClass }) =>
    typeof steel === "boolean"
      ? steel && surfaceClass !== "land" && surfaceClass !== "vegetation" && surfaceClass !== "noise"
      : steel.some((pattern) => matchesPattern(pattern, name)),
  );
