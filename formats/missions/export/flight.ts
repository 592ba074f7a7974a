// One file's flight as other tools fly it: from spot to spot, halting at each.
import type { Airspace } from "../../../core/coverage/space/airspace.ts";
import { spacingPointsM } from "../../../core/coverage/space/spacing.ts";
import { distance, type Vec3 } from "../../../core/math/frames.ts";
import type { Sortie, Waypoint } from "../../../core/schema/mission.ts";
import { DJI_ROUTE } from "../../../core/trajectory/route.ts";

export interface Visit {
  positionM: Vec3;
  /** Those of its first photo; where it has none, those of the next. */
  yawDeg: number;
  gimbalPitchDeg: number;
  /** The waypoints whose photos are taken from this spot. */
  views: Waypoint[];
  /** Where the plan was made for a stored route. */
  route?: Waypoint["route"];
}

export interface ExportFlight {
  /** In the air: the pad is not among them. */
  visits: Visit[];
  /** Where the flight starts. */
  homeM: Vec3;
  takesOff: boolean;
  lands: boolean;
  /** What it was made from. */
  sortie: Sortie;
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

function spaced(visits: readonly Visit[], airspace: Airspace, { leastM, mostM }: Spacing): Visit[] {
  return visits.flatMap((to, index) => {
    const fromM = visits[index - 1]?.positionM;
    const viaM = fromM ? spacingPointsM(airspace, fromM, to.positionM, leastM, mostM) : [];
    return [...viaM.map((positionM) => ({ ...to, positionM, views: [], route: undefined })), to];
  });
}

export function flightOf(sortie: Sortie, homeOnFloor: boolean, airspace: Airspace, spacing: Spacing): ExportFlight {
  const { waypoints } = sortie;
  const lands = homeOnFloor && distance(waypoints.at(-1)!.positionM, waypoints[0]!.positionM) < SAME_SPOT_M;
  const aloft = waypoints.slice(Number(homeOnFloor), lands ? -1 : undefined);
  const visits = spaced(visitsOf(aloft, spacing.mostViews), airspace, spacing);
  let aim: Pick<Visit, "yawDeg" | "gimbalPitchDeg"> = visits.findLast(({ views }) => views.length > 0) ?? visits[0]!;
  for (const visit of visits.toReversed()) {
    aim = visit.views[0] ?? aim;
    if (!visit.route) Object.assign(visit, { yawDeg: aim.yawDeg, gimbalPitchDeg: aim.gimbalPitchDeg });
  }
  return { visits, homeM: waypoints[0]!.positionM, takesOff: homeOnFloor, lands, sortie };
}

/** Slower than the autopilots' defaults, so that an estimate errs on the long side. */
const VERTICAL_MPS = 1;
const TAKE_OFF_AND_LANDING_S = 20;

/** From rest to rest on every leg, without the time spent at the waypoints. */
export function travelS({ visits, takesOff }: ExportFlight, speedMps: number, accelMps2: number): number {
  const legsS = visits.slice(1).map(({ positionM: toM }, index) => {
    const fromM = visits[index]!.positionM;
    const [lengthM, riseM] = [distance(fromM, toM), Math.abs(toM[2] - fromM[2])];
    const topMps = Math.min(speedMps, Math.sqrt(lengthM * accelMps2), (VERTICAL_MPS * lengthM) / (riseM || 1e-9));
    return DJI_ROUTE.arrivalS + (topMps > 0 ? lengthM / topMps + topMps / accelMps2 : 0);
  });
  return legsS.reduce((sum, each) => sum + each, takesOff ? TAKE_OFF_AND_LANDING_S : 0);
}
