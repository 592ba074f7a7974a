import { Option } from "commander";
import { type CommandSpec, jsonOption, outOption } from "../cli/command.ts";

export const report: CommandSpec<{ out?: string; title?: string }> = {
  usage: "report <flight...>",
  summary: "rebuild the report of a flight from its log; several flights add up",
  examples: [
    "report out/bridge/flight.mcap",
    'report twin/flight.mcap real/flight.mcap --title "North viaduct" --out client',
  ],
  options: [
    new Option("--title <text>", "what the report calls the site (default: as before, or the model's name)"),
    outOption("the last log's folder"),
    jsonOption(),
  ],
  async run(paths, { out, title }, { progress }) {
    const { reportOutcome } = await import("../report-flight.ts");
    const { reportLogs } = await import("../report-logs.ts");
    const { report, folder } = await reportLogs(paths.flat() as string[], { out, title, progress });
    return reportOutcome(report, folder);
  },
};
