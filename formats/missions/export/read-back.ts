// Every export is read again as `onceover score` would read it, and compared with the mission before it is handed out.
import { RunError } from "../../../core/base/errors.ts";
import { distance, type Vec3, wrapDeg } from "../../../core/math/frames.ts";
import type { Shot } from "../../../core/schema/flight.ts";
import { shotsOf } from "../../../core/schema/tour.ts";
import { shotFrom } from "../../tours/context.ts";
import { readTour } from "../../tours/read-tour.ts";
import { camerasFired, type FlightGroup } from "./writer.ts";

export interface ReadBack {
  shots: Shot[];
  /** The worst difference from what was meant to be written. */
  errorM: number;
  errorDeg: number;
  /** Along every leg but take-off and landing. */
  minClearanceM: number;
}

const [MOST_ERROR_M, MOST_ERROR_DEG] = [0.02, 0.5 + 1e-6];
const FAR_M = 1000;
/** A point this near the pad is on it. */
const PAD_M = 0.05;

export function readBack(data: string | Uint8Array, { context, writer, flights }: FlightGroup): ReadBack {
  const scenario = { ...context.scenario, home: context.frame.homeM };
  const tour = readTour(Buffer.from(data), { scenario });
  const waypoints = flights.flatMap(({ visits }) => visits.flatMap(({ views }) => views));
  const meant = waypoints.flatMap((view) =>
    camerasFired(writer, scenario, view).map((camera) => shotFrom(scenario, view, camera)),
  );
  const shots = shotsOf(tour);
  let [errorM, errorDeg, minClearanceM] = [shots.length === meant.length ? 0 : Infinity, 0, FAR_M];
  for (const [index, shot] of shots.slice(0, meant.length).entries()) {
    const { positionM, yawDeg, pitchDeg } = meant[index]!;
    errorM = Math.max(errorM, distance(shot.positionM, positionM));
    errorDeg = Math.max(errorDeg, Math.abs(wrapDeg(shot.yawDeg - yawDeg)), Math.abs(shot.pitchDeg - pitchDeg));
  }
  const onPad = (pointM: Vec3) => flights.some(({ takesOff, homeM }) => takesOff && distance(pointM, homeM) <= PAD_M);
  for (const route of tour.routes) {
    const aloft = route.filter(({ positionM }) => !onPad(positionM));
    for (const [index, { positionM }] of aloft.entries()) {
      minClearanceM = context.scene.leastClearanceM(aloft[index - 1]?.positionM ?? positionM, positionM, minClearanceM);
    }
  }
  if (errorM <= MOST_ERROR_M && errorDeg <= MOST_ERROR_DEG) return { shots, errorM, errorDeg, minClearanceM };
  throw new RunError(
    `The export does not read back as the mission (${errorM.toFixed(3)} m and ${errorDeg.toFixed(2)}° off), so nothing ` +
      "was written. Try another format, and please report this.",
  );
}
