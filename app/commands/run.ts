import { join } from "node:path";
import type { CommandSpec } from "../cli/command.ts";
import { type FlightFlags, flightOptions } from "../cli/flight-options.ts";
import { type PlanFlags, planOptions } from "../cli/plan-flags.ts";
import type { FlyOptions } from "../fly.ts";

export const run: CommandSpec<PlanFlags & FlightFlags> = {
  usage: "run [scenario]",
  summary: "plan a scenario or a model, fly it in the twin and report (default: the built-in uav-flight)",
  examples: ["run", "run bridge.obj", "run tower.stl --standoff 3 --home 20,0,0 --out tower", "run site.yaml --images"],
  options: [...planOptions(), ...flightOptions()],
  async run([argument], flags, context) {
    const { broker: brokerUrl, name: vehicleName, speed, images: imageWidthPx } = flags;
    const { checkBroker, flyInTwin } = await import("../fly.ts");
    await checkBroker(brokerUrl, vehicleName);
    const { writeMission } = await import("../../core/files/mission-file.ts");
    const { replaceResults } = await import("../../core/files/results.ts");
    const { FLIGHT_FILES, flyAndReport } = await import("../fly-and-report.ts");
    const { planScenario } = await import("../plan-scenario.ts");
    const { reportOutcome } = await import("../report-flight.ts");

    const { name, folder, exam, mission, warnings, interrupted } = await planScenario(argument, flags, context);
    const signal = context.interruption();
    if (interrupted) {
      // Under a name of its own, so that the folder's report still belongs to the mission beside it.
      const path = join(folder, "interrupted-mission.json");
      writeMission(path, mission);
      context.note(`The best plan so far is in ${path}; "onceover fly" can fly it.`);
      signal.throwIfAborted();
    }
    const fly = (options: FlyOptions) =>
      flyInTwin(mission, exam.scene, { ...options, seed: mission.seed, brokerUrl, name: vehicleName, speed, signal });
    const { progress, note } = context;
    const report = await replaceResults(folder, FLIGHT_FILES, (staging) => {
      writeMission(join(staging, "mission.json"), mission);
      return flyAndReport(staging, exam, mission, fly, { name, warnings, imageWidthPx, progress, note, signal });
    });
    return reportOutcome(report, folder);
  },
};
