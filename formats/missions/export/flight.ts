// One file's flight as other tools fly it: from spot to spot, halting at each.
import { InputError } from "../../../core/base/errors.ts";
import type { Airspace } from "../../../core/coverage/space/airspace.ts";
import { addScaled, axesOf, distance, lerp, type Vec3 } from "../../../core/math/frames.ts";
import type { Sortie, Waypoint } from "../../../core/schema/mission.ts";

export interface Visit {
  positionM: Vec3;
  /** Those of its first photo; where it has none, those of the next. */
  yawDeg: number;
  gimbalPitchDeg: number;
  /** The waypoints whose photos are taken from this spot. */
  views: Waypoint[];
}

export interface ExportFlight {
  /** In the air: the pad is not among them. */
  visits: Visit[];
  /** Where the flight starts. */
  homeM: Vec3;
  takesOff: boolean;
  lands: boolean;
}

/** What a tool asks of neighbouring waypoints. */
export interface Spacing {
  leastM: number;
  mostM: number;
  mostViews: number;
}

const SAME_SPOT_M = 0.005;

function visitsOf(waypoints: readonly Waypoint[], mostViews: number): Visit[] {
  const visits: Visit[] = [];
  for (const waypoint of waypoints) {
    const { shoot, ...pose } = waypoint;
    const views = shoot.length > 0 ? [waypoint] : [];
    const last = visits.at(-1);
    const joins =
      last && distance(last.positionM, pose.positionM) < SAME_SPOT_M && last.views.length + views.length <= mostViews;
    if (joins) last.views.push(...views);
    else visits.push({ ...pose, views });
  }
  return visits;
}

/** A point of the airspace by way of which two spots that are too close together can both be visited. */
function sidestep(airspace: Airspace, fromM: Vec3, toM: Vec3, leastM: number): Vec3 {
  const directions = [0, 45, -45, 90, -90].flatMap((pitchDeg) =>
    Array.from({ length: 12 }, (_, step) => axesOf({ yawDeg: 30 * step, pitchDeg, rollDeg: 0 }).forward),
  );
  const serves = (pointM: Vec3) =>
    Math.min(distance(pointM, fromM), distance(pointM, toM)) >= leastM &&
    airspace.holds(pointM) &&
    airspace.holdsLeg(fromM, pointM) &&
    airspace.holdsLeg(pointM, toM);
  const pointM = [1.1, 1.5]
    .flatMap((factor) => directions.map((direction) => addScaled(lerp(fromM, toM, 0.5), direction, factor * leastM)))
    .find(serves);
  if (pointM) return pointM;
  throw new InputError(
    `Two waypoints near (${toM.map((value) => value.toFixed(1)).join(", ")}) are closer together than this format ` +
      "allows, and there is no room to step aside. Plan with a larger stand-off, or export another format.",
  );
}

function spaced(visits: readonly Visit[], airspace: Airspace, { leastM, mostM }: Spacing): Visit[] {
  return visits.flatMap((to, index) => {
    const fromM = visits[index - 1]?.positionM;
    if (!fromM) return [to];
    const lengthM = distance(fromM, to.positionM);
    const legs = Math.max(1, Math.ceil(lengthM / mostM));
    const viaM =
      lengthM < leastM
        ? [sidestep(airspace, fromM, to.positionM, leastM)]
        : Array.from({ length: legs - 1 }, (_, leg) => lerp(fromM, to.positionM, (leg + 1) / legs));
    return [...viaM.map((positionM) => ({ ...to, positionM, views: [] })), to];
  });
}

export function flightOf(
  { waypoints }: Sortie,
  homeOnFloor: boolean,
  airspace: Airspace,
  spacing: Spacing,
): ExportFlight {
  const lands = homeOnFloor && distance(waypoints.at(-1)!.positionM, waypoints[0]!.positionM) < SAME_SPOT_M;
  const aloft = waypoints.slice(Number(homeOnFloor), lands ? -1 : undefined);
  const visits = spaced(visitsOf(aloft, spacing.mostViews), airspace, spacing);
  let aim: Pick<Visit, "yawDeg" | "gimbalPitchDeg"> = visits.findLast(({ views }) => views.length > 0) ?? visits[0]!;
  for (const visit of visits.toReversed()) {
    aim = visit.views[0] ?? aim;
    Object.assign(visit, { yawDeg: aim.yawDeg, gimbalPitchDeg: aim.gimbalPitchDeg });
  }
  return { visits, homeM: waypoints[0]!.positionM, takesOff: homeOnFloor, lands };
}

/** Slower than the autopilots' defaults, so that an estimate errs on the long side. */
const VERTICAL_MPS = 1;
/** Autopilots creep up to a waypoint. */
const ARRIVAL_S = 1;
const TAKE_OFF_AND_LANDING_S = 20;

/** From rest to rest on every leg, without the time spent at the waypoints. */
export function travelS({ visits, takesOff }: ExportFlight, speedMps: number, accelMps2: number): number {
  const legsS = visits.slice(1).map(({ positionM: toM }, index) => {
    const fromM = visits[index]!.positionM;
    const [lengthM, riseM] = [distance(fromM, toM), Math.abs(toM[2] - fromM[2])];
    const topMps = Math.min(speedMps, Math.sqrt(lengthM * accelMps2), (VERTICAL_MPS * lengthM) / (riseM || 1e-9));
    return ARRIVAL_S + (topMps > 0 ? lengthM / topMps + topMps / accelMps2 : 0);
  });
  return legsS.reduce((sum, each) => sum + each, takesOff ? TAKE_OFF_AND_LANDING_S : 0);
}
