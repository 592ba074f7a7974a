import { existsSync, statSync } from "node:fs";
import { parse } from "node:path";
import { InputError } from "../core/base/errors.ts";
import type { Mission } from "../core/schema/mission.ts";
import { readMission } from "../core/schema/mission-file.ts";
import { findPath } from "../core/base/paths.ts";
import type { Placement } from "../site/place.ts";
import { packageFile } from "../core/base/package-file.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { layerScenario, type ScenarioOverrides } from "../scenarios/layer.ts";
import { readScenario } from "../scenarios/read-scenario.ts";
import { resolveScenario } from "../scenarios/resolve.ts";
import type { Scenario, ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { filesOf, withPaths } from "../core/schema/scenario/source.ts";
import { tidyScenario } from "../scenarios/tidy.ts";
import { buildGeometry } from "../site/build-geometry.ts";
import { hasTerrain } from "../core/scene/geometry.ts";
import { type LoadedParts, loadParts } from "../site/load-parts.ts";
import { Scene } from "../core/scene/scene.ts";
import { sparseWarning } from "../site/cloud/sparse-scan.ts";
import { nearestWord } from "../core/base/nearest-word.ts";
import { BUILTIN_NAMES, builtinModel } from "../scenarios/sites/index.ts";

export interface OpenedScenario {
  /** Of the file or the built-in site; the results go to out/NAME by default. */
  name: string;
  scenario: Scenario;
  scene: Scene;
  /** The unit and up axis that the first model was read with. */
  placement: Placement;
  chosen: string[];
  warnings: string[];
}

export interface OpenedMission {
  mission: Mission;
  scene: Scene;
  modelChanged: boolean;
  /** Of the model as it is now. */
  modelHash: string;
  warnings: string[];
}

const DEFAULT_SITE = "uav-flight";
/** Notepad adds .txt unasked. */
const SCENARIO_ENDING = /\.(ya?ml|json)(\.txt)?$/i;
const TERRAIN_CHOSEN = "scene.terrain: true (all is solid under the scan's ground and roofs)";

/** `argument` is a scenario file, a model file, a built-in site's name or the settings themselves. */
export async function openScenario(
  argument: string | ScenarioInput = DEFAULT_SITE,
  overrides: ScenarioOverrides = {},
  progress: Progress = noProgress,
): Promise<OpenedScenario> {
  const { name, input } = readSettings(argument, overrides);
  const { parts, hash, georeference, warnings } = await openModels(input, progress);
  const terrain = input.scene.terrain ?? (input.scene.groundZ === "none" ? false : undefined);
  const placed = { ...input, scene: withoutBlanks({ ...input.scene, terrain, georeference }) };
  const notes: string[] = [];
  try {
    const geometry = buildGeometry(parts, { terrain, progress });
    if (terrain === undefined && hasTerrain(geometry)) notes.push(TERRAIN_CHOSEN);
    const { scenario, scene, chosen } = resolveScenario(placed, Scene.build(geometry, null), hash);
    const sparse = sparseWarning(geometry, scenario.inspection.clearanceM);
    return {
      name,
      scenario,
      scene,
      placement: parts[0]!.placement,
      chosen: [...assumptionsAbout(parts[0]!.placement), ...notes, ...chosen],
      warnings: sparse ? [...warnings, sparse] : warnings,
    };
  } catch (error) {
    // A wrong guess about the model shows first as some other fault, so the words that explain it must not be lost.
    throw error instanceof InputError ? new InputError([error.message, ...warnings, ...notes].join("\n")) : error;
  }
}

export async function openMission(path: string, progress: Progress = noProgress): Promise<OpenedMission> {
  return openSceneOf(readMission(findPath(path, ".")), progress);
}

export async function openSceneOf(mission: Mission, progress: Progress = noProgress): Promise<OpenedMission> {
  const { groundZ, terrain, hash: plannedHash } = mission.scenario.scene;
  const { parts, hash, warnings } = await openModels(mission.scenario, progress);
  const geometry = buildGeometry(parts, { terrain, progress });
  const sparse = sparseWarning(geometry, mission.scenario.inspection.clearanceM);
  return {
    mission,
    scene: Scene.build(geometry, groundZ === "none" ? null : groundZ),
    modelChanged: hash !== plannedHash,
    modelHash: hash,
    warnings: sparse ? [...warnings, sparse] : warnings,
  };
}

function assumptionsAbout({ unitFrom, upFrom }: Placement): string[] {
  const assumed = [unitFrom === "assumed" && "scene.unit: m", upFrom === "assumed" && "scene.up: z"].filter(Boolean);
  return assumed.length > 0 ? [`${assumed.join(", ")} (the file does not say)`] : [];
}

function withoutBlanks<Section extends object>(section: Section): Section {
  return Object.fromEntries(Object.entries(section).filter(([, value]) => value !== undefined)) as Section;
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
  return SCENARIO_ENDING.test(path) ? readScenario(path) : { scene: { file: path } };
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

/** What to call a mission's site: the built-in one, or the first model's file. */
export function siteNameOf({ scenario: { scene } }: Mission): string {
  return scene.builtin ?? parse(filesOf(scene)[0]?.file ?? "").name;
}
