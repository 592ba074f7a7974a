import { join } from "node:path";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { finalFolderOf } from "../core/base/results.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { PREFLIGHT_FILE } from "../core/schema/preflight.ts";
import { armingOf, preflightsOf } from "../core/verdict/arming.ts";
import { preflightExtras } from "../preflight/summary.ts";
import { type AssessOptions, assess } from "../report/assess.ts";
import type { Extras } from "../report/page/extras.ts";
import type { Report } from "../report/schema.ts";
import { summaryOf } from "../report/summary.ts";
import { writeReport } from "../report/write.ts";
import { describeDisturbance, disturbanceOf } from "../sim/disturbance.ts";
import type { Outcome } from "./cli/command.ts";

export { REPORT_FILES } from "../report/write.ts";

export interface ReportOptions extends AssessOptions, Extras {
  progress?: Progress | undefined;
  /** Where else to look for the mission's preflight.json. */
  missionFolder?: string | undefined;
}

/** Grades a flight and writes its report into a folder, usually the staging folder of `replaceResults`. */
export function reportFlight(
  folder: string,
  grading: GradingSamples,
  mission: Mission,
  flight: Flight,
  options: ReportOptions,
): Report {
  const { progress = noProgress } = options;
  progress("Grading the photos", 0);
  const inTwin = flight.vehicle === "sim";
  const drawn = inTwin ? disturbanceOf(mission.scenario, flight.seed) : undefined;
  const replay = drawn ? [`This replays a pre-flight trial, with ${describeDisturbance(drawn)}.`] : [];
  const warnings = [...replay, ...(options.warnings ?? [])];
  const folders = [finalFolderOf(join(folder, PREFLIGHT_FILE)), options.missionFolder];
  const [preflight, ...others] = preflightsOf(mission, folders);
  const arming = armingOf(mission, preflight, others);
  const assessment = assess(grading, mission, flight, { ...options, warnings, arming, wind: drawn?.wind });
  const commands = [
    ...(inTwin ? [`onceover fly mission.json --seed ${flight.seed}`] : []),
    "onceover report flight.mcap",
  ];
  writeReport(folder, assessment, { commands, ...(preflight && preflightExtras(preflight)), ...options }, progress);
  return assessment.report;
}

/** What a command prints, and its exit status, once the report is in `folder`. */
export function reportOutcome(report: Report, folder: string): Outcome {
  return {
    json: report,
    text: `${summaryOf(report)}\n  Report   ${join(folder, "report.html")}`,
    noGo: report.verdict === "no-go",
  };
}
