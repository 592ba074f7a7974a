import { existsSync, statSync } from "node:fs";
import { extname, parse } from "node:path";
import { InputError } from "../core/errors.ts";
import type { Mission } from "../core/files/mission.ts";
import { readMission } from "../core/files/mission-file.ts";
import { findPath } from "../core/files/paths.ts";
import { packageFile } from "../core/package-file.ts";
import { noProgress, type Progress } from "../core/progress.ts";
import { layerScenario, type ScenarioOverrides } from "../core/scenario/layer.ts";
import { readScenario } from "../core/scenario/read-scenario.ts";
import { resolveScenario } from "../core/scenario/resolve.ts";
import type { Scenario, ScenarioInput } from "../core/scenario/scenario.ts";
import { filesOf, withPaths } from "../core/scenario/source.ts";
import { tidyScenario } from "../core/scenario/tidy.ts";
import { buildGeometry } from "../core/scene/build-geometry.ts";
import { type LoadedParts, loadParts } from "../core/scene/load-parts.ts";
import { Scene } from "../core/scene/scene.ts";
import { nearestWord } from "../core/text/nearest-word.ts";
import { BUILTIN_NAMES, builtinModel } from "../scenarios/index.ts";

export interface OpenedScenario {
  /** Of the file or the built-in site; the results go to out/NAME by default. */
  name: string;
  scenario: Scenario;
  scene: Scene;
  chosen: string[];
  warnings: string[];
}

export interface OpenedMission {
  mission: Mission;
  scene: Scene;
  modelChanged: boolean;
}

const DEFAULT_SITE = "uav-flight";

/** `argument` is a scenario file, a model file, a built-in site's name or the settings themselves. */
export async function openScenario(
  argument: string | ScenarioInput = DEFAULT_SITE,
  overrides: ScenarioOverrides = {},
  progress: Progress = noProgress,
): Promise<OpenedScenario> {
  const { name, input } = readSettings(argument, overrides);
  const { parts, hash, georeference, warnings } = await openModels(input, progress);
  const { georeference: _earlier, ...settings } = input.scene;
  try {
    const scene = Scene.build(buildGeometry(parts, progress), null);
    const placed = { ...input, scene: { ...settings, ...(georeference && { georeference }) } };
    return { name, ...resolveScenario(placed, scene, hash), warnings };
  } catch (error) {
    // A wrong unit shows first as some other fault, so the warning that explains it must not be lost.
    throw error instanceof InputError ? new InputError([error.message, ...warnings].join("\n")) : error;
  }
}

export async function openMission(path: string, progress: Progress = noProgress): Promise<OpenedMission> {
  const mission = readMission(findPath(path, "."));
  const planned = mission.scenario.scene;
  const { parts, hash } = await openModels(mission.scenario, progress);
  const groundZ = planned.groundZ === "none" ? null : planned.groundZ;
  return { mission, scene: Scene.build(buildGeometry(parts, progress), groundZ), modelChanged: hash !== planned.hash };
}

/** The settings alone, with absolute paths and no default filled in. */
export function readSettings(
  argument: string | ScenarioInput,
  overrides: ScenarioOverrides = {},
): { name: string; input: ScenarioInput } {
  const given = typeof argument === "string" ? settingsNamed(argument) : tidyScenario(argument, () => "The scenario");
  const own = tidyScenario(layerScenario(given, overrides), () => "In the options");
  const scene = withPaths(own.scene, (file) => findPath(file, "."));
  const builtin = scene.builtin === undefined ? undefined : builtinNamed(scene.builtin);
  if (builtin && scene.file !== undefined) {
    throw new InputError("The scene has both file and builtin. Keep one, or list further models under scene.files.");
  }
  const input = { ...own, scene: { ...scene, ...(builtin && { builtin }) } };
  return {
    name: parse(typeof argument === "string" ? argument : (builtin ?? filesOf(scene)[0]?.file ?? "")).name,
    input: builtin ? layerScenario(readScenario(packageFile(`scenarios/${builtin}.yaml`)), input) : input,
  };
}

function settingsNamed(argument: string): ScenarioInput {
  const path = findPath(argument, ".");
  const isFile = existsSync(path) && statSync(path).isFile();
  if (!isFile && /^[\w-]+$/.test(argument)) {
    if (!existsSync(path) || BUILTIN_NAMES.includes(argument)) return { scene: { builtin: argument } };
  }
  return /^\.(ya?ml|json)$/i.test(extname(path)) ? readScenario(path) : { scene: { file: path } };
}

function builtinNamed(typed: string): string {
  const name = nearestWord(typed, BUILTIN_NAMES, 1e-9);
  if (name) return name;
  throw new InputError(`There is no file or built-in site "${typed}". The sites are ${BUILTIN_NAMES.join(", ")}.`);
}

export function openModels(input: Pick<ScenarioInput, "scene" | "origin">, progress: Progress): Promise<LoadedParts> {
  const { builtin } = input.scene;
  return loadParts(input, builtin === undefined ? undefined : builtinModel(builtin), progress);
}
