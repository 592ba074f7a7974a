// The site that a tour or photos are graded on.
import { extname } from "node:path";
import { readBytes } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { siteNameOf } from "../core/files/mission-file.ts";
import type { Mission } from "../core/schema/mission.ts";
import { TOUR_LIMITS } from "../formats/tours/context.ts";
import { isMission } from "../formats/tours/own-files.ts";
import type { ScenarioOverrides } from "../scenarios/layer.ts";
import type { Context } from "./cli/command.ts";
import { overridesOf, type PlanFlags } from "./cli/plan-flags.ts";
import { type OpenedScenario, openMission, openScenario } from "./open-scene.ts";

export interface Site extends Omit<OpenedScenario, "placement"> {
  /** Where it was named by one. */
  mission?: Mission;
}

const SCENARIO_FLAGS = ["aircraft", "home", "standoff", "unit", "up", "scale", "crs"] as const;

/** A mission stands for the scenario that it was planned in. */
export async function openSite(
  argument: string,
  flags: PlanFlags,
  { progress }: Context,
  more: ScenarioOverrides = {},
): Promise<Site> {
  const path = findPath(argument, ".");
  if (extname(path).toLowerCase() !== ".json" || !isMission(readBytes(path, TOUR_LIMITS.textBytes))) {
    return openScenario(argument, { ...overridesOf(flags), ...more }, progress);
  }
  const unusable = SCENARIO_FLAGS.find((flag) => flags[flag] !== undefined);
  if (unusable)
    throw new InputError(`--${unusable} cannot change a mission's settings. Give the scenario or the model.`);
  const { mission, scene, modelChanged, warnings } = await openMission(path, progress);
  if (modelChanged) warnings.push("The model has changed since the mission was planned.");
  return { name: siteNameOf(mission), scenario: mission.scenario, scene, chosen: [], warnings, mission };
}

export function noteChoices({ chosen }: Site, { note }: Context): void {
  if (chosen.length > 0) note(["Chosen to suit the scene (a scenario file can set each):", ...chosen].join("\n  "));
}
