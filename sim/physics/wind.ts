import { clamp, RAD_PER_DEG, type Vec3 } from "../../core/math/frames.ts";
import { gaussian, type Random } from "../../core/math/random.ts";
import type { Wind } from "../../core/schema/scenario/aircraft.ts";
import { windAtMps } from "../../core/schema/scenario/aircraft.ts";

const M_PER_FT = 0.3048;
/** Turbulence is carried past by the mean wind; this keeps it moving in a near calm. */
const LEAST_FLOW_MPS = 1;

/** The unit vector along which a wind from a compass direction blows. */
export const downwind = (fromDeg: number): Vec3 => [
  -Math.sin(fromDeg * RAD_PER_DEG),
  -Math.cos(fromDeg * RAD_PER_DEG),
  0,
];

/** Dryden's scale lengths and intensities below 1,000 ft, after MIL-F-8785C. */
export function drydenScales(heightM: number, windMps: number) {
  const heightFt = clamp(heightM / M_PER_FT, 10, 1000);
  const factor = 0.177 + 0.000823 * heightFt;
  return {
    levelLengthM: (M_PER_FT * heightFt) / factor ** 1.2,
    verticalLengthM: M_PER_FT * heightFt,
    levelSigmaMps: (0.1 * windMps) / factor ** 0.4,
    verticalSigmaMps: 0.1 * windMps,
  };
}

/** Noise of unit variance with Dryden's spectrum across the flow: white noise through (1 + √3 T s) / (1 + T s)². */
class CrossGust {
  private once: number;
  private twice: number;

  constructor(private readonly random: Random) {
    this.once = gaussian(random);
    this.twice = (this.once + gaussian(random)) / 2;
  }

  /** `step` is the time step over T. */
  next(step: number): number {
    const before = this.once;
    this.once = wander(this.once, step, this.random);
    this.twice += ((before + this.once) / 2 - this.twice) * -Math.expm1(-step);
    return (Math.sqrt(3) * this.once + (1 - Math.sqrt(3)) * this.twice) * Math.SQRT1_2;
  }
}

/** One exact step of a first-order Gauss-Markov process of unit variance; `step` is the time over its time constant. */
export function wander(value: number, step: number, random: Random): number {
  const kept = Math.exp(-step);
  return kept * value + Math.sqrt(1 - kept * kept) * gaussian(random);
}

export const wanderVec = (vector: Vec3, step: number, random: Random): Vec3 =>
  vector.map((value) => wander(value, step, random)) as Vec3;

/** The wind over open ground: a mean that grows with height, and Dryden's turbulence. */
export class Atmosphere {
  private readonly direction: Vec3;
  private along: number;
  private readonly across: CrossGust;
  private readonly vertical: CrossGust;

  constructor(
    private readonly wind: Wind,
    private readonly random: Random,
  ) {
    this.direction = downwind(wind.fromDeg);
    this.along = gaussian(random);
    this.across = new CrossGust(random);
    this.vertical = new CrossGust(random);
  }

  /** The air's velocity after a further step, at a height over the ground. */
  step(heightM: number, stepS: number): Vec3 {
    const { speedMps, turbulence = 1 } = this.wind;
    if (speedMps === 0) return [0, 0, 0];
    const scales = drydenScales(heightM, speedMps * turbulence);
    const meanMps = windAtMps(this.wind, heightM);
    const passedM = Math.max(LEAST_FLOW_MPS, meanMps) * stepS;
    this.along = wander(this.along, passedM / scales.levelLengthM, this.random);
    const alongMps = meanMps + scales.levelSigmaMps * this.along;
    const acrossMps = scales.levelSigmaMps * this.across.next(passedM / scales.levelLengthM);
    const upMps = scales.verticalSigmaMps * this.vertical.next(passedM / scales.verticalLengthM);
    const [x, y] = this.direction;
    return [x * alongMps - y * acrossMps, y * alongMps + x * acrossMps, upMps];
  }
}
