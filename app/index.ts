// The library. Each function does what the command of its name does, and writes the same files.
import { join } from "node:path";
import type { z } from "zod";
import { InputError } from "../core/base/errors.ts";
import { noProgress } from "../core/base/progress.ts";
import { writeMission } from "../core/files/mission-file.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Preflight } from "../core/schema/preflight.ts";
import type { ScenarioInput, scenarioInputSchema } from "../core/schema/scenario/scenario.ts";
import type { Report } from "../report/schema.ts";
import type { Context } from "./cli/command.ts";

export { InputError, RunError } from "../core/base/errors.ts";
export { readMission } from "../core/files/mission-file.ts";
export type { Mission, Preflight, Report };

/** What a scenario file holds. Paths in it are relative to the working directory. */
export type Scenario = z.input<typeof scenarioInputSchema>;

export interface Options {
  /** The folder for the results; the default is the command's. */
  out?: string;
  seed?: number;
  /** Told how far a named step has come, from 0 to 1. */
  onProgress?: (step: string, fraction: number) => void;
  /** Told what the command would print to standard error: chosen defaults, warnings and failsafes. */
  onMessage?: (message: string) => void;
  /** Acts as Ctrl-C does. */
  signal?: AbortSignal;
}

function contextOf({ onProgress = noProgress, onMessage = () => {}, signal }: Options): Context {
  const interruption = signal ?? new AbortController().signal;
  return {
    progress: onProgress,
    note: onMessage,
    warn: (message) => onMessage(`Warning: ${message}`),
    interruption: () => interruption,
  };
}

function wholeNumber(name: string, value: number | undefined, low: number, high: number): number | undefined {
  if (value === undefined || (Number.isInteger(value) && value >= low && value <= high)) return value;
  throw new InputError(`${name} is ${value}. It must be a whole number from ${low} to ${high}.`);
}

const flagsOf = ({ out, seed }: Options, mostSeed = 2 ** 31 - 1) => ({
  out,
  seed: wholeNumber("seed", seed, 0, mostSeed),
});

/** Plans, flies in the twin and reports. `scenario` is a scenario or model file, a built-in site's name, or settings. */
export async function run(scenario: string | Scenario, options: Options = {}): Promise<Report> {
  const { runScenario } = await import("./run-scenario.ts");
  return (await runScenario(scenario as string | ScenarioInput, flagsOf(options), contextOf(options))).report;
}

/** Writes mission.json, and resolves to the whole mission. */
export async function plan(scenario: string | Scenario, options: Options = {}): Promise<Mission> {
  const { planScenario } = await import("./plan-scenario.ts");
  const { folder, mission } = await planScenario(
    scenario as string | ScenarioInput,
    flagsOf(options),
    contextOf(options),
  );
  writeMission(join(folder, "mission.json"), mission);
  return mission;
}

/** Flies a mission file in the twin. A real aircraft is flown only from the command line, where an operator has the keys. */
export async function fly(missionPath: string, options: Options = {}): Promise<Report> {
  const { fly: command } = await import("./commands/fly.ts");
  const outcome = await command.run(
    [missionPath],
    { ...flagsOf(options, 2 ** 32 - 1), vehicle: "sim" },
    contextOf(options),
  );
  return outcome!.json as Report;
}

/** Flies a mission file many times in varied conditions. */
export async function preflight(missionPath: string, options: Options & { flights?: number } = {}): Promise<Preflight> {
  const { preflightMission } = await import("./preflight-mission.ts");
  const flags = { ...flagsOf(options), flights: wholeNumber("flights", options.flights, 1, 100_000) };
  return (await preflightMission(missionPath, flags, contextOf(options))).json as Preflight;
}

/** Grades a folder of photos, a tour, a mission file or a flight log against a scenario, model or mission file. Several add up. */
export async function score(
  scenarioPath: string,
  posesPath: string | readonly string[],
  options: Options = {},
): Promise<Report> {
  const paths = [posesPath].flat();
  if (paths.length === 0) throw new InputError("There is nothing to score. Name a folder of photos or a file.");
  const { scoreTour } = await import("./score-tour.ts");
  return (await scoreTour(scenarioPath, paths, flagsOf(options), contextOf(options))).report;
}
