// What a report can show beyond one flight. Each is drawn where it is given.
import type { Vec3 } from "../../core/math/frames.ts";

export interface Marker {
  positionM: Vec3;
  label: string;
}

export interface PreflightSummary {
  flights: readonly {
    coveragePct: number;
    ofInspectablePct?: number;
    minClearanceM: number;
    minBatteryPct?: number;
    collisions: number;
  }[];
  /** Sentences to print above the distributions, such as the bound on the chance of a collision. */
  findings?: readonly string[];
  /** In words, the shares of the flight at which each single fault ends in contact. */
  faults?: {
    lead: string;
    rows: readonly { fault: string; would: string; could: string; near?: string | undefined }[];
  };
}

export interface Extras {
  /** Without them, the flight's own collisions and closest passes are marked. */
  riskyPlaces?: readonly Marker[] | undefined;
  preflight?: PreflightSummary | undefined;
  /** Commands that make this report again, ready to paste into a shell. */
  commands?: readonly string[] | undefined;
}
