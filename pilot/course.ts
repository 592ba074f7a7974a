import { addScaled, clamp, distance, norm, scale, subtract, type Vec3, wrapDeg } from "../core/math/frames.ts";
import { SILENCE_S } from "../core/protocol/bus/gate.ts";
import { trim, trimVec } from "../core/protocol/bus/wire.ts";
import type { FlightPhase } from "../core/schema/flight.ts";
import { type Target, TICK_S } from "../core/schema/messages.ts";
import type { Waypoint } from "../core/schema/mission.ts";
import type { Limits } from "../core/trajectory/limits.ts";
import { Trajectory } from "../core/trajectory/trajectory.ts";

/** A multirotor must tilt before it accelerates, so the acceleration sent is the mean over a window that lies ahead. */
const LEAD_S = 0.25;
/** For an unplanned halt, on top of what the trajectory itself asks. */
const BRAKING_MPS2 = 1.5;

export interface CoursePoint extends Waypoint {
  /** Of the leg that ends here. */
  phase: FlightPhase;
  /** Its index in the sortie, where it is one of the mission's own waypoints. */
  source?: number;
}

/**
 * A place on a trajectory that moves along it at a rate: 1 as planned, 0 halted, -1 backwards. Holding and
 * retreating change only the rate, so they never leave the path that was checked for clearance.
 */
export class Course {
  readonly trajectory: Trajectory;
  progressS = 0;
  rate = 1;
  private rateChangePerS = 0;

  /** `endsOnFloor`: the last point is over a floor, on which the aircraft is then to land. */
  constructor(
    readonly points: readonly CoursePoint[],
    readonly endsOnFloor: boolean,
    limits: Limits,
  ) {
    this.trajectory = new Trajectory(points, limits);
  }

  get leftS(): number {
    return this.trajectory.durationS - this.progressS;
  }

  /** The last point passed. */
  get index(): number {
    return this.trajectory.waypointAt(this.progressS);
  }

  get phase(): FlightPhase {
    return (this.points[this.index + 1] ?? this.points.at(-1)!).phase;
  }

  get positionM(): Vec3 {
    return this.trajectory.motionAt(this.progressS).positionM;
  }

  advance(stepS: number, wantedRate: number): void {
    const { trajectory, rate } = this;
    const speedMps = norm(trajectory.motionAt(this.progressS).velocityMps);
    const mostChange = (stepS * BRAKING_MPS2) / Math.max(0.6, speedMps);
    this.rate =
      Math.abs(wantedRate - rate) <= mostChange ? wantedRate : rate + Math.sign(wantedRate - rate) * mostChange;
    this.rateChangePerS = this.rate === wantedRate ? 0 : (this.rate - rate) / (stepS || 1);
    this.progressS = clamp(this.progressS + (stepS * (rate + this.rate)) / 2, 0, trajectory.durationS);
  }

  /** Halts at the nearby place on the course that is closest to a point. */
  haltNear(pointM: Vec3): void {
    const gapM = (timeS: number) => distance(this.trajectory.motionAt(timeS).positionM, pointM);
    const aroundS = this.progressS;
    for (let timeS = aroundS - 2; timeS < aroundS + 3; timeS += 0.05) {
      if (gapM(timeS) < gapM(this.progressS) - 0.01) this.progressS = clamp(timeS, 0, this.trajectory.durationS);
    }
    this.rate = 0;
    this.rateChangePerS = 0;
  }

  target(timeS: number): Target {
    const { trajectory, rate, progressS } = this;
    const ahead = (seconds: number) => progressS + rate * seconds;
    const { positionM, velocityMps } = trajectory.motionAt(progressS);
    const changeMps = subtract(trajectory.motionAt(ahead(LEAD_S)).velocityMps, velocityMps);
    const accelMps2 = addScaled(scale(changeMps, rate / LEAD_S), velocityMps, this.rateChangePerS);
    const pitchDeg = trajectory.gimbalPitchAt(progressS).angleDeg;
    const brakingS = norm(velocityMps) / (4 * BRAKING_MPS2);
    return {
      timeS: trim(timeS),
      positionM: trimVec(positionM),
      velocityMps: trimVec(scale(velocityMps, rate)),
      accelMps2: trimVec(accelMps2),
      yawDeg: trim(wrapDeg(trajectory.yawAt(progressS).angleDeg)),
      yawRateDegPerS: trim(rate * trajectory.yawAt(ahead(TICK_S)).rateDegPerS),
      gimbalPitchDeg: trim(pitchDeg),
      gimbalRateDegPerS: trim((trajectory.gimbalPitchAt(ahead(TICK_S)).angleDeg - pitchDeg) / TICK_S),
      refugeM: trimVec(trajectory.motionAt(ahead(SILENCE_S + 0.1 + brakingS)).positionM),
    };
  }
}
