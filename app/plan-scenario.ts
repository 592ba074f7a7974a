// What `plan` and `run` do first: open a scenario, say what was chosen, and plan it.
import { join } from "node:path";
import { type GradingSamples, sampleForGrading } from "../core/coverage/grading-samples.ts";
import { beginSamplingForGrading } from "../core/coverage/pending-grading.ts";
import { DEFAULT_SEED } from "../core/math/random.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { planMission } from "../planner/plan.ts";
import type { Context } from "./cli/command.ts";
import { overridesOf, type PlanFlags } from "./cli/plan-flags.ts";
import { openScenario } from "./open-scene.ts";

export interface PlannedScenario {
  name: string;
  folder: string;
  grading: GradingSamples;
  mission: Mission;
  warnings: string[];
  /** The search was cut short by Ctrl-C. */
  interrupted: boolean;
}

export async function planScenario(
  argument: string | ScenarioInput | undefined,
  flags: PlanFlags,
  context: Context,
): Promise<PlannedScenario> {
  const { progress } = context;
  const { name, scene, scenario, chosen, warnings } = await openScenario(argument, overridesOf(flags), progress);
  for (const warning of warnings) context.warn(warning);
  if (chosen.length > 0)
    context.note(["Chosen to suit the scene (a scenario file can set each):", ...chosen].join("\n  "));
  const grading =
    flags.threads === 1 ? sampleForGrading(scene, scenario, progress) : beginSamplingForGrading(scene, scenario);
  const signal = context.interruption();
  const mission = await planMission(grading, {
    seed: flags.seed ?? DEFAULT_SEED,
    threads: flags.threads,
    progress,
    signal,
  });
  for (const warning of mission.warnings ?? []) context.warn(warning);
  return {
    name,
    folder: flags.out ?? join("out", name),
    grading: "ready" in grading ? await grading.ready() : grading,
    mission,
    warnings: [...warnings, ...(mission.warnings ?? [])],
    interrupted: signal.aborted,
  };
}
