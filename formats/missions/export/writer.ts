// What each format's writer is given, and what it must tell.

import type { Vec3 } from "../../../core/math/frames.ts";
import type { GeoFrame } from "../../../core/scene/geo/geo-frame.ts";
import type { Scenario } from "../../../core/schema/scenario/scenario.ts";
import type { GeoPoint } from "../../../core/schema/scenario/source.ts";
import type { ExportFlight, Spacing } from "./flight.ts";

export type Datum = "home" | "amsl";

export const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals)) + 0;

/** The scene on the Earth, to the millimetre and the hundredth of a degree. */
export class ExportFrame {
  readonly geo: GeoFrame;
  readonly datum: Datum;
  readonly homeM: Vec3;

  constructor(geo: GeoFrame, datum: Datum, homeM: Vec3) {
    this.geo = geo;
    this.datum = datum;
    this.homeM = homeM;
  }

  get home(): GeoPoint & { heightM: number } {
    return this.positionOf(this.homeM);
  }

  /** `heightM` is in the export's datum. */
  positionOf(pointM: Vec3): GeoPoint & { heightM: number } {
    const { latDeg, lonDeg, altitudeAmslM } = this.geo.toGeo(pointM);
    return {
      latDeg: rounded(latDeg, 8),
      lonDeg: rounded(lonDeg, 8),
      altitudeAmslM: rounded(altitudeAmslM, 3),
      heightM: this.datum === "home" ? this.aboveHomeM(pointM) : rounded(altitudeAmslM, 3),
    };
  }

  aboveHomeM(pointM: Vec3): number {
    return rounded(pointM[2] - this.homeM[2], 3);
  }

  /** From 0 up to 360. */
  headingDegOf(yawDeg: number): number {
    return rounded(this.geo.headingDegOf(yawDeg), 2) % 360;
  }
}

export interface ExportContext {
  /** What to call the site. */
  name: string;
  scenario: Scenario;
  frame: ExportFrame;
  /** Above home: a return at this height passes over the whole model. */
  returnHeightM: number;
}

/** How a tool flies a file. A format that is only for viewing has none. */
export interface FlightProfile {
  /** The most items or waypoints in a file. */
  limit: number;
  speedMps: number;
  /** The time that a flight spends at its waypoints. */
  haltsS(flight: ExportFlight): number;
  /** The aircraft climbs straight up at least this high, whatever the file says. */
  leastTakeOffM: number;
}

export interface Writer {
  title: string;
  extension: string;
  /** What `size` counts, in the singular. */
  unit: string;
  spacing: Spacing;
  /** Which cameras take a photo at a viewpoint: the planned ones, every one, or the main one alone. */
  fires: "planned" | "all" | "main";
  pitchRangeDeg: [number, number];
  profile?: FlightProfile;
  size(flight: ExportFlight): number;
  write(flights: readonly ExportFlight[]): string | Uint8Array;
  /** What the format cannot carry, and what must be set in the other tool. */
  omits: string[];
  settings: string[];
}

export const ANY_SPACING: Spacing = { leastM: 0, mostM: Infinity, mostViews: Infinity };
/** DJI's aircraft refuse waypoints under 0.5 m or over 2 km apart. */
export const DJI_SPACING: Spacing = { leastM: 0.55, mostM: 1900, mostViews: Infinity };
export const DJI_TOP_SPEED_MPS = 15;
export const DJI_TAKE_OFF_M = 1.2;

/** For the aircraft and the gimbal to come to rest before a photo. */
export const SETTLE_S = 1;
/** A DJI aircraft turns the gimbal, waits and stores the photo in about this time. An estimate. */
const DJI_VIEW_S = SETTLE_S + 2.5;

export const djiHaltsS = ({ visits }: ExportFlight): number => DJI_VIEW_S * visits.flatMap(({ views }) => views).length;
