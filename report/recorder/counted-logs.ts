// Several logs of one site, and which of them count.
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError } from "../../core/base/errors.ts";
import { findPath } from "../../core/base/paths.ts";
import { missionHash } from "../../core/files/mission-file.ts";
import { isSimulated } from "../../core/schema/flight.ts";
import { reportSchema } from "../schema.ts";
import { type FlightLog, readFlightLog } from "./read-log.ts";

type NamedLog = FlightLog & { path: string };

/** A folder stands for the flight.mcap in it. */
async function readLog(given: string): Promise<NamedLog> {
  const found = findPath(given, ".");
  const path = existsSync(found) && statSync(found).isDirectory() ? join(found, "flight.mcap") : found;
  return { ...(await readFlightLog(path)), path };
}

function refuseMismatch([first, ...rest]: NamedLog[]): void {
  const identity = ({ mission: { scenario } }: NamedLog) => [scenario.scene.hash, scenario.cameras];
  const mismatch = rest.find((log) => !isDeepStrictEqual(identity(log), identity(first!)));
  if (mismatch) {
    throw new InputError(
      `${mismatch.path} is of another model or other cameras than ${first!.path}. Report them apart.`,
    );
  }
  const files = [first!, ...rest].map(({ path }) => realpathSync(path));
  const twice = files.find((file, index) => files.indexOf(file) < index);
  if (twice) throw new InputError(`${twice} is given twice. Give each flight once.`);
}

/** What the report beside a log calls the site, if there is such a report. */
export function earlierName({ path, mission }: NamedLog): string | undefined {
  try {
    const { name, reproduce } = reportSchema.parse(
      JSON.parse(readFileSync(join(dirname(path), "report.json"), "utf8")),
    );
    return reproduce.missionHash === missionHash(mission) ? name : undefined;
  } catch {
    return undefined;
  }
}

/** Those whose photos count: the real ones, if there are any. */
export function countedLogs(logs: NamedLog[]): NamedLog[] {
  const real = logs.filter(({ flight }) => !isSimulated(flight));
  return real.length > 0 ? real : logs;
}

export async function readLogs(paths: string[]): Promise<{ logs: NamedLog[]; counted: NamedLog[] }> {
  const logs: NamedLog[] = [];
  for (const path of paths) logs.push(await readLog(path));
  refuseMismatch(logs);
  return { logs, counted: countedLogs(logs) };
}
