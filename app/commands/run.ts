import type { CommandSpec } from "../cli/command.ts";
import { type FlightFlags, flightOptions } from "../cli/flight-options.ts";
import { type PlanFlags, planOptions } from "../cli/plan-flags.ts";

export const run: CommandSpec<PlanFlags & FlightFlags> = {
  usage: "run [scenario]",
  summary: "plan a scenario or a model, fly it in the twin and report (default: the built-in uav-flight)",
  examples: ["run", "run bridge.obj", "run tower.stl --standoff 3 --home 20,0,0 --out tower", "run site.yaml --images"],
  options: [...planOptions(), ...flightOptions()],
  async run([argument], flags, context) {
    const { runScenario } = await import("../run-scenario.ts");
    const { reportOutcome } = await import("../report-flight.ts");
    const { report, folder } = await runScenario(argument, flags, context);
    return reportOutcome(report, folder);
  },
};
