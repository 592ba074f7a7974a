import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { readMission } from "../core/files/mission-file.ts";
import type { Geometry } from "../core/scene/geometry.ts";
import { Scene } from "../core/scene/scene.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Scenario, ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { readModel } from "../formats/models/read-model.ts";
import { readOutlines } from "../formats/outlines/read-outlines.ts";
import type { ScenarioOverrides } from "../scenarios/layer.ts";
import { resolveScenario } from "../scenarios/resolve.ts";
import { readSettings } from "../scenarios/settings.ts";
import { builtinModel } from "../scenarios/sites/index.ts";
import { MissingHeight } from "../scenarios/stand-ins/missing-height.ts";
import { buildGeometry } from "../site/build-geometry.ts";
import { sparseWarning } from "../site/cloud/sparse-scan.ts";
import { statedLevelOf } from "../site/ground/stated-level.ts";
import { type LoadedPart, type LoadedParts, loadParts } from "../site/load-parts.ts";
import type { Placement } from "../site/place.ts";
import { strayKeepOutWarnings } from "../site/plausibility.ts";
import { hashWithStandIns, withStandIns } from "../site/stand-ins/add.ts";
import { STAND_IN_PLACEMENT, standInWarnings } from "../site/stand-ins/describe.ts";
import { openStandIns } from "./open-stand-ins.ts";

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

/** `argument` is a scenario file, a model file, a built-in site's name or the settings themselves. */
export async function openScenario(
  argument: string | ScenarioInput = DEFAULT_SITE,
  overrides: ScenarioOverrides = {},
  progress: Progress = noProgress,
): Promise<OpenedScenario> {
  const { name, input, warnings: aboutSettings } = readSettings(argument, overrides);
  const { parts, hash, georeference, warnings } = await openModels(input, progress);
  warnings.unshift(...aboutSettings);
  const terrain = input.scene.terrain ?? (input.scene.groundZ === "none" ? false : undefined);
  const placed = { ...input, scene: withoutBlanks({ ...input.scene, terrain, georeference }) };
  try {
    const models = geometryOf(parts, placed.scene, progress);
    const added = openStandIns(placed, models);
    const geometry = withStandIns(models, added.standIns);
    const findings = { level: statedLevelOf(parts), oversize: parts.some(({ doubtfulSize }) => doubtfulSize) };
    const wholeHash = hashWithStandIns(hash, added.standIns);
    const resolved = resolveScenario(added.input, Scene.build(geometry, null), wholeHash, readOutlines, findings);
    const { scenario, scene, chosen } = resolved;
    const placement = parts[0]?.placement ?? STAND_IN_PLACEMENT;
    warnings.push(...added.warnings, ...resolved.warnings);
    warnings.push(...strayKeepOutWarnings(scenario.keepOut, scene.boundsM));
    const sparse = sparseWarning(geometry, scenario.inspection.clearanceM);
    return {
      name,
      scenario,
      scene,
      placement,
      chosen: [...assumptionsAbout(placement), ...added.chosen, ...chosen],
      warnings: sparse ? [...warnings, sparse] : warnings,
    };
  } catch (error) {
    if (error instanceof MissingHeight) throw error;
    // A wrong guess about the model shows first as some other fault, so the words that explain it must not be lost.
    throw error instanceof InputError ? new InputError([error.message, ...warnings].join("\n")) : error;
  }
}

export async function openMission(path: string, progress: Progress = noProgress): Promise<OpenedMission> {
  return openSceneOf(readMission(findPath(path, ".")), progress);
}

export async function openSceneOf(mission: Mission, progress: Progress = noProgress): Promise<OpenedMission> {
  const { groundZ, standIns = [], hash: plannedHash } = mission.scenario.scene;
  const { parts, hash: filesHash, warnings } = await openModels(mission.scenario, progress);
  const geometry = withStandIns(geometryOf(parts, mission.scenario.scene, progress), standIns);
  const hash = hashWithStandIns(filesHash, standIns);
  warnings.push(...standInWarnings(standIns, parts.length > 0));
  const sparse = sparseWarning(geometry, mission.scenario.inspection.clearanceM);
  return {
    mission,
    scene: Scene.build(geometry, groundZ === "none" ? null : groundZ),
    modelChanged: hash !== plannedHash,
    modelHash: hash,
    warnings: sparse ? [...warnings, sparse] : warnings,
  };
}

/** A built-in site stands on flat ground, and its floors are part of what it has to inspect. */
function geometryOf(
  parts: LoadedPart[],
  { terrain, builtin }: ScenarioInput["scene"],
  progress: Progress,
): Geometry | undefined {
  const isBuiltIn = builtin !== undefined && parts.length === 1;
  return parts.length > 0
    ? buildGeometry(parts, { terrain: terrain ?? (isBuiltIn ? false : undefined), progress })
    : undefined;
}
function assumptionsAbout({ unitFrom, upFrom }: Placement): string[] {
  const assumed = [unitFrom === "assumed" && "scene.unit: m", upFrom === "assumed" && "scene.up: z"].filter(Boolean);
  return assumed.length > 0 ? [`${assumed.join(", ")} (the file does not say)`] : [];
}

function withoutBlanks<Section extends object>(section: Section): Section {
  return Object.fromEntries(Object.entries(section).filter(([, value]) => value !== undefined)) as Section;
}

export function openModels(input: Pick<ScenarioInput, "scene" | "origin">, progress: Progress): Promise<LoadedParts> {
  const { builtin } = input.scene;
  return loadParts(input, readModel, builtin === undefined ? undefined : builtinModel(builtin), progress);
}
