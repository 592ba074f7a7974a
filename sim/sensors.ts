// What the autopilot is told of its own motion. All figures are estimates.
import { type Axes, add, RAD_PER_DEG, scale, type Vec3 } from "../core/math/frames.ts";
import { gaussian, gaussianVec, type Random } from "../core/math/random.ts";
import type { Fix } from "../core/schema/messages.ts";
import type { Positioning } from "../core/schema/scenario/positioning.ts";
import { wander } from "./physics/wind.ts";

/** Standard deviations, level and vertical. The bias wanders; the noise is new with each fix. */
interface Receiver {
  noiseM: [number, number];
  biasM: [number, number];
  biasLagS: number;
  delayS: number;
}

/** A kind that is not listed has its fixes brought to the twin from outside, over the bus. */
const RECEIVERS: Partial<Record<Positioning["kind"], Receiver>> = {
  ideal: { noiseM: [0, 0], biasM: [0, 0], biasLagS: 1, delayS: 0 },
  rtk: { noiseM: [0.008, 0.015], biasM: [0.01, 0.015], biasLagS: 30, delayS: 0.1 },
  // DJI's hover accuracy, ±1.5 m level and ±0.5 m vertical with the barometer, read as three sigma.
  gnss: { noiseM: [0.05, 0.05], biasM: [0.5, 0.17], biasLagS: 120, delayS: 0.2 },
};

const ACCEL_BIAS_MPS2 = 0.01;
const ACCEL_NOISE_MPS2 = 0.03;
const COMPASS_BIAS_DEG = 0.7;
const INERTIAL_LAG_S = 60;

const wanderVec = (vector: Vec3, step: number, random: Random) =>
  vector.map((value) => wander(value, step, random)) as Vec3;
const spread = ([x, y, z]: Vec3, [level, vertical]: [number, number]): Vec3 => [x * level, y * level, z * vertical];

/** A satellite receiver, or the like. */
export class PositionSensor {
  private bias: Vec3;
  private readonly pending: Fix[] = [];

  static of({ kind }: Positioning, errorScale: number, random: Random): PositionSensor | undefined {
    const receiver = RECEIVERS[kind];
    return receiver && new PositionSensor(receiver, errorScale, random);
  }

  private constructor(
    private readonly receiver: Receiver,
    private readonly errorScale: number,
    private readonly random: Random,
  ) {
    this.bias = gaussianVec(random, 1);
  }

  get biasM(): Vec3 {
    return scale(spread(this.bias, this.receiver.biasM), this.errorScale);
  }

  /** Measures the true position, and gives the earlier fix whose delay has now passed. */
  measure(timeS: number, positionM: Vec3, periodS: number): Fix | undefined {
    const { receiver, random, pending } = this;
    this.bias = wanderVec(this.bias, periodS / receiver.biasLagS, random);
    const noiseM = scale(spread(gaussianVec(random, 1), receiver.noiseM), this.errorScale);
    const sigmaM = scale(spread([1, 1, 1], receiver.noiseM), this.errorScale);
    pending.push({ timeS, positionM: add(add(positionM, this.biasM), noiseM), sigmaM });
    return pending[0]!.timeS + receiver.delayS < timeS + periodS / 2 ? pending.shift() : undefined;
  }
}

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

  drift(periodS: number): void {
    if (this.perfect) return;
    const { random } = this;
    this.accelBias = wanderVec(this.accelBias, periodS / INERTIAL_LAG_S, random);
    this.compassBias = wander(this.compassBias, periodS / INERTIAL_LAG_S, random);
    this.accelErrorMps2 = add(scale(this.accelBias, ACCEL_BIAS_MPS2), scale(gaussianVec(random, 1), ACCEL_NOISE_MPS2));
    this.cosYawError = Math.cos(this.compassBias * COMPASS_BIAS_DEG * RAD_PER_DEG);
    this.sinYawError = Math.sin(this.compassBias * COMPASS_BIAS_DEG * RAD_PER_DEG);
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
