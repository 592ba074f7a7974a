// `plan --gaps FOLDER`: a mission for just what some real photos missed.
import { join } from "node:path";
import { InputError } from "../core/base/errors.ts";
import { metres } from "../core/base/wording.ts";
import { sampleForGrading } from "../core/coverage/grading-samples.ts";
import { RAD_PER_DEG, rounded } from "../core/math/frames.ts";
import { DEFAULT_SEED } from "../core/math/random.ts";
import { median } from "../core/math/statistics.ts";
import type { Shot } from "../core/schema/flight.ts";
import { countedPhotos, type PlacedPhoto } from "../core/schema/photo-set.ts";
import { planAfter } from "../planner/gaps.ts";
import type { Context } from "./cli/command.ts";
import { openPhotos, type PhotoSources } from "./open-photos.ts";
import type { PlannedScenario } from "./plan-scenario.ts";

const WORTH_A_WARNING_M = 0.3;

/** An error of heading that all photos share opens no seam between them, so it is left out. */
function trustedPartOf({ pose: { shot, shared, own } }: PlacedPhoto, standoffM: number): Shot {
  const { file: _, ...unnamed } = shot;
  const aimM = standoffM * own.yawDeg * RAD_PER_DEG;
  return { ...unnamed, insetM: rounded(Math.hypot(shared.levelM, shared.heightM, own.levelM, aimM), 3) };
}

export async function planForPhotoGaps(
  argument: string | undefined,
  sources: PhotoSources,
  flags: Parameters<typeof openPhotos>[2],
  context: Context,
): Promise<PlannedScenario> {
  if (argument === undefined)
    throw new InputError("Photos do not say what they are of. Name the scenario, the model or the mission too.");
  const { progress, warn } = context;
  const { site, set, fault } = await openPhotos(argument, sources, flags, context);
  if (fault) throw new InputError(`The photos' poses cannot be right, so their gaps are unknown. ${fault}`);
  const { faults: _, planner, ...settings } = site.scenario;
  const { method = planner.method, effort = planner.effort, timeBudget: timeBudgetS = planner.timeBudgetS } = flags;
  const scenario = { ...settings, planner: { ...planner, method, effort, timeBudgetS } };
  const shots = countedPhotos(set).map((photo) => trustedPartOf(photo, scenario.inspection.standoffM));
  const grading = sampleForGrading(site.scene, scenario, progress);
  const signal = context.interruption();
  const mission = await planAfter(grading, "photos", shots, {
    seed: flags.seed ?? DEFAULT_SEED,
    threads: flags.threads,
    progress,
    signal,
  });
  const insetM = median(shots.map((shot) => shot.insetM!));
  const doubt = `The poses may be off by ${metres(insetM)}, so only what lies that far inside a photo counts. Solved poses with a known place would leave less to fly.`;
  const warnings = [
    ...site.warnings,
    ...set.notes,
    ...(insetM > WORTH_A_WARNING_M ? [doubt] : []),
    ...(mission.warnings ?? []),
  ];
  for (const warning of warnings) warn(warning);
  const folder = flags.out ?? join("out", site.name, "gaps");
  return { name: site.name, folder, grading, mission, warnings, interrupted: signal.aborted };
}
