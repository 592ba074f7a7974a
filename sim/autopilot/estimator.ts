import { add, addScaled, distance, norm, subtract, UP, type Vec3 } from "../../core/math/frames.ts";
import type { Fix } from "../../core/schema/messages.ts";

/** How far the accelerometers are trusted; against a fix's sigma it sets the filter's gains. */
const ACCEL_SIGMA_MPS2 = 0.06;
/** The most that their bias is taken to be, by which the estimate may drift with no fix. */
const ACCEL_BIAS_MPS2 = 0.03;
const HISTORY_S = 1;
/** A fix is refused when it is further off than this, five sigma and the possible drift together. */
const GATE_M = 0.15;
/** With no fix for this long, the barometer keeps the height. Until then its offset is learnt, with this lag. */
const BAROMETER = { afterS: 0.5, lagS: 2 };

/** The gains of the steady Kalman filter for fixes that come `periodS` apart, by Kalata's tracking index. */
function gainsFor(sigmaM: number, periodS: number): { position: number; velocity: number } {
  const index = (ACCEL_SIGMA_MPS2 * periodS ** 2) / Math.max(sigmaM, 0.005);
  const root = (4 + index - Math.sqrt(8 * index + index * index)) / 4;
  return { position: 1 - root * root, velocity: Math.min(1.3, 2 * (1 - root) ** 2) / periodS };
}

/** Position and velocity from accelerometers, corrected by fixes that come late, with noise, or not at all. */
export class Estimator {
  velocityMps: Vec3 = [0, 0, 0];
  /** Since a fix was last accepted. */
  fixAgeS = 0;
  /** The same, without a tracker's predictions. */
  private measuredAgeS = 0;
  /** The position is the sum of these two, so that a correction also applies to the past. */
  private integratedM: Vec3;
  private correctionM: Vec3 = [0, 0, 0];
  private readonly history: Vec3[];
  private steps = 0;
  private driftM = 0;
  private barometerOffsetM?: number;
  /** How far off the last fix was, if it was refused. */
  private refusedM?: Vec3;

  constructor(
    startM: Vec3,
    private readonly stepS: number,
  ) {
    this.integratedM = startM;
    this.history = Array(Math.round(HISTORY_S / stepS)).fill(startM);
  }

  get positionM(): Vec3 {
    return add(this.integratedM, this.correctionM);
  }

  predict(accelMps2: Vec3): void {
    const { stepS } = this;
    this.integratedM = addScaled(this.integratedM, addScaled(this.velocityMps, accelMps2, stepS / 2), stepS);
    this.velocityMps = addScaled(this.velocityMps, accelMps2, stepS);
    this.history[++this.steps % this.history.length] = this.integratedM;
    this.fixAgeS += stepS;
    this.measuredAgeS += stepS;
  }

  /** An aircraft that stands on the floor is known to be still. */
  standStill(): void {
    this.velocityMps = [0, 0, 0];
  }

  hearBarometer(heightM: number, sigmaM: number, periodS: number): void {
    const offsetM = heightM - this.positionM[2];
    this.barometerOffsetM ??= offsetM;
    const errorM = offsetM - this.barometerOffsetM;
    if (this.measuredAgeS < BAROMETER.afterS) this.barometerOffsetM += (errorM * periodS) / BAROMETER.lagS;
    else {
      const gains = gainsFor(sigmaM, periodS);
      this.correctionM = addScaled(this.correctionM, UP, gains.position * errorM);
      this.velocityMps = addScaled(this.velocityMps, UP, gains.velocity * errorM);
    }
  }

  /** `ageS` is how long ago the fix was measured. */
  correct({ positionM, sigmaM, coasting }: Fix, ageS: number): void {
    // The accelerometers know more than a tracker's prediction. It only says that the tracker has not given up, and
    // that is worth nothing if the fixes behind it were refused.
    if (coasting && !this.refusedM) this.fixAgeS = 0;
    if (coasting) return;
    const stepsAgo = Math.max(0, Math.round(ageS / this.stepS));
    if (stepsAgo >= this.history.length) return;
    const thenM = this.history.at((this.steps - stepsAgo) % this.history.length)!;
    const errorM = subtract(positionM, add(thenM, this.correctionM));
    const ageOfLastS = Math.max(this.fixAgeS, this.measuredAgeS);
    const driftM = this.driftM + (ACCEL_BIAS_MPS2 * ageOfLastS ** 2) / 2;
    const gateM = GATE_M + 5 * norm(sigmaM);
    // Fixes that jumped stay refused until they jump back, however far the estimate may have drifted meanwhile.
    const stillJumped = this.refusedM !== undefined && distance(errorM, this.refusedM) < gateM;
    this.refusedM = norm(errorM) > gateM + (stillJumped ? this.driftM : driftM) ? errorM : undefined;
    if (this.refusedM) return;
    this.driftM = 0.95 * driftM;
    const gains = sigmaM.map((sigma) => gainsFor(sigma, Math.max(ageOfLastS, this.stepS)));
    this.fixAgeS = this.measuredAgeS = 0;
    this.correctionM = this.correctionM.map((value, axis) => value + gains[axis]!.position * errorM[axis]!) as Vec3;
    this.velocityMps = this.velocityMps.map((value, axis) => value + gains[axis]!.velocity * errorM[axis]!) as Vec3;
  }
}
