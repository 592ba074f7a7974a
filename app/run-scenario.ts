// The main job: plan, fly in the twin, report.
import { join } from "node:path";
import { replaceResults } from "../core/base/results.ts";
import { writeMission } from "../core/files/mission-file.ts";
import type { ScenarioInput } from "../core/schema/scenario/scenario.ts";
import type { Report } from "../report/schema.ts";
import type { Context } from "./cli/command.ts";
import type { FlightFlags } from "./cli/flight-options.ts";
import type { PlanFlags } from "./cli/plan-flags.ts";
import { checkBroker, type FlyOptions, flyInTwin } from "./fly.ts";
import { FLIGHT_FILES, flyAndReport } from "./fly-and-report.ts";
import { planScenario } from "./plan-scenario.ts";

export async function runScenario(
  argument: string | ScenarioInput | undefined,
  flags: PlanFlags & FlightFlags,
  context: Context,
): Promise<{ report: Report; folder: string }> {
  const { broker: brokerUrl, name: vehicleName, speed, images: imageWidthPx } = flags;
  await checkBroker(brokerUrl, vehicleName);
  const { name, folder, grading, mission, warnings, interrupted } = await planScenario(argument, flags, context);
  const signal = context.interruption();
  if (interrupted) {
    // Under a name of its own, so that the folder's report still belongs to the mission beside it.
    const path = join(folder, "interrupted-mission.json");
    writeMission(path, mission);
    context.note(`The best plan so far is in ${path}; "onceover fly" can fly it.`);
    signal.throwIfAborted();
  }
  const fly = (options: FlyOptions) =>
    flyInTwin(mission, grading.scene, { ...options, seed: mission.seed, brokerUrl, name: vehicleName, speed, signal });
  const { progress, note } = context;
  const report = await replaceResults(folder, FLIGHT_FILES, (staging) => {
    writeMission(join(staging, "mission.json"), mission);
    return flyAndReport(staging, grading, mission, fly, { name, warnings, imageWidthPx, progress, note, signal });
  });
  return { report, folder };
}
