// Any file that holds a flight, made or planned, as a tour in a scenario's frame.
import { createHash } from "node:crypto";
import { readBytes } from "../core/base/disk.ts";
import { InputError } from "../core/base/errors.ts";
import { findPath } from "../core/base/paths.ts";
import { readMission } from "../core/files/mission-file.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { joinTours, type Tour } from "../core/schema/tour.ts";
import { type Assumptions, TOUR_LIMITS, type TourContext } from "../formats/tours/context.ts";
import { isMcap, isMission, tourOfFlight, tourOfMission } from "../formats/tours/own-files.ts";
import { checkSameKind, checkTour, readTour } from "../formats/tours/read-tour.ts";
import { timeTour } from "../formats/tours/time-tour.ts";

async function tourIn(path: string, bytes: Buffer, context: TourContext): Promise<Tour> {
  if (isMcap(bytes)) {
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
  checkSameKind(tours, paths);
  return { tour: joinTours(tours), hash: hash.digest("hex") };
}
