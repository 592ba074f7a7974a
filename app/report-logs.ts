// A report from flight logs alone.
import { dirname, resolve } from "node:path";
import type { Progress } from "../core/base/progress.ts";
import { replaceResults } from "../core/base/results.ts";
import { sampleForGrading } from "../core/coverage/grading-samples.ts";
import { siteNameOf } from "../core/files/mission-file.ts";
import { earlierName, readLogs } from "../report/recorder/counted-logs.ts";
import type { Report } from "../report/schema.ts";
import { openSceneOf } from "./open-scene.ts";
import { REPORT_FILES, reportFlight } from "./report-flight.ts";

interface Options {
  out?: string | undefined;
  title?: string | undefined;
  progress?: Progress;
}

/**
 * Flights add up in the order given, and are judged by the first one's mission. Simulated photos never count toward a
 * real flight: beside one, the twin's flight is only shown for comparison.
 */
export async function reportLogs(
  paths: string[],
  { out, title, progress }: Options,
): Promise<{ report: Report; folder: string }> {
  const { logs, counted } = await readLogs(paths);
  const last = counted.at(-1)!;
  const { mission, scene, modelChanged, warnings } = await openSceneOf(counted[0]!.mission, progress);
  const grading = sampleForGrading(scene, mission.scenario, progress);
  if (counted.some(({ cutOff }) => cutOff))
    warnings.push("A log is cut off. The report holds what could be read of it.");
  const folder = out ?? dirname(last.path);
  const besideItsLog = logs.length === 1 && resolve(folder, "flight.mcap") === resolve(last.path);
  const report = await replaceResults(folder, REPORT_FILES, (staging) =>
    reportFlight(staging, grading, mission, last.flight, {
      name: title ?? earlierName(last) ?? siteNameOf(mission),
      modelChanged,
      earlier: counted.slice(0, -1).map(({ flight }) => flight),
      simulated: logs.find((log) => !counted.includes(log))?.flight,
      warnings,
      progress,
      ...(!besideItsLog && { commands: [] }),
    }),
  );
  return { report, folder };
}
