// What a user names on the command line, as the settings of a scenario.

import { existsSync, statSync } from "node:fs";
import { parse } from "node:path";
import { decodeText, encodingWarnings } from "../core/base/decode.ts";
import { readStart } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { nearestWord } from "../core/base/nearest-word.ts";
import { packageFile } from "../core/base/package-file.ts";
import { findPath } from "../core/base/paths.ts";
import { isResearchRig } from "../core/schema/scenario/aircraft.ts";
import type { ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { filesOf, withPaths } from "../core/schema/scenario/source.ts";
import type { ScenarioOverrides } from "./layer.ts";
import { layerScenario } from "./layer.ts";
import { withOutlineAsStandIn, withOutlinePaths } from "./outlines/paths.ts";
import { readAircraft, readScenario } from "./read-scenario.ts";
import { BUILTIN_NAMES } from "./sites/index.ts";
import { tidyScenario } from "./tidy.ts";

/** Notepad adds .txt unasked. */
const SCENARIO_ENDING = /\.(ya?ml|json)(\.txt)?$/i;

const HEAD_BYTES = 1e6;
/** Keys and types of CityJSON, 3D Tiles, glTF, GeoJSON, Potree and Entwine. */
const OTHER_JSON =
  /"(CityObjects|CityJSON(Feature)?|geometricError|accessors|Feature(Collection)?|octreeDir|firstChunkSize|hierarchyType|vertices|coordinates)"/;
const OWN_JSON = /"scene"\s*:\s*(\{|"[^"]*\.)|"(sorties|keepOut|targets)"\s*:/i;

/** The settings alone, with absolute paths and no default filled in. */
export function readSettings(
  argument: string | ScenarioInput,
  overrides: ScenarioOverrides = {},
): { name: string; input: ScenarioInput; warnings: string[] } {
  const warnings: string[] = [];
  const given =
    typeof argument === "string" ? settingsNamed(argument, warnings) : tidyScenario(argument, () => "The scenario");
  const layered = tidyScenario(layerScenario(given, overrides), () => "In the options");
  warnings.push(...keptFromAnother(given, overrides));
  const equipped = withAircraftFile(layered, overrides.vehicle?.preset !== undefined);
  const own = withOutlinePaths(withOutlineAsStandIn(equipped), (file) => findPath(file, "."));
  const scene = withPaths(own.scene, (file) => findPath(file, "."));
  const builtin = scene.builtin === undefined ? undefined : builtinNamed(scene.builtin);
  if (builtin && scene.file !== undefined) {
    throw new InputError("The scene has both file and builtin. Keep one, or list further models under scene.files.");
  }
  const input = { ...own, scene: { ...scene, ...(builtin && { builtin }) } };
  return {
    name: parse(typeof argument === "string" ? argument : (builtin ?? filesOf(scene)[0]?.file ?? "stand-in")).name,
    input: builtin ? layerScenario(builtinSettings(builtin, input), input) : input,
    warnings,
  };
}

/** A scenario's own figures lie over an aircraft that a flag names, though they were written for another. */
function keptFromAnother({ vehicle = {}, cameras }: ScenarioInput, { vehicle: flagged }: ScenarioOverrides): string[] {
  const { preset = "mavic-air", file, ...figures } = vehicle;
  const named = flagged?.file ?? flagged?.preset;
  const kept = [...Object.keys(figures).map((key) => `vehicle.${key}`), ...(cameras ? ["cameras"] : [])];
  if (named === undefined || named === (file ?? preset) || kept.length === 0) return [];
  return [`The aircraft is ${named}, but with the scenario's own ${kept.join(", ")}. Remove what is not true of it.`];
}

/** The file takes the place of the preset, unless a flag names one, and the scenario's own figures lie over it. */
function withAircraftFile(input: ScenarioInput, isPresetFlagged: boolean): ScenarioInput {
  if (input.vehicle?.file === undefined) return input;
  const { file, ...own } = input.vehicle;
  if (isPresetFlagged) return { ...input, vehicle: own };
  const { vehicle, cameras } = readAircraft(findPath(file, "."));
  return {
    ...(cameras && { cameras }),
    ...input,
    vehicle: { ...vehicle, ...own, preset: vehicle?.preset ?? "custom" },
  };
}

/** A built-in site's distances, speed and tracker suit the paper's small aircraft. Any other gets the usual defaults. */
function builtinSettings(builtin: string, { vehicle }: ScenarioInput): ScenarioInput {
  const settings = readScenario(packageFile(`scenarios/${builtin}.yaml`));
  const { inspection: _distances, vehicle: _speed, positioning: _tracker, ...site } = settings;
  return isResearchRig(vehicle?.preset) ? settings : site;
}

function settingsNamed(argument: string, warnings: string[]): ScenarioInput {
  const path = findPath(argument, ".");
  const isFile = existsSync(path) && statSync(path).isFile();
  if (!isFile && /^[\w-]+$/.test(argument)) {
    if (!existsSync(path) || BUILTIN_NAMES.includes(argument)) return { scene: { builtin: argument } };
  }
  if (!isScenarioFile(path)) return { scene: isGeoJson(path) ? { standIns: [{ outline: path }] } : { file: path } };
  warnings.push(...encodingWarnings(readStart(path, HEAD_BYTES)).map((warning) => `${parse(path).base}: ${warning}`));
  return readScenario(path);
}

/** Models come as .json too, and only their contents tell. */
function isScenarioFile(path: string): boolean {
  if (!SCENARIO_ENDING.test(path)) return false;
  if (!/\.json(\.txt)?$/i.test(path)) return true;
  const head = decodeText(readStart(path, HEAD_BYTES));
  return OWN_JSON.test(head) || !OTHER_JSON.test(head);
}

const isGeoJson = (path: string): boolean =>
  /\.json$/i.test(path) &&
  /"type"\s*:\s*"(Feature(Collection)?|(Multi)?Polygon)"/.test(decodeText(readStart(path, HEAD_BYTES)));

function builtinNamed(typed: string): string {
  const name = nearestWord(typed, BUILTIN_NAMES, 1e-9);
  if (name) return name;
  throw new InputError(`There is no file or built-in site "${typed}". The sites are ${BUILTIN_NAMES.join(", ")}.`);
}
