// What each format's writer is given, and what it must tell.

import type { Vec3 } from "../../../core/math/frames.ts";
import { clamp, rounded } from "../../../core/math/frames.ts";
import type { LeastClimb } from "../../../core/protocol/mavlink/own-return.ts";
import type { GeoFrame } from "../../../core/scene/geo/geo-frame.ts";
import type { Scene } from "../../../core/scene/scene.ts";
import type { Mission, Waypoint } from "../../../core/schema/mission.ts";
import type { Camera } from "../../../core/schema/scenario/aircraft.ts";
import type { Scenario } from "../../../core/schema/scenario/scenario.ts";
import type { GeoPoint } from "../../../core/schema/scenario/source.ts";
import { sortieDurationS } from "../../../core/trajectory/duration.ts";
import { DJI_ROUTE } from "../../../core/trajectory/route.ts";
import type { ExportTarget } from "../../../core/verdict/arming.ts";
import { applicable } from "../../helpers.ts";
import { mainAndThermalOf, mainCameraOf } from "../../tours/context.ts";
import type { ExportFlight, Spacing } from "./flight.ts";
import { travelS } from "./flight.ts";

export type Datum = "home" | "amsl";

/** The scene on the Earth, to the millimetre and the hundredth of a degree. */
export function exportFrameOf(geo: GeoFrame, datum: Datum, homeM: Vec3) {
  const aboveHomeM = (pointM: Vec3): number => rounded(pointM[2] - homeM[2], 3);
  /** `heightM` is in the export's datum. */
  const positionOf = (pointM: Vec3): GeoPoint & { heightM: number } => {
    const { latDeg, lonDeg, altitudeAmslM } = geo.toGeo(pointM);
    return {
      latDeg: rounded(latDeg, 8),
      lonDeg: rounded(lonDeg, 8),
      altitudeAmslM: rounded(altitudeAmslM, 3),
      heightM: datum === "home" ? aboveHomeM(pointM) : rounded(altitudeAmslM, 3),
    };
  };
  /** From 0 up to 360. */
  const headingDegOf = (yawDeg: number): number => rounded(geo.headingDegOf(yawDeg), 2) % 360;
  return { description: geo.description, datum, homeM, home: positionOf(homeM), positionOf, aboveHomeM, headingDegOf };
}

export interface ExportContext {
  /** What to call the site. */
  name: string;
  scenario: Scenario;
  /** `frame.home` is where its first sortie takes off. */
  mission: Mission;
  scene: Scene;
  frame: ReturnType<typeof exportFrameOf>;
  /** Above home: a return at this height passes over the whole model. */
  returnHeightM: number;
}

/** How a tool flies a file. A format that is only for viewing has none. */
export interface FlightProfile extends ExportTarget {
  /** The most items or waypoints in a file. */
  limit: number;
  speedMps: number;
  /** The time that a flight spends at its waypoints. */
  haltsS(flight: ExportFlight): number;
  /** The aircraft climbs straight up at least this high, whatever the file says. */
  leastTakeOffM: number;
  /** How little the aircraft's own return may climb near home. */
  leastClimbM: LeastClimb;
  /** Where it may fly faster than the plan, with the remedy. */
  tooFast?: string | undefined;
  /** The plan was made for this tool, and is timed as the tool flies. */
  followsPlan?: boolean;
}

export interface Writer {
  title: string;
  extension: string;
  /** What `size` counts, in the singular. */
  unit: string;
  spacing: Spacing;
  /** Which cameras take a photo at a viewpoint: the planned ones, every one, or the main one. */
  fires: "planned" | "all" | "main" | "main and thermal";
  pitchRangeDeg: [number, number];
  profile?: FlightProfile;
  size(flight: ExportFlight): number;
  write(flights: readonly ExportFlight[]): string | Uint8Array;
  /** What the format cannot carry, and what must be set in the other tool. */
  omits: string[];
  settings: string[];
}

/** The flights that follow one another from one take-off place. A LiDAR station may have a place of its own. */
export interface FlightGroup {
  context: ExportContext;
  writer: Writer;
  flights: ExportFlight[];
}

export function camerasFired({ fires }: Writer, scenario: Scenario, { shoot }: Waypoint): Camera[] {
  if (fires === "planned") return scenario.cameras.filter(({ name }) => shoot.includes(name));
  if (fires === "all") return scenario.cameras;
  return fires === "main" ? [mainCameraOf(scenario)] : mainAndThermalOf(scenario);
}

export const ANY_SPACING: Spacing = { leastM: 0, mostM: Infinity, mostViews: Infinity };
export const DJI_SPACING: Spacing = { leastM: DJI_ROUTE.leastLegM, mostM: DJI_ROUTE.mostLegM, mostViews: Infinity };
const DJI_TAKE_OFF_M = 1.2;
/** Near home, DJI's aircraft return at their present height or land where they are. This is an estimate of how near. */
const DJI_NO_CLIMB_M = 50;

/** For the aircraft and the gimbal to come to rest before a photo. */
export const SETTLE_S = DJI_ROUTE.hoverS;
const DJI_VIEW_S = DJI_ROUTE.aimS + DJI_ROUTE.hoverS + DJI_ROUTE.storeS;

export function djiProfile(
  { vehicle, positioning }: Scenario,
  { limit, leastMps = 0, hasRtk }: { limit: number; leastMps?: number; hasRtk: boolean },
): FlightProfile {
  const tooFast =
    vehicle.maxSpeedMps < leastMps
      ? `A DJI route cannot be slower than ${leastMps} m/s, so it flies at that, and not at the ${vehicle.maxSpeedMps} m/s ` +
        `for which the plan was checked. Plan again with vehicle.maxSpeedMps ${leastMps}, and run the pre-flight on that.`
      : undefined;
  const lacksRtk =
    positioning.kind === "rtk" &&
    !hasRtk &&
    "The mission is planned for RTK, which the aircraft that fly this file do not have. Plan again with positioning: { kind: gnss }.";
  return {
    autopilot: { name: "rosettadrone", title: "a DJI aircraft" },
    departures: applicable(tooFast ?? false, lacksRtk),
    limit,
    speedMps: clamp(vehicle.maxSpeedMps, leastMps, DJI_ROUTE.mostSpeedMps),
    tooFast,
    leastClimbM: (distanceM) => (distanceM > DJI_NO_CLIMB_M ? Infinity : 0),
    haltsS: ({ visits }) => DJI_VIEW_S * visits.flatMap(({ views }) => views).length,
    leastTakeOffM: DJI_TAKE_OFF_M,
  };
}

export function durationS(flight: ExportFlight, profile: FlightProfile, scenario: Scenario): number {
  if (profile.followsPlan) return sortieDurationS(flight.sortie, scenario, flight.takesOff);
  return travelS(flight, profile.speedMps, scenario.vehicle.maxAccelMps2) + profile.haltsS(flight);
}
