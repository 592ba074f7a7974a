import { join } from "node:path";
import { Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import type { CommandSpec } from "../cli/command.ts";
import { type PlanFlags, planOptions } from "../cli/plan-flags.ts";

export const plan: CommandSpec<PlanFlags & { gaps?: string[] }> = {
  usage: "plan [scenario]",
  summary: "plan a mission for a scenario, a model or a built-in site",
  examples: [
    "plan bridge.yaml",
    "plan tower.stl --standoff 3 --effort 4 --out tower",
    "plan --gaps out/bridge/flight.mcap",
  ],
  options: [
    new Option("--gaps <flight>", "plan only what this flight log missed; repeat it for several flights").argParser(
      (path, earlier: string[] = []) => [...earlier, path],
    ),
    ...planOptions(),
  ],
  async run([argument], flags, context) {
    if (argument === undefined && !flags.gaps) {
      throw new InputError("Name a scenario, a model or a built-in site to plan for, or a flight with --gaps.");
    }
    const { writeMission } = await import("../../core/files/mission-file.ts");
    const { planSummaryOf } = await import("../../report/plan-summary.ts");
    const { name, folder, mission, interrupted } = flags.gaps
      ? await (await import("../plan-gaps.ts")).planForGaps(argument, flags.gaps, flags, context)
      : await (await import("../plan-scenario.ts")).planScenario(argument, flags, context);
    if (interrupted) context.note("Interrupted: this is the best plan so far.");
    const path = join(folder, "mission.json");
    writeMission(path, mission);
    return { json: mission.summary, text: planSummaryOf(name, mission, path) };
  },
};
