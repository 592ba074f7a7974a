import { addScaled, distance } from "../core/math/frames.ts";
import type { TimedPoint } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { dependableFlightS } from "../core/trajectory/duration.ts";
import { limitsOf } from "../core/trajectory/limits.ts";
import { Trajectory } from "../core/trajectory/trajectory.ts";
import type { Timing } from "./ways-home.ts";

const STEP_S = 0.1;
/** A sortie of days, as an edited file can hold, is sampled more coarsely. */
const MOST_STEPS = 200_000;

/** Where the aircraft's centre is meant to be, ten times a second, for each sortie. */
export function timedPaths({ scenario, sorties, homeOnFloor }: Mission): TimedPoint[][] {
  return sorties.map(({ waypoints }) => {
    const homeM = waypoints[0]!.positionM;
    const standingM = addScaled(homeM, [0, 0, 1], homeOnFloor ? scenario.vehicle.gearHeightM : 0);
    const trajectory = new Trajectory(
      waypoints.map((point) => (distance(point.positionM, homeM) < 2e-3 ? { ...point, positionM: standingM } : point)),
      limitsOf(scenario),
    );
    const steps = Math.min(MOST_STEPS, Math.ceil(trajectory.durationS / STEP_S) || 1);
    return Array.from({ length: steps + 1 }, (_, step) => {
      const timeS = (trajectory.durationS * step) / steps;
      return { timeS, positionM: trajectory.motionAt(timeS).positionM };
    });
  });
}

export const timingOf = (mission: Mission): Timing => ({
  paths: timedPaths(mission),
  batteryS: dependableFlightS(mission.scenario),
});
