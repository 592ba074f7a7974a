// A Kalman filter for the position and velocity of one thing, axis by axis.
import { clamp, type Vec3 } from "../math/frames.ts";
import type { Sighting } from "./sighting.ts";

export interface Estimate {
  timeS: number;
  positionM: Vec3;
  velocityMps: Vec3;
  sigmaM: Vec3;
}

/** How a velocity wanders: by `noise` m/s in a second, while it falls back to rest over `lagS`. */
const LEVEL = { noise: 0.35, lagS: 3 };
/** A filter that trusts its vertical speed for longer lags the brackets, and sets the aircraft bobbing between them. */
const VERTICAL = { noise: 0.7, lagS: 0.3 };
const FIRST_SPEED_SIGMA_MPS = 1;
const GATE_SIGMAS = 4;
const GATE_M = 0.08;
/** A sighting this far from the prediction may be a corner of the body taken for the pole, and counts for less. */
const CORNER_SIGMAS = 3;
/** The odds that a bracket is wrong, as when a ring's one return is lost. */
const WRONG_BRACKET = 0.01;

/** How sharp the ends of a height bracket are. */
const edgeSigmaM = ({ rangeM }: Sighting): number => 0.01 + 0.001 * rangeM;

class AxisFilter {
  velocity = 0;
  private covariance = 0;
  private wasOutside = false;
  private velocityVariance = FIRST_SPEED_SIGMA_MPS ** 2;

  constructor(
    public position: number,
    public variance: number,
    private readonly wander: typeof LEVEL,
  ) {}

  /** The mean and variance of the position after a time. */
  ahead(stepS: number): [position: number, variance: number] {
    const spread = stepS * (2 * this.covariance + stepS * this.velocityVariance);
    return [
      this.position + this.velocity * stepS,
      this.variance + spread + (this.wander.noise ** 2 * Math.abs(stepS) ** 3) / 3,
    ];
  }

  predict(stepS: number): void {
    const [kept, noise] = [Math.exp(-stepS / this.wander.lagS), this.wander.noise ** 2];
    [this.position, this.variance] = this.ahead(stepS);
    this.covariance = kept * (this.covariance + stepS * this.velocityVariance) + (noise * stepS ** 2) / 2;
    this.velocityVariance = kept * kept * this.velocityVariance + noise * stepS;
    this.velocity *= kept;
  }

  measure(position: number, sigma: number): void {
    const gain = this.variance / (this.variance + sigma * sigma);
    this.settle(this.position + gain * (position - this.position), (1 - gain) * this.variance);
  }

  /** Takes the mean and variance of the belief cut down to a bracket with soft ends. */
  bracket(low: number, high: number, edge: number): void {
    // One bracket that disagrees may be wrong. When the next does too, it is the belief that is.
    const outside = Math.max(0, low - this.position, this.position - high);
    if (this.wasOutside) this.variance += outside * outside;
    this.wasOutside = outside > edge;
    const sigma = Math.sqrt(this.variance);
    const step = Math.min(sigma / 3, edge);
    const inside = (margin: number): number => 1 / (1 + Math.exp((-1.7 * margin) / edge));
    let [mass, first, second] = [0, 0, 0];
    for (let offset = -5 * sigma; offset <= 5 * sigma; offset += step) {
      const at = this.position + offset;
      const weight =
        Math.exp((-offset * offset) / (2 * this.variance)) * (WRONG_BRACKET + inside(at - low) * inside(high - at));
      mass += weight;
      first += weight * offset;
      second += weight * offset * offset;
    }
    this.settle(this.position + first / mass, second / mass - (first / mass) ** 2);
  }

  /** Given the position's new mean and variance, the velocity follows by their correlation. */
  private settle(position: number, variance: number): void {
    const slope = this.covariance / this.variance;
    this.velocity += slope * (position - this.position);
    this.velocityVariance += slope * slope * (variance - this.variance);
    this.covariance = slope * variance;
    this.position = position;
    this.variance = variance;
  }
}

export class TrackFilter {
  /** The last one taken. */
  sighting: Sighting;
  private readonly axes: [AxisFilter, AxisFilter, AxisFilter];

  constructor(sighting: Sighting) {
    const { x, y, lowZ, highZ } = sighting;
    const variance = sighting.levelSigmaM ** 2;
    const heightVariance = (highZ - lowZ) ** 2 / 12 + edgeSigmaM(sighting) ** 2;
    this.sighting = sighting;
    this.axes = [
      new AxisFilter(x, variance, LEVEL),
      new AxisFilter(y, variance, LEVEL),
      new AxisFilter((lowZ + highZ) / 2, heightVariance, VERTICAL),
    ];
  }

  /** How far a sighting is from the prediction, where 1 is the farthest that it could be and be the same thing. */
  misfit(sighting: Sighting): number {
    const { timeS, x, y, lowZ, highZ } = sighting;
    const misfits = this.axes.map((axis, index) => {
      const [position, variance] = axis.ahead(timeS - this.sighting.timeS);
      const seen = [x, y, clamp(position, lowZ, highZ)][index]!;
      return (seen - position) / (GATE_M + GATE_SIGMAS * Math.sqrt(variance + sighting.levelSigmaM ** 2));
    });
    return Math.hypot(...misfits);
  }

  take(sighting: Sighting): void {
    const [x, y, z] = this.axes;
    for (const axis of this.axes) axis.predict(Math.max(0, sighting.timeS - this.sighting.timeS));
    const offM = Math.hypot(sighting.x - x.position, sighting.y - y.position);
    const isOutlier = offM > CORNER_SIGMAS * Math.sqrt(x.variance + sighting.levelSigmaM ** 2);
    const sigmaM = isOutlier ? offM / 2 : sighting.levelSigmaM;
    x.measure(sighting.x, sigmaM);
    y.measure(sighting.y, sigmaM);
    z.bracket(sighting.lowZ, sighting.highZ, edgeSigmaM(sighting));
    this.sighting = sighting;
  }

  at(timeS = this.sighting.timeS): Estimate {
    const ahead = this.axes.map((axis) => axis.ahead(timeS - this.sighting.timeS));
    const sigmaM = ahead.map(([, variance]) => Math.sqrt(variance)) as Vec3;
    // Sweep after sweep gives the same bracket, which the filter takes for news.
    sigmaM[2] = Math.max(sigmaM[2], (this.sighting.highZ - this.sighting.lowZ) / Math.sqrt(12));
    return {
      timeS,
      positionM: ahead.map(([position]) => position) as Vec3,
      velocityMps: this.axes.map(({ velocity }) => velocity) as Vec3,
      sigmaM,
    };
  }
}
