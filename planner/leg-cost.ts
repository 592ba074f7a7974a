// Flight time as a sum over legs, corners and photos, so that a change to one point can be priced at once.
// trajectory/ has the exact timing, which every finished plan is measured by.
import { distance, wrapDeg } from "../core/math/frames.ts";
import { camerasOfSensor } from "../core/schema/scenario/aircraft.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { haltAt, type Limits, limitsOf, passingS, type TurnLimits } from "../core/trajectory/limits.ts";
import { DJI_ROUTE } from "../core/trajectory/route.ts";
import type { PathNode } from "./task.ts";
import { COST_SHARE, NODE_COST, ROUTE_COST_S } from "./tuning.ts";

/** From one speed up to at most another and back. */
function runS(length: number, endSpeed: number, topSpeed: number, acceleration: number): number {
  const peak = Math.min(topSpeed, Math.sqrt(acceleration * length + endSpeed * endSpeed));
  if (peak <= 0) return 0;
  return length / peak + ((peak - endSpeed) * (peak - endSpeed)) / (acceleration * peak);
}

export class LegCost {
  /** The time between two photos a stand-off apart, which sets the scale of all others. */
  readonly typicalS: number;
  /** What a photo stop costs beyond its legs: its halt, and a little for the photo itself. */
  readonly photoS: number;
  /** Just enough that a steering point that serves no purpose is dropped. */
  readonly steeringS: number;
  private readonly limits: Limits;
  private readonly halts: boolean;
  /** A stored route that halts for its photos halts at its steering points too. */
  private readonly haltsAtAll: boolean;
  private readonly intervalS: number;
  private readonly verticalMps: number;
  private readonly cornerMps: number;

  constructor(scenario: Scenario) {
    const limits = limitsOf(scenario);
    const { settleS, lingerS } = haltAt(
      { shoot: [camerasOfSensor(limits.cameras, scenario.inspection)[0]!.name] },
      limits,
    );
    const haltS = settleS + lingerS;
    this.limits = limits;
    this.halts = haltS > 0;
    this.intervalS = Math.max(...limits.cameras.map(({ minIntervalS }) => minIntervalS)) - haltS;
    this.verticalMps = Math.min(limits.climbMps, limits.descentMps);
    this.cornerMps = Math.sqrt(3 * limits.accelMps2 * limits.cornerM);
    const passingMps = Math.min(limits.speedMps, limits.photoSpeedMps);
    this.typicalS =
      haltS +
      Math.max(this.intervalS, runS(scenario.inspection.standoffM, passingMps, limits.speedMps, limits.accelMps2));
    this.haltsAtAll = limits.route !== undefined && this.halts;
    this.steeringS = NODE_COST * this.typicalS + (this.haltsAtAll ? DJI_ROUTE.arrivalS : 0);
    this.photoS = haltS + (this.halts ? 0 : NODE_COST * this.typicalS);
  }

  legS(from: PathNode, to: PathNode): number {
    const { speedMps, accelMps2, yaw, gimbal } = this.limits;
    const lengthM = distance(from.positionM, to.positionM);
    const topMps = Math.min(
      speedMps,
      (this.verticalMps * lengthM) / Math.abs(to.positionM[2] - from.positionM[2]) || speedMps,
    );
    const rests = this.haltsAtAll ? 2 : this.halts ? Number(from.shoots) + Number(to.shoots) : 0;
    // With a rest at one end only, the leg is half of one twice as long.
    const travelS = rests === 0 ? lengthM / topMps : (rests * runS((2 * lengthM) / rests, 0, topMps, accelMps2)) / 2;
    const yawS = this.turnS(Math.abs(wrapDeg(to.yawDeg - from.yawDeg)), yaw, rests);
    const pitchS = this.turnS(Math.abs(to.gimbalPitchDeg - from.gimbalPitchDeg), gimbal, rests);
    const longestS = Math.max(travelS, yawS, pitchS, from.shoots && to.shoots ? this.intervalS : 0);
    const waitShare = this.halts ? COST_SHARE.waitWithHalts : COST_SHARE.wait;
    return (
      travelS + waitShare * (longestS - travelS) + COST_SHARE.turn * (yawS + pitchS) + this.routeS(from, to, lengthM)
    );
  }

  /** What a stored route adds to a short leg: a step aside, or a halt where it cannot be flown slowly enough to pass. */
  private routeS(from: PathNode, to: PathNode, lengthM: number): number {
    const { limits } = this;
    if (!limits.route || lengthM === 0) return 0;
    if (lengthM < DJI_ROUTE.leastLegM) return ROUTE_COST_S.sidestep;
    const mustHalt = !this.halts && lengthM < DJI_ROUTE.leastSpeedMps * passingS(from, to, to.shoots, limits);
    return mustHalt ? ROUTE_COST_S.halt : 0;
  }

  /** What slowing for a point adds to its two legs. */
  cornerS(before: PathNode, point: PathNode, after: PathNode): number {
    if (this.haltsAtAll || (this.halts && point.shoots)) return 0;
    const { speedMps, accelMps2, photoSpeedMps } = this.limits;
    const inM = distance(before.positionM, point.positionM);
    const outM = distance(point.positionM, after.positionM);
    const acrossM = distance(before.positionM, after.positionM);
    // The sine of half the turn, by the law of cosines.
    const sharpness = Math.sqrt(Math.max(1e-12, ((inM + outM) ** 2 - acrossM * acrossM) / (4 * inM * outM + 1e-12)));
    const passingMps = Math.min(this.cornerMps / sharpness, point.shoots ? photoSpeedMps : Infinity);
    if (passingMps >= speedMps) return 0;
    const lengthM = (inM + outM) / 2;
    const lostS = runS(lengthM, passingMps, speedMps, accelMps2) - lengthM / speedMps;
    return this.halts ? Math.min(lostS, Math.sqrt(lengthM / accelMps2) * sharpness) : COST_SHARE.corner * lostS;
  }

  /** The legs, corners and photos of a run of points; the two ends count as legs' ends only. */
  pathS(points: readonly PathNode[]): number {
    let totalS = 0;
    for (let at = 1; at < points.length; at++) {
      const point = points[at]!;
      totalS += this.legS(points[at - 1]!, point) + (point.shoots ? this.photoS : 0);
      if (at + 1 < points.length) totalS += this.cornerS(points[at - 1]!, point, points[at + 1]!);
    }
    return totalS;
  }

  private turnS(angleDeg: number, { rateDegPerS, accelDegPerS2, photoRateDegPerS }: TurnLimits, rests: number): number {
    if (angleDeg === 0) return 0;
    if (this.halts && rests < 2) return angleDeg / rateDegPerS;
    return runS(angleDeg, Math.min(0.3 * rateDegPerS, photoRateDegPerS), rateDegPerS, accelDegPerS2);
  }
}
