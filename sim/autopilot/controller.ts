// The usual cascade of a multirotor: position, then attitude, then body rates, then a mixer for the four motors.
import {
  addScaled,
  clamp,
  cross,
  headingDeg,
  lerp,
  norm,
  normalise,
  RAD_PER_DEG,
  scale,
  subtract,
  toBody,
  type Vec3,
  wrapDeg,
} from "../../core/math/frames.ts";
import type { Target } from "../../core/schema/messages.ts";
import { type Airframe, GRAVITY_MPS2, levelDragN } from "../../core/schema/scenario/aircraft.ts";
import type { Motion } from "../physics/motion.ts";
import { ROTOR_LAYOUT } from "../physics/rotors.ts";

/** How quickly a steady push, such as wind or extra mass, is learnt. */
const PUSH_LAG_S = 0.5;
/** A distant target is approached at this speed, on top of its own. */
const MAX_CATCH_UP_MPS = 2;
const MAX_YAW_ERROR_DEG = 20;

/** Per second. Each loop is a few times slower than the one inside it, and the motors' lag bounds the innermost. */
function gainsFor({ motorLagS }: Airframe, stepS: number) {
  const rate = Math.min(25, 0.85 / (Math.max(...motorLagS) + stepS / 2));
  return {
    rate,
    rateTrim: rate / 12,
    tilt: rate / 2.7,
    yawRate: rate / 2,
    yaw: rate / 6,
    speed: rate / 7,
    position: rate / 16,
  };
}

export class Controller {
  readonly commandsRadPerS = new Float64Array(4);
  /** What is asked of each motor, as a share of its greatest thrust. */
  readonly loads = new Float64Array(4);
  private readonly gains: ReturnType<typeof gainsFor>;
  private readonly maxThrustN: number;
  private readonly tanMaxTilt: number;
  /** The acceleration that thrust, gravity and still air do not explain. */
  private pushMps2: Vec3 = [0, 0, 0];
  private rateTrim: Vec3 = [0, 0, 0];
  private thrustN: number;

  constructor(
    private readonly airframe: Airframe,
    private readonly stepS: number,
  ) {
    this.gains = gainsFor(airframe, stepS);
    this.maxThrustN = airframe.thrustCoefficient * airframe.maxRotorRadPerS ** 2;
    this.tanMaxTilt = Math.tan(airframe.maxTiltDeg * RAD_PER_DEG);
    this.thrustN = airframe.massKg * GRAVITY_MPS2;
  }

  /** Runs all four motors alike, at a share of the aircraft's weight. */
  idle(shareOfWeight: number): void {
    this.rateTrim = [0, 0, 0];
    this.mix(shareOfWeight * this.airframe.massKg * GRAVITY_MPS2, [0, 0, 0]);
  }

  /** While the aircraft touches the floor nothing is learnt, since the floor's push will not last. */
  follow(target: Target, estimate: Motion, touching: boolean): void {
    const dragMps2 = this.stillAirDrag(estimate.velocityMps);
    if (!touching) this.learnPush(estimate, dragMps2);
    const wantedMps2 = subtract(subtract(this.wantedAcceleration(target, estimate), this.pushMps2), dragMps2);
    const thrustMps2 = this.withinTilt(wantedMps2);
    const { up } = estimate.axes;
    // Height comes first: the thrust along the present axis is what gives the wanted lift.
    const thrustN = (this.airframe.massKg * thrustMps2[2]) / Math.max(0.5, up[2]);
    this.mix(thrustN, this.torqueFor(normalise(thrustMps2), target, estimate, touching));
  }

  private stillAirDrag(velocityMps: Vec3): Vec3 {
    const speedMps = norm(velocityMps) || 1;
    return scale(velocityMps, -levelDragN(this.airframe, speedMps) / (speedMps * this.airframe.massKg));
  }

  private learnPush({ accelMps2, axes }: Motion, dragMps2: Vec3): void {
    const unexplained = addScaled(subtract(accelMps2, dragMps2), axes.up, -this.thrustN / this.airframe.massKg);
    unexplained[2] += GRAVITY_MPS2;
    this.pushMps2 = lerp(this.pushMps2, unexplained, this.stepS / PUSH_LAG_S);
  }

