// How DJI's aircraft fly a stored route. The planner, the twin, the export and the score all go by these figures.
import type { Vehicle } from "../schema/scenario/aircraft.ts";

export const DJI_ROUTE = {
  /** The aircraft refuses a slower route, though DJI's specification allows one. */
  leastSpeedMps: 1,
  mostSpeedMps: 15,
  /** It refuses waypoints under 0.5 m or over 2 km apart. */
  leastLegM: 0.55,
  mostLegM: 1900,
  /** How far before a waypoint that it passes the aircraft begins to turn. */
  turnM: 0.2,
  /** The wait before each photo, for the aircraft and the gimbal to come to rest. */
  hoverS: 1,
  /** Estimates: of creeping up to a waypoint, of turning the gimbal, and of storing a photo. */
  arrivalS: 1,
  aimS: 1,
  storeS: 1.5,
} as const;

/** DJI Fly has no specification. Its limit is the least that users report, and it curves legs on which it passes. */
export const ROUTE_APPS = {
  "dji-pilot": { title: "DJI Pilot 2", mostWaypoints: 65_535, canPass: true },
  "dji-fly": { title: "DJI Fly", mostWaypoints: 99, canPass: false },
} as const;

export type RouteApp = (typeof ROUTE_APPS)[keyof typeof ROUTE_APPS];

export const routeAppOf = ({ route = "none" }: Pick<Vehicle, "route">): RouteApp | undefined =>
  route === "none" ? undefined : ROUTE_APPS[route];
