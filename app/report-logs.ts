// A report from flight logs alone.
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { setExam } from "../core/coverage/grading-samples.ts";
import { InputError } from "../core/base/errors.ts";
import { missionHash } from "../core/schema/mission-file.ts";
import { findPath } from "../core/base/paths.ts";
import { replaceResults } from "../core/base/results.ts";
import type { Progress } from "../core/base/progress.ts";
import { type FlightLog, readFlightLog } from "../report/recorder/read-log.ts";
import { type Report, reportSchema } from "../report/schema.ts";
import { isSimulated } from "../core/base/wording.ts";
import { openSceneOf, siteNameOf } from "./open-scene.ts";
import { REPORT_FILES, reportFlight } from "./report-flight.ts";

interface Options {
  out?: string | undefined;
  title?: string | undefined;
  progress?: Progress;
}

type NamedLog = FlightLog & { path: string };

/** A folder stands for the flight.mcap in it. */
async function readLog(given: string): Promise<NamedLog> {
  const found = findPath(given, ".");
  const path = existsSync(found) && statSync(found).isDirectory() ? join(found, "flight.mcap") : found;
  return { ...(await readFlightLog(path)), path };
}

function refuseMismatch([first, ...rest]: NamedLog[]): void {
  const essence = ({ mission: { scenario } }: NamedLog) => [scenario.scene.hash, scenario.cameras];
  const stranger = rest.find((log) => !isDeepStrictEqual(essence(log), essence(first!)));
  if (stranger) {
    throw new InputError(
      `${stranger.path} is of another model or other cameras than ${first!.path}. Report them apart.`,
    );
  }
  const files = [first!, ...rest].map(({ path }) => realpathSync(path));
  const twice = files.find((file, index) => files.indexOf(file) < index);
  if (twice) throw new InputError(`${twice} is given twice. Give each flight once.`);
}

/** What the report beside a log calls the site, if there is such a report. */
function earlierName({ path, mission }: NamedLog): string | undefined {
  try {
    const { name, reproduce } = reportSchema.parse(
      JSON.parse(readFileSync(join(dirname(path), "report.json"), "utf8")),
    );
    return reproduce.missionHash === missionHash(mission) ? name : undefined;
  } catch {
    return undefined;
  }
}

/** Of logs of one site, those whose photos count: the real ones, if there are any. */
export async function readLogs(paths: string[]): Promise<{ logs: NamedLog[]; counted: NamedLog[] }> {
  const logs: NamedLog[] = [];
  for (const path of paths) logs.push(await readLog(path));
  refuseMismatch(logs);
  const real = logs.filter(({ flight }) => !isSimulated(flight));
  return { logs, counted: real.length > 0 ? real : logs };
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
  const exam = setExam(scene, mission.scenario, progress);
  if (counted.some(({ cutOff }) => cutOff))
    warnings.push("A log is cut off. The report holds what could be read of it.");
  const folder = out ?? dirname(last.path);
  const besideItsLog = logs.length === 1 && resolve(folder, "flight.mcap") === resolve(last.path);
  const report = await replaceResults(folder, REPORT_FILES, (staging) =>
    reportFlight(staging, exam, mission, last.flight, {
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
