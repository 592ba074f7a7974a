// The bridge's own check of speed and fence, which trusts neither the pilot nor the autopilot.
import { distance, norm, type Vec3 } from "../../core/math/frames.ts";
import { depthInRegionM, middlesOfPiecesM } from "../../core/math/region.ts";
import type { Target } from "../../core/schema/messages.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";

/** The aircraft is out of control this far from its target, or at the clearance and margin together if that is more. */
const MAX_ERROR_M = 1.5;
/** A halt brakes on top of what the trajectory asks. */
const BRAKING_MPS2 = 3;

export class Guard {
  private readonly maxErrorM: number;

  constructor(private readonly scenario: Scenario) {
    this.maxErrorM = Math.max(MAX_ERROR_M, scenario.inspection.clearanceM + scenario.inspection.marginM);
  }

  /** Why a target must not be flown, from where the aircraft is. */
  objection(target: Target, aircraftM: Vec3): string | undefined {
    const { maxSpeedMps, maxAccelMps2, maxYawRateDegPerS } = this.scenario.vehicle;
    const speedMps = norm(target.velocityMps);
    if (speedMps > 1.2 * maxSpeedMps + 0.1)
      return `it asks for ${speedMps.toFixed(1)} m/s, over the limit of ${maxSpeedMps}`;
    if (norm(target.accelMps2) > 2 * maxAccelMps2 + BRAKING_MPS2) return "it asks for too hard an acceleration";
    if (Math.abs(target.yawRateDegPerS) > 1.5 * maxYawRateDegPerS) return "it asks for too fast a turn";
    if (distance(target.positionM, aircraftM) > this.maxErrorM) return "it is too far from the aircraft";
    const stoppingM = maxSpeedMps * (1 + maxSpeedMps / BRAKING_MPS2);
    if (distance(target.refugeM, target.positionM) > stoppingM + 0.1) return "its place to stop is too far ahead";
    // An aircraft that is already outside may still be led back, or down.
    const allowedM = Math.max(this.scenario.inspection.marginM, this.outsideM(aircraftM)) + 0.05;
    const { fence, keepOut } = this.scenario;
    const betweenM = middlesOfPiecesM([fence, ...keepOut], target.positionM, target.refugeM);
    const leaves = [target.positionM, target.refugeM, ...betweenM].some((pointM) => this.outsideM(pointM) > allowedM);
    return leaves ? "it lies outside the fence or in a keep-out" : undefined;
  }

  /** Why the aircraft is out of control. */
  breach(aircraftM: Vec3, velocityMps: Vec3, targetM: Vec3): string | undefined {
    const { vehicle, inspection } = this.scenario;
    const [speedMps, offM] = [norm(velocityMps), distance(aircraftM, targetM)];
    if (speedMps > 1.5 * vehicle.maxSpeedMps + 1) return `the aircraft flew at ${speedMps.toFixed(1)} m/s`;
    if (offM > this.maxErrorM) return `the aircraft strayed ${offM.toFixed(1)} m from its setpoint`;
    return this.outsideM(aircraftM) > inspection.marginM + MAX_ERROR_M
      ? "the aircraft left the fence or entered a keep-out"
      : undefined;
  }

  /** How far beyond the fence or into a keep-out. */
  private outsideM(pointM: Vec3): number {
    const { fence, keepOut } = this.scenario;
    return Math.max(0, -depthInRegionM(fence, pointM), ...keepOut.map((region) => depthInRegionM(region, pointM)));
  }
}
