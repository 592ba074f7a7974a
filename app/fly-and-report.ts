import { existsSync, renameSync } from "node:fs";
import { join } from "node:path";
import { finalFolderOf } from "../core/base/results.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { PilotEvent } from "../core/schema/messages.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Report } from "../report/schema.ts";
import { writeImages } from "../sim/images.ts";
import type { FlyOptions } from "./fly.ts";
import { REPORT_FILES, type ReportOptions, reportFlight } from "./report-flight.ts";

/** Until the report is written the log lies in the results folder, where it outlives a kill and later flights. */
function unfinishedLogPath(staging: string): string {
  const folder = finalFolderOf(join(staging, "flight.mcap"));
  for (let count = 1; ; count++) {
    const path = join(folder, `unfinished-flight${count > 1 ? `-${count}` : ""}.mcap`);
    if (!existsSync(path)) return path;
  }
}

/** All that `flyAndReport` leaves in a folder. */
export const FLIGHT_FILES = [...REPORT_FILES, "flight.mcap", "images"];

interface FlyAndReportOptions extends ReportOptions {
  /** Writes every photo as a PNG of this width. */
  imageWidthPx?: number;
  /** Is told of each failsafe as it happens. */
  note?: (message: string) => void;
  signal?: AbortSignal;
}

/** `staging` is the folder that `replaceResults` gives, and `fly` flies the mission on some vehicle. */
export async function flyAndReport(
  staging: string,
  grading: GradingSamples,
  mission: Mission,
  fly: (options: FlyOptions) => Promise<Flight>,
  options: FlyAndReportOptions,
): Promise<Report> {
  const { progress, note, imageWidthPx, signal } = options;
  const logPath = unfinishedLogPath(staging);
  const onEvent = ({ timeS, state, reason, cause }: PilotEvent) => {
    if (cause && state !== "ended") note?.(`At ${timeS.toFixed(1)} s, ${state}: ${reason}.`);
  };
  const flight = await fly({ logPath, onLogFailure: note, progress, onEvent, space: grading.space });
  if (imageWidthPx !== undefined) {
    const imageOptions = {
      mottled: mission.scenario.inspection.photogrammetry,
      widthPx: imageWidthPx,
      progress,
      signal,
    };
    await writeImages(join(staging, "images"), grading.scene, mission.scenario.cameras, flight.shots, imageOptions);
  }
  const report = reportFlight(staging, grading, mission, flight, options);
  renameSync(logPath, join(staging, "flight.mcap"));
  return report;
}
