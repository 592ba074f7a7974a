import { existsSync } from "node:fs";
import { basename, dirname, extname, join, parse, resolve } from "node:path";
import { readBytes, sizeOfFile } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { replaceResults } from "../core/base/results.ts";
import { sampleForGrading } from "../core/coverage/grading-samples.ts";
import { siteNameOf } from "../core/files/mission-file.ts";
import { TOUR_LIMITS } from "../formats/tours/context.ts";
import { isMission } from "../formats/tours/own-files.ts";
import { assessTour } from "../report/assess-tour.ts";
import type { Report } from "../report/schema.ts";
import { REPORT_FILES, writeReport } from "../report/write.ts";
import type { Context } from "./cli/command.ts";
import { type PlaceFlags, withPlaceFlags } from "./cli/place-flags.ts";
import { overridesOf, type PlanFlags } from "./cli/plan-flags.ts";
import { type OpenedScenario, openMission, openScenario } from "./open-scene.ts";
import { openTour } from "./open-tour.ts";

export interface ScoreFlags extends PlaceFlags, PlanFlags {
  cameras?: string[];
  pitch?: number;
  photoEvery?: number;
}

const SCENARIO_FLAGS = ["aircraft", "home", "standoff", "unit", "up", "scale", "crs"] as const;

/** A mission stands for the scenario that it was planned in. */
async function openSite(
  argument: string,
  flags: ScoreFlags,
  { progress }: Context,
): Promise<Omit<OpenedScenario, "placement">> {
  const path = findPath(argument, ".");
  if (extname(path).toLowerCase() !== ".json" || !isMission(readBytes(path, TOUR_LIMITS.textBytes))) {
    return openScenario(argument, overridesOf(flags), progress);
  }
  const unusable = SCENARIO_FLAGS.find((flag) => flags[flag] !== undefined);
  if (unusable)
    throw new InputError(`--${unusable} cannot change a mission's settings. Give the scenario or the model.`);
  const { mission, scene, modelChanged, warnings } = await openMission(path, progress);
  if (modelChanged) warnings.push("The model has changed since the mission was planned.");
  return { name: siteNameOf(mission), scenario: mission.scenario, scene, chosen: [], warnings };
}

/** A score must replace neither its own input nor the report of a flight. */
function refuseToOverwrite(folder: string, paths: readonly string[]): void {
  const replaced = (path: string) =>
    dirname(path) === resolve(folder) && REPORT_FILES.some((name) => name === basename(path));
  const lost = paths.find(replaced);
  if (lost) throw new InputError(`The score would replace ${lost}. Choose another folder with --out.`);
  if (["flight.mcap", "report.json"].every((name) => existsSync(join(folder, name)))) {
    throw new InputError(
      `${folder} holds the report of a flight, which the score would replace. Choose another --out.`,
    );
  }
}

export async function scoreTour(
  argument: string,
  poses: readonly string[],
  flags: ScoreFlags,
  context: Context,
): Promise<{ report: Report; folder: string }> {
  const { progress, note, warn } = context;
  const paths = poses.map((typed) => findPath(typed, "."));
  // A mistyped name should not wait for the model to be read.
  for (const path of paths) sizeOfFile(path);
  const { name, scene, scenario: unplaced, chosen, warnings } = await openSite(argument, flags, context);
  if (chosen.length > 0) note(["Chosen to suit the scene (a scenario file can set each):", ...chosen].join("\n  "));
  const folder = flags.out ?? join("out", name, `score-${parse(paths[0]!).name}`);
  refuseToOverwrite(folder, paths);
  const scenario = withPlaceFlags(unplaced, flags, warn);
  const assumptions = { cameras: flags.cameras, pitchDeg: flags.pitch, photoEveryS: flags.photoEvery };
  const { tour, hash } = await openTour(paths, scenario, assumptions);
  const grading = sampleForGrading(scene, scenario, progress);
  progress("Grading the photos", 0);
  const assessment = assessTour(grading, tour, { name, files: paths.map((path) => basename(path)), hash, warnings });
  await replaceResults(folder, REPORT_FILES, (staging) => writeReport(staging, assessment, {}, progress));
  return { report: assessment.report, folder };
}