  private wantedAcceleration(target: Target, estimate: Motion): Vec3 {
    const errorM = subtract(target.positionM, estimate.positionM);
    const gain = Math.min(this.gains.position, MAX_CATCH_UP_MPS / norm(errorM));
    const velocityMps = addScaled(target.velocityMps, errorM, gain);
    return addScaled(target.accelMps2, subtract(velocityMps, estimate.velocityMps), this.gains.speed);
  }

  /** The thrust per kilogram for an acceleration, cut back to what the tilt limit and the motors allow. */
  private withinTilt(accelMps2: Vec3): Vec3 {
    const mostMps2 = (0.95 * 4 * this.maxThrustN) / this.airframe.massKg;
    const liftMps2 = Math.min(mostMps2, Math.max(0.3 * GRAVITY_MPS2, accelMps2[2] + GRAVITY_MPS2));
    const spareMps2 = Math.max(0.1 * liftMps2, Math.sqrt(mostMps2 * mostMps2 - liftMps2 * liftMps2));
    const levelMps2 = Math.sqrt(accelMps2[0] * accelMps2[0] + accelMps2[1] * accelMps2[1]);
    const share = Math.min(1, Math.min(liftMps2 * this.tanMaxTilt, spareMps2) / levelMps2);
    return [accelMps2[0] * share, accelMps2[1] * share, liftMps2];
  }

  private torqueFor(wantedUp: Vec3, target: Target, { axes, spinRadPerS }: Motion, touching: boolean): Vec3 {
    const { gains } = this;
    const yawErrorDeg = clamp(wrapDeg(target.yawDeg - headingDeg(axes)), -MAX_YAW_ERROR_DEG, MAX_YAW_ERROR_DEG);
    const yawRadPerS = (target.yawRateDegPerS + gains.yaw * yawErrorDeg) * RAD_PER_DEG;
    // Turning about its own axis leaves the thrust where it points.
    const wantedSpin = addScaled(scale(cross(axes.up, wantedUp), gains.tilt), axes.up, yawRadPerS);
    const error = toBody(axes, subtract(wantedSpin, spinRadPerS));
    if (!touching) {
      const trim = addScaled(this.rateTrim, error, gains.rateTrim * this.stepS);
      this.rateTrim = [clamp(trim[0], -2, 2), clamp(trim[1], -2, 2), clamp(trim[2], -0.2, 0.2)];
    }
    const { inertiaKgM2 } = this.airframe;
    return [
      inertiaKgM2[0] * gains.rate * (error[0] + this.rateTrim[0]),
      inertiaKgM2[1] * gains.rate * (error[1] + this.rateTrim[1]),
      inertiaKgM2[2] * gains.yawRate * (error[2] + this.rateTrim[2]),
    ];
  }

  /** Where the motors cannot give everything, yaw is given up first, then thrust, and tilt last. */
  private mix(thrustN: number, torqueNm: Vec3): void {
    const { armM, thrustCoefficient, torqueCoefficient } = this.airframe;
    const rollN = torqueNm[0] / (4 * armM * Math.SQRT1_2);
    const pitchN = torqueNm[1] / (4 * armM * Math.SQRT1_2);
    const tiltN = Math.abs(rollN) + Math.abs(pitchN);
    const eachN = Math.min(thrustN / 4, Math.max(this.maxThrustN / 2, this.maxThrustN - tiltN));
    const roomN = Math.max(0, Math.min(eachN, this.maxThrustN - eachN) - tiltN);
    const yawN = clamp((torqueNm[2] * thrustCoefficient) / (4 * torqueCoefficient), -roomN, roomN);
    this.thrustN = 0;
    for (let rotor = 0; rotor < 4; rotor++) {
      const { x, y, torque } = ROTOR_LAYOUT[rotor]!;
      const rotorN = clamp(eachN + y * rollN - x * pitchN + torque * yawN, 0, this.maxThrustN);
      this.loads[rotor] = rotorN / this.maxThrustN;
      this.commandsRadPerS[rotor] = Math.sqrt(rotorN / thrustCoefficient);
      this.thrustN += rotorN;
    }
  }
}
