// The figures that checks are computed from.
import { place } from "../base/wording.ts";
import type { Grade } from "../coverage/grade.ts";
import type { Vec3 } from "../math/frames.ts";
import type { Flight } from "../schema/flight.ts";
import type { PilotEvent } from "../schema/messages.ts";
import type { TrackMeasures } from "./measure-track.ts";

/** A value, with where and when it was at its worst. NaN means that it could not be measured. */
export interface Figure {
  value: number;
  positionM?: Vec3 | undefined;
  timeS?: number | undefined;
  /** What a finding needs beside the value, such as a failsafe's reason. */
  detail?: string | undefined;
}

export type MeasureName =
  // Of a flight or a tour
  | "collisions"
  | "clearanceM"
  | "fenceRoomM"
  | "completed"
  | "failsafes"
  | "batteryFailsafes"
  | "minBatteryPct"
  | "longestSilenceS"
  | "coveragePct"
  | "ofInspectablePct"
  | "reconstructablePct"
  | "blockPct"
  | "topWindMps"
  | "underLandPct"
  | "outOfOpenAirPct"
  | "photosBeyondGimbal"
  | "flownInTwin"
  | "uncheckedStretches"
  | "likelyOfInspectablePct"
  | "poseFaults"
  // Of a plan
  | "modelUnchanged"
  | "plannedClearanceM"
  | "plannedOfInspectablePct"
  | "shadeM"
  | "strandedPct"
  | "returnBlockedPct"
  | "trackerBlindS"
  // Of a campaign
  | "trackerFitFailures"
  | "trackerMishaps"
  | "collisionChancePct"
  | "conditionsLeftOut"
  | "earlierNoGos"
  | "windLimitMps"
  | "passesInStillAir";

/** What is left out was not measured. */
export type Measures = { [Name in MeasureName]?: Figure };

/** One alarm takes the pilot through several states, so a run of events with one cause counts once. */
export const failsafesOf = ({ events = [] }: Flight): PilotEvent[] =>
  events.filter(({ cause }, index) => cause && cause !== "operator" && cause !== events[index - 1]?.cause);

export function failsafeMeasures(failsafes: readonly { cause?: string; reason: string; timeS?: number }[]): Measures {
  const counted = (some: typeof failsafes) => ({ value: some.length, timeS: some[0]?.timeS, detail: some[0]?.reason });
  return {
    failsafes: counted(failsafes),
    batteryFailsafes: counted(failsafes.filter(({ cause }) => cause === "battery")),
  };
}

export function flightMeasures(flight: Flight, track: TrackMeasures, grade: Grade): Measures {
  const [collision] = flight.collisions;
  return {
    ...failsafeMeasures(failsafesOf(flight)),
    collisions: { value: flight.collisions.length, positionM: collision?.positionM, timeS: collision?.timeS },
    clearanceM: track.clearanceM,
    fenceRoomM: track.fenceRoomM,
    completed: { value: Number(flight.completed), detail: flight.endReason },
    minBatteryPct: { value: track.minBatteryPct },
    longestSilenceS: { value: track.longestSilenceS },
    coveragePct: { value: grade.coveragePct },
    ofInspectablePct: { value: grade.ofInspectablePct },
  };
}

/** In words, each collision and failsafe of a flight, and its early end. */
export const mishapsOf = (flight: Flight): string[] => [
  ...flight.collisions.map(({ positionM }) => `the aircraft collided near ${place(positionM)}`),
  ...failsafesOf(flight).map(({ reason }) => `a failsafe acted: ${reason}`),
  ...(flight.completed ? [] : [`the flight ended early: ${flight.endReason}`]),
];
