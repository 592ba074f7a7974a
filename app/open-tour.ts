// Any file that holds a flight, made or planned, as a tour in a scenario's frame.
import { createHash } from "node:crypto";
import { utf8Of } from "../core/base/decode.ts";
import { readBytes } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { readMission } from "../core/files/mission-file.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { joinTours, type Tour } from "../core/schema/tour.ts";
import { type Assumptions, TOUR_LIMITS, type TourContext } from "../formats/tours/context.ts";
import { tourOfFlight, tourOfMission } from "../formats/tours/own-files.ts";
import { checkTour, readTour } from "../formats/tours/read-tour.ts";
import { timeTour } from "../formats/tours/time-tour.ts";

export function isMission(bytes: Buffer): boolean {
  const text = utf8Of(bytes);
  return /^\s*\{/.test(text.toString("latin1", 0, 200)) && text.includes('"sorties"') && text.includes('"waypoints"');
}

async function tourIn(path: string, bytes: Buffer, context: TourContext): Promise<Tour> {
  if (bytes.toString("latin1", 1, 5) === "MCAP") {
    const { readFlightLog } = await import("../report/recorder/read-log.ts");
    return checkTour(tourOfFlight((await readFlightLog(path)).flight, context), context);
  }
  return isMission(bytes) ? checkTour(tourOfMission(readMission(path), context), context) : readTour(bytes, context);
}

/**
 * The files are flown in turn, and the result has its times. `shotsOf(tour)` gives the photos; show `tour.notes`, which
 * say what was assumed.
 */
export async function openTour(
  paths: readonly string[],
  scenario: Scenario,
  assumptions: Assumptions = {},
): Promise<{ tour: Tour; hash: string }> {
  const hash = createHash("sha256");
  const tours: Tour[] = [];
  for (const path of paths.map((typed) => findPath(typed, "."))) {
    const bytes = readBytes(path, TOUR_LIMITS.logBytes);
    hash.update(bytes);
    try {
      tours.push(timeTour(await tourIn(path, bytes, { scenario, ...assumptions }), scenario));
    } catch (error) {
      const unnamed = error instanceof InputError && !error.message.startsWith(path);
      throw unnamed ? new InputError(`${path}: ${error.message}`) : error;
    }
  }
  const mismatch = tours.findIndex(
    ({ nature, simulated }) => nature !== tours[0]!.nature || !simulated !== !tours[0]!.simulated,
  );
  if (mismatch >= 0) {
    throw new InputError(
      `${paths[0]} and ${paths[mismatch]} are of different kinds. Real flights, simulated flights, plans and lists of photos are scored apart.`,
    );
  }
  return { tour: joinTours(tours), hash: hash.digest("hex") };
}
