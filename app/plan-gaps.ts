// `plan --gaps`: a mission for just what some flights missed.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { sampleForGrading } from "../core/coverage/grading-samples.ts";
import { siteNameOf } from "../core/files/mission-file.ts";
import { planGaps } from "../planner/gaps.ts";
import { readLogs } from "../report/recorder/counted-logs.ts";
import type { Context } from "./cli/command.ts";
import { PHOTO_FLAGS, type PhotoFlags, refuseFlags } from "./cli/photo-flags.ts";
import type { PlaceFlags } from "./cli/place-flags.ts";
import { overridesOf, type PlanFlags } from "./cli/plan-flags.ts";
import { photoSourcesOf } from "./open-photos.ts";
import { openScenario, openSceneOf } from "./open-scene.ts";
import { planForPhotoGaps } from "./plan-photo-gaps.ts";
import type { PlannedScenario } from "./plan-scenario.ts";

export async function planForGaps(
  argument: string | undefined,
  paths: string[],
  flags: PlanFlags & PlaceFlags & PhotoFlags,
  context: Context,
): Promise<PlannedScenario> {
  const { progress } = context;
  // A folder of results stands for the flight.mcap in it.
  const found = paths.map((typed) => findPath(typed, "."));
  const photos = !found.some((path) => existsSync(join(path, "flight.mcap"))) && photoSourcesOf(found, context);
  if (photos) return planForPhotoGaps(argument, photos, flags, context);
  const placing = [...PHOTO_FLAGS, "origin", "homeAt", "bearing", "groundAmsl"] as const;
  refuseFlags(flags, placing, "places photos, and a flight's log needs no placing");
  const { counted } = await readLogs(paths);
  const flown = counted.at(-1)!.mission;
  const { home, aircraft, standoff, unit, up, scale, crs } = flags;
  if (argument === undefined && [aircraft, standoff, unit, up, scale, crs].some((flag) => flag !== undefined)) {
    throw new InputError(
      "With --gaps alone, the model, the aircraft and the stand-off are those of the flight. To change them, name a scenario too.",
    );
  }
  const opened =
    argument === undefined
      ? await openSceneOf(flown, progress)
      : await openScenario(argument, overridesOf(flags), progress);
  const {
    method = flown.scenario.planner.method,
    effort = flown.scenario.planner.effort,
    timeBudget: timeBudgetS,
  } = flags;
  const planner = { ...flown.scenario.planner, method, effort, timeBudgetS };
  // What went wrong in the twin's flight is not to be played again.
  const { faults: _, ...scenario } =
    "scenario" in opened ? opened.scenario : { ...flown.scenario, home: home ?? flown.scenario.home, planner };
  if (("modelHash" in opened ? opened.modelHash : scenario.scene.hash) !== flown.scenario.scene.hash) {
    throw new InputError(
      `The model is not the one that ${counted.at(-1)!.path} was flown on, so its photos prove nothing. Plan without --gaps.`,
    );
  }
  const grading = sampleForGrading(opened.scene, scenario, progress);
  const signal = context.interruption();
  const mission = await planGaps(grading, counted, {
    seed: flags.seed ?? flown.seed,
    threads: flags.threads,
    progress,
    signal,
  });
  const warnings = [...opened.warnings, ...(mission.warnings ?? [])];
  for (const warning of warnings) context.warn(warning);
  const folder = flags.out ?? join(dirname(counted.at(-1)!.path), "gaps");
  return { name: siteNameOf(flown), folder, grading, mission, warnings, interrupted: signal.aborted };
}
