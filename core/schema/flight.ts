import type { Attitude, Vec3 } from "../math/frames.ts";
import { distance } from "../math/frames.ts";
import type { PilotEvent } from "./messages.ts";
import type { PhotoLens } from "./photo.ts";
import type { FixState } from "./scenario/positioning.ts";

export type FlightPhase = "ground" | "takeoff" | "cruise" | "landing";

export interface TrackPoint {
  timeS: number;
  sortie: number;
  phase: FlightPhase;
  /** The twin's true position; on a real flight, the best estimate. */
  positionM: Vec3;
  yawDeg: number;
  /** Where the pilot wanted the aircraft to be at this time. */
  setpointM: Vec3;
  /** NaN where the aircraft reported none. */
  batteryPct: number;
  /** What gave the position, where the aircraft reported that. */
  fix?: FixState;
}

export type TimedPoint = Pick<TrackPoint, "timeS" | "positionM">;

/** A flight as the recorder saw it: all that a report needs. Time runs on across sorties. */
export interface Flight {
  /** "sim" for the twin, else the autopilot's profile. */
  vehicle: string;
  seed: number;
  /** Whether every sortie was flown to its end; `endReason` says in plain words how the flight ended. */
  completed: boolean;
  endReason: string;
  /** At least ten points a second, from take-off to landing. */
  track: TrackPoint[];
  shots: Shot[];
  collisions: { timeS: number; positionM: Vec3 }[];
  /** Each change of the pilot's state. Those with a `cause` are failsafes or the operator's doing. */
  events?: PilotEvent[];
  durationS: number;
  /** Simulated seconds for each second on the wall clock. */
  realTimeFactor: number;
}

const SIMULATED = "simulated ";

/** What `vehicle` is called where an autopilot, or its imitation, flew no real aircraft. */
export const simulatedKind = (kind: string): string => (isSimulated({ vehicle: kind }) ? kind : SIMULATED + kind);
export const isSimulated = ({ vehicle }: { vehicle: string }): boolean =>
  vehicle === "sim" || vehicle.startsWith(SIMULATED);

/** One photo: where the camera was, in the scene frame, when it was exposed. */
export interface Shot extends Attitude {
  timeS: number;
  camera: string;
  positionM: Vec3;
  /** Speed across the optical axis and rate of turn, which blur the photo. Absent means at rest. */
  motion?: { speedMps: number; turnRateDegPerS: number };
  /** A real photo has its own lens, so its camera need not be one of the scenario's. */
  lens?: PhotoLens | undefined;
  file?: string | undefined;
  /** Where its pose is uncertain, it is trusted only this far inside its frame and range. */
  insetM?: number | undefined;
}

/** Each sortie's positions, less those that lie within `stepM` of the one before. */
export function pathsOfTrack(track: readonly TrackPoint[], stepM = 0): Vec3[][] {
  const pathsM = new Map<number, Vec3[]>();
  for (const { sortie, positionM } of track) {
    const pathM = pathsM.get(sortie);
    if (!pathM) pathsM.set(sortie, [positionM]);
    else if (!(distance(pathM.at(-1)!, positionM) < stepM)) pathM.push(positionM);
  }
  return [...pathsM.values()];
}
