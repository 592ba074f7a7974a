import { InvalidArgumentError, Option } from "commander";
import type { Progress } from "../../core/base/progress.ts";

export const EXIT = { done: 0, noGo: 1, badInput: 2, failed: 3, interrupted: 130 } as const;

export interface Context {
  progress: Progress;
  /** A line on standard error, clear of the progress bar. */
  note(message: string): void;
  warn(message: string): void;
  /**
   * Ctrl-C ends the process at once unless a command asks for this signal, which it must then obey. A second Ctrl-C
   * still ends it at once.
   */
  interruption(): AbortSignal;
}

export interface Outcome {
  /** What `--json` prints, and what is printed otherwise. */
  json: unknown;
  text: string;
  noGo?: boolean;
}

/** Keep a command's imports light and load the rest inside `run`: every command is imported at every start. */
export interface CommandSpec<Options = Record<string, unknown>> {
  /** The name and the arguments, as in `score <scenario> <poses>` or `run [scenario]`. */
  usage: string;
  summary: string;
  /** Each without the leading "onceover". */
  examples: string[];
  options: Option[];
  run(args: (string | undefined)[], options: Options, context: Context): Promise<Outcome | undefined>;
}

/** A parser for a flag's number. */
export function numberIn(low: number, high: number, kind: "number" | "whole number" = "number") {
  return (text: string): number => {
    const value = text.trim() === "" ? Number.NaN : Number(text);
    if (value >= low && value <= high && (kind === "number" || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`It must be a ${kind} from ${low} to ${high}.`);
  };
}

export const outOption = (fallback = "out/NAME"): Option =>
  new Option("--out <dir>", `the folder for the results (default: ${fallback})`);
export const seedOption = (most = 2 ** 31 - 1): Option =>
  new Option("--seed <n>", "the same seed gives the same result").argParser(numberIn(0, most, "whole number"));
export const jsonOption = (): Option => new Option("--json", "print the result alone, as JSON");

/** Pass them on as `overrides.scene`, through `sceneFlags`. */
export interface SceneFlags {
  unit?: string;
  up?: string;
  scale?: string;
  crs?: string;
}

export const sceneOptions = (): Option[] => [
  new Option("--unit <unit>", "the model's unit: m, cm, mm, ft, us-ft or in"),
  new Option("--up <axis>", "the model's up axis: x, y or z"),
  new Option("--scale <factor>", "multiplies the model's size"),
  new Option("--crs <crs>", "the model's coordinate system, such as EPSG:25832, or none"),
];

export const sceneFlags = ({ unit, up, scale, crs }: SceneFlags): SceneFlags => ({ unit, up, scale, crs });
