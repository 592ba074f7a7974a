// The flags that `plan` and `run` share: quick changes to a scenario without editing it.
import { InvalidArgumentError, Option } from "commander";
import type { Vec3 } from "../../core/math/frames.ts";
import { PRESET_NAMES, type Vehicle } from "../../core/schema/scenario/aircraft.ts";
import type { PlannerSettings } from "../../core/schema/scenario/inspection.ts";
import type { ScenarioOverrides } from "../../scenarios/layer.ts";
import { jsonOption, numberIn, outOption, type SceneFlags, sceneFlags, sceneOptions, seedOption } from "./command.ts";

export interface PlanFlags extends SceneFlags {
  out?: string;
  seed?: number;
  home?: Vec3;
  aircraft?: string;
  standoff?: number;
  method?: PlannerSettings["method"];
  effort?: number;
  timeBudget?: number;
  threads?: number;
}

export function point(text: string): Vec3 {
  const values = text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (values.length === 3 && values.every(Number.isFinite)) return values as Vec3;
  throw new InvalidArgumentError("It must be three numbers with commas between them, such as 10,-5,0.");
}

export const threadsOption = (): Option =>
  new Option("--threads <n>", "how many cores to use; the result is the same (default: all)").argParser(
    numberIn(1, 256, "whole number"),
  );

export const aircraftOption = (): Option =>
  new Option("--aircraft <name>", `${PRESET_NAMES.join(", ")}, or a file with your own (default: mavic-air)`);

/** A word is a preset's name, and anything with a dot or a slash is a file. */
export function aircraftOverrides({ aircraft }: { aircraft?: string | undefined }): ScenarioOverrides {
  if (aircraft === undefined) return {};
  return { vehicle: /[./\\]/.test(aircraft) ? { file: aircraft } : { preset: aircraft as Vehicle["preset"] } };
}

export const planOptions = (): Option[] => [
  aircraftOption(),
  new Option("--home <x,y,z>", "where to take off, in metres").argParser(point),
  new Option("--standoff <m>", "the distance from which to photograph").argParser(numberIn(0.01, 1000)),
  new Option("--method <name>", "refined (default), patterns, hierarchical, baseline, no-heuristic or no-subdivision"),
  new Option("--effort <n>", "1 plans fastest, 5 flies shortest (default: 3)").argParser(
    numberIn(1, 5, "whole number"),
  ),
  new Option("--time-budget <s>", "end the search after this many seconds").argParser(numberIn(0.01, 1e6)),
  threadsOption(),
  ...sceneOptions(),
  outOption(),
  seedOption(),
  jsonOption(),
];

export function overridesOf(flags: PlanFlags): ScenarioOverrides {
  const given = <Section extends object>(section: Section): Section | undefined =>
    Object.values(section).some((value) => value !== undefined) ? section : undefined;
  return {
    scene: sceneFlags(flags),
    home: flags.home,
    ...aircraftOverrides(flags),
    inspection: given({ standoffM: flags.standoff }),
    planner: given({ method: flags.method, effort: flags.effort, timeBudgetS: flags.timeBudget }),
  };
}
