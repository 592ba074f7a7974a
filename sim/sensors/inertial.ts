// What the autopilot is told of its own motion. All figures are estimates.

import { type Axes, add, RAD_PER_DEG, scale, type Vec3 } from "../../core/math/frames.ts";
import { gaussian, gaussianVec, type Random } from "../../core/math/random.ts";
import { wander, wanderVec } from "../physics/wind.ts";

const ACCEL_BIAS_MPS2 = 0.01;
const ACCEL_NOISE_MPS2 = 0.03;
const COMPASS_BIAS_DEG = 0.7;
const INERTIAL_LAG_S = 60;

/** The errors of the accelerometers and the compass. With `ideal` positioning there are none. */
export class InertialSensor {
  private accelBias: Vec3;
  private compassBias: number;
  private accelErrorMps2: Vec3 = [0, 0, 0];
  private cosYawError = 1;
  private sinYawError = 0;

  constructor(
    private readonly perfect: boolean,
    private readonly random: Random,
  ) {
    this.accelBias = gaussianVec(random, 1);
    this.compassBias = gaussian(random);
    this.drift(0);
  }

  /** `steelErrorDeg` is what nearby steel adds to the compass's own error. */
  drift(periodS: number, steelErrorDeg = 0): void {
    if (this.perfect) return;
    const { random } = this;
    this.accelBias = wanderVec(this.accelBias, periodS / INERTIAL_LAG_S, random);
    this.compassBias = wander(this.compassBias, periodS / INERTIAL_LAG_S, random);
    this.accelErrorMps2 = add(scale(this.accelBias, ACCEL_BIAS_MPS2), scale(gaussianVec(random, 1), ACCEL_NOISE_MPS2));
    const yawErrorRad = (this.compassBias * COMPASS_BIAS_DEG + steelErrorDeg) * RAD_PER_DEG;
    this.cosYawError = Math.cos(yawErrorRad);
    this.sinYawError = Math.sin(yawErrorRad);
  }

  acceleration(trueMps2: Vec3): Vec3 {
    return add(trueMps2, this.accelErrorMps2);
  }

  axes({ forward, left, up }: Axes): Axes {
    return { forward: this.turned(forward), left: this.turned(left), up: this.turned(up) };
  }

  /** A vector of the scene frame as the aircraft has it, whose north is a little off. */
  turned(vector: Vec3): Vec3 {
    const { cosYawError: cos, sinYawError: sin } = this;
    return [cos * vector[0] - sin * vector[1], sin * vector[0] + cos * vector[1], vector[2]];
  }
}
