// Joins a scenario's stand-ins to its models.
import type { Progress } from "../core/base/progress.ts";
import type { Geometry } from "../core/scene/geometry.ts";
import { Scene } from "../core/scene/scene.ts";
import type { ScenarioInput } from "../core/schema/scenario/scenario.ts";
import type { Origin } from "../core/schema/scenario/source.ts";
import { readOutlines } from "../formats/outlines/read-outlines.ts";
import { resolveStandIns } from "../scenarios/stand-ins/resolve.ts";
import { buildGeometry } from "../site/build-geometry.ts";
import type { LoadedParts } from "../site/load-parts.ts";
import { hashWithStandIns } from "../site/stand-ins/add.ts";
import { partOfStandIn, standInWarnings } from "../site/stand-ins/describe.ts";

/** `models` is undefined where the scene has none. */
export function openStandIns(input: ScenarioInput, models: Geometry | undefined): ReturnType<typeof resolveStandIns> {
  const { standIns = [], groundAmslM } = input.scene;
  if (standIns.length === 0 && groundAmslM === undefined) return { input, standIns: [], chosen: [], warnings: [] };
  const resolved = resolveStandIns(input, models && Scene.build(models, null), readOutlines);
  return { ...resolved, warnings: [...resolved.warnings, ...standInWarnings(resolved.standIns, models !== undefined)] };
}

/** What `onceover info` describes: the models, and then each stand-in. */
export function partsWithStandIns(
  input: ScenarioInput,
  loaded: LoadedParts,
  progress: Progress,
): { loaded: LoadedParts; origin: Origin | undefined } {
  if (!input.scene.standIns?.length) return { loaded, origin: input.origin };
  const { parts, georeference, hash } = loaded;
  const models = parts.length > 0 ? buildGeometry(parts, { terrain: input.scene.terrain, progress }) : undefined;
  const opened = openStandIns({ ...input, scene: { ...input.scene, georeference } }, models);
  return {
    origin: opened.input.origin,
    loaded: {
      ...loaded,
      parts: [...parts, ...opened.standIns.map(partOfStandIn)],
      hash: hashWithStandIns(hash, opened.standIns),
      warnings: [...loaded.warnings, ...opened.warnings],
    },
  };
}
