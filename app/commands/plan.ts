import { join } from "node:path";
import type { CommandSpec } from "../cli/command.ts";
import { type PlanFlags, planOptions } from "../cli/plan-flags.ts";

export const plan: CommandSpec<PlanFlags> = {
  usage: "plan <scenario>",
  summary: "plan a mission for a scenario, a model or a built-in site",
  examples: ["plan bridge.yaml", "plan tower.stl --standoff 3 --effort 4 --out tower"],
  options: planOptions(),
  async run([argument], flags, context) {
    const { writeMission } = await import("../../core/files/mission-file.ts");
    const { planSummaryOf } = await import("../../report/plan-summary.ts");
    const { planScenario } = await import("../plan-scenario.ts");
    const { name, folder, mission, interrupted } = await planScenario(argument, flags, context);
    if (interrupted) context.note("Interrupted: this is the best plan so far.");
    const path = join(folder, "mission.json");
    writeMission(path, mission);
    return { json: mission.summary, text: planSummaryOf(name, mission, path) };
  },
};
