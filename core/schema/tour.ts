// A flight that was made or planned anywhere, in the scene frame: what `onceover score` grades.
import type { Shot } from "./flight.ts";
import type { AimedPose, Waypoint } from "./mission.ts";

/** A waypoint of a plan, or a recorded position. */
export interface Stop extends AimedPose {
  shots: Shot[];
  /** Either every stop of a tour has its time, or none has. */
  timeS?: number;
  holdS?: number;
  route?: Waypoint["route"];
  batteryPct?: number;
}

export interface Tour {
  /** What it was read from, such as "QGroundControl plan". */
  kind: string;
  /** A log records a flight, a plan intends one, and a list of photos says nothing of the way between them. */
  nature: "log" | "plan" | "photos";
  /** A log of the twin or of a rehearsal. */
  simulated?: boolean;
  /** One for each take-off. */
  routes: Stop[][];
  /** The length leaves out the way to the first photo and from the last, as planners' benchmarks do. */
  lengthBetweenPhotos?: boolean;
  /** The speed that the file asks for. */
  speedMps?: number;
  /** Why the real path may differ from this one, in sentences. */
  unchecked?: string[];
  /** Other ways that the file may be flown, by a setting that it does not hold. They must be clear too. */
  otherRoutes?: Stop[][];
  /** How far it may round its corners inside this one. */
  cornerM?: number;
  /** What had to be assumed or left out, in sentences. */
  notes: string[];
}

export const shotsOf = ({ routes }: Pick<Tour, "routes">): Shot[] => routes.flat().flatMap(({ shots }) => shots);

export function waypointOf({ positionM, yawDeg, gimbalPitchDeg, shots }: Stop): Waypoint {
  return { positionM, yawDeg, gimbalPitchDeg, shoot: shots.map(({ camera }) => camera) };
}

/** Tours as one, flown in turn. Each must have its times. */
export function joinTours(tours: readonly Tour[]): Tour {
  let startS = 0;
  const routes = tours.flatMap((tour) => {
    const shiftS = startS - tour.routes[0]![0]!.timeS!;
    startS = tour.routes.at(-1)!.at(-1)!.timeS! + shiftS;
    const shifted = (stop: Stop): Stop => {
      const timeS = stop.timeS! + shiftS;
      return { ...stop, timeS, shots: stop.shots.map((shot) => ({ ...shot, timeS })) };
    };
    return tour.routes.map((route) => route.map(shifted));
  });
  const distinct = (words: string[]) => [...new Set(words)];
  return {
    ...tours[0]!,
    kind: distinct(tours.map(({ kind }) => kind)).join(", "),
    routes,
    unchecked: distinct(tours.flatMap(({ unchecked = [] }) => unchecked)),
    otherRoutes: tours.flatMap(({ otherRoutes = [] }) => otherRoutes),
    cornerM: Math.max(...tours.map(({ cornerM = 0 }) => cornerM)),
    notes: distinct(tours.flatMap(({ notes }) => notes)),
  };
}
