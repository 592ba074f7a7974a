// A tour as the track of a flight, so that the same measures and pictures serve both.
import { addScaled, clamp, distance, lerp, type Vec3, wrapDeg } from "../core/math/frames.ts";
import { SUNK_M } from "../core/scene/floor.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { FlightPhase, TrackPoint } from "../core/schema/flight.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import type { Stop, Tour } from "../core/schema/tour.ts";

const MOST_POINTS = 40_000;

/** Whether a route begins or ends on a floor, where being near a surface is no fault. */
function stands(scene: Scene, { positionM, shots }: Stop, clearanceM: number): boolean {
  if (shots.length > 0) return false;
  if (scene.groundZ !== null && positionM[2] < scene.groundZ + clearanceM) return true;
  return !!scene.firstHit(addScaled(positionM, [0, 0, 1], SUNK_M), [0, 0, -1], SUNK_M + clearanceM);
}

/** How many points lie in the climb from the first: a cone that ends at `heightM`. */
function climbLength(pointsM: readonly Vec3[], heightM: number, floorZ: number): number {
  const [x, y] = pointsM[0]!;
  const aloft = pointsM.findIndex(
    (pointM) => pointM[2] > floorZ + heightM || Math.hypot(pointM[0] - x, pointM[1] - y) > 2 * heightM,
  );
  return aloft < 0 ? pointsM.length : aloft;
}

function pointsAlong(route: readonly Stop[], sortie: number, stepM: number, mostSteps: number): TrackPoint[] {
  return route.flatMap((to, index) => {
    const from = route[index - 1] ?? to;
    // The legs near the pad are always cut finely, since the take-off and the landing end within them.
    const nearPad = index < 3 || index > route.length - 3;
    const most = mostSteps > 1 && nearPad ? 2000 : mostSteps;
    const steps = clamp(Math.ceil(distance(from.positionM, to.positionM) / stepM), 1, most);
    return Array.from({ length: steps }, (_, step): TrackPoint => {
      const share = (step + 1) / steps;
      const positionM = lerp(from.positionM, to.positionM, share);
      return {
        timeS: from.timeS! + share * (to.timeS! - from.timeS!),
        sortie,
        phase: "cruise",
        positionM,
        yawDeg: from.yawDeg + share * wrapDeg(to.yawDeg - from.yawDeg),
        setpointM: positionM,
        batteryPct: to.batteryPct ?? Number.NaN,
      };
    });
  });
}

/** A plan's straight legs are cut into steps; a log and a list of photos keep their own points. */
export function trackOf(scene: Scene, { inspection }: Scenario, { routes, nature }: Tour): TrackPoint[] {
  const { clearanceM, marginM } = inspection;
  const mostSteps = nature === "plan" ? Math.max(2, Math.floor(MOST_POINTS / routes.flat().length)) : 1;
  return routes.flatMap((route, sortie) => {
    const points = pointsAlong(route, sortie, clearanceM / 4, mostSteps);
    const mark = (inward: TrackPoint[], end: Stop, phase: FlightPhase) => {
      if (!stands(scene, end, clearanceM)) return;
      const floorZ = Math.max(end.positionM[2], scene.groundZ ?? -Infinity);
      const pointsM = inward.map(({ positionM }) => positionM);
      for (const point of inward.slice(0, climbLength(pointsM, clearanceM + marginM, floorZ))) point.phase = phase;
    };
    mark(points.toReversed(), route.at(-1)!, "landing");
    mark(points, route[0]!, "takeoff");
    return points;
  });
}
