// A satellite receiver beside a structure: its state and its error follow the satellites that it has in view.
import { distance, lerp, scale, type Vec3 } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import { correlated, type Dilution, levelVariance } from "../../core/positioning/dilution.ts";
import { beatsOdometry, canFix, givesPosition, keepsPosition, RANGE_SIGMA_M } from "../../core/positioning/receiver.ts";
import type { Sky } from "../../core/positioning/sky.ts";
import type { FixState } from "../../core/schema/scenario/positioning.ts";
import { wanderVec } from "../physics/wind.ts";
import type { Odometry } from "./odometry.ts";

// All are estimates.
/** A satellite moves a twelfth of a degree in this time. */
const ORBIT_STEP_S = 10;
/** Half of the signal's wavelength, which is as sharp as a shadow gets. */
const RECHECK_M = 0.1;
/** How long a good view must last before a lost fix is back, and before any position is. */
const REFIX_S = { least: 5, most: 30 };
const REACQUIRE_S = 1;
/** The ranges' errors wander this slowly. */
const WANDER_S = { corrected: 30, single: 120 };
/** A float solution leaves the fixed one gradually, and settles sooner once the view is good. */
const FLOAT_LAG_S = { growing: 10, settling: 3 };
/** The receiver's own filter smooths a change of view. */
const SMOOTHING_S = 2;
/** Without corrections the height is the barometer's: DJI's ±0.5 m, read as three sigma. */
const BAROMETER_SIGMA_M = 0.17;

interface ReceiverSetup {
  corrected: boolean;
  startM: Vec3;
  startS: number;
  timeOfDayS: number;
  /** Takes over where the satellites are poor. */
  odometry: Odometry | undefined;
}

export class SatelliteReceiver {
  state: FixState;
  errorM: Vec3 = [0, 0, 0];
  sigmaM: [number, number] = [0, 0];
  private solveAt!: (pointM: Vec3) => Dilution;
  private orbitsS = -Infinity;
  private last: { positionM: Vec3; view: Dilution } | undefined;
  private deviates: Vec3;
  /** How far the solution has gone from fixed to float. */
  private floatShare = 0;
  /** For how much longer the view must stay good enough for the next better state. */
  private waitS = 0;
  private refixS = 0;
  private inViewS = 0;

  constructor(
    private readonly sky: Sky,
    private readonly setup: ReceiverSetup,
    private readonly random: Random,
  ) {
    this.deviates = gaussianVec(random, 1);
    // It has stood at home for long enough to settle.
    this.state = "none";
    this.step(setup.startS, setup.startM, Infinity);
  }

  step(timeS: number, positionM: Vec3, stepS: number): void {
    const { corrected, odometry } = this.setup;
    const view = this.viewFrom(timeS, positionM);
    this.deviates = wanderVec(this.deviates, stepS / WANDER_S[corrected ? "corrected" : "single"], this.random);
    const before = this.state;
    this.state = this.nextState(view, stepS);
    if (this.state === "onboard") {
      if (before !== "onboard") odometry!.startAt(positionM, this.errorM, this.sigmaM);
      odometry!.step(timeS, positionM);
      [this.errorM, this.sigmaM] = [odometry!.errorM, odometry!.sigmaM];
    } else if (this.state !== "none") this.follow(view, stepS);
  }

  private viewFrom(timeS: number, positionM: Vec3): Dilution {
    if (timeS >= this.orbitsS + ORBIT_STEP_S) {
      [this.solveAt, this.orbitsS, this.last] = [this.sky.at(this.setup.timeOfDayS + timeS), timeS, undefined];
    }
    if (!this.last || distance(positionM, this.last.positionM) > RECHECK_M)
      this.last = { positionM, view: this.solveAt(positionM) };
    return this.last.view;
  }

  private nextState(view: Dilution, stepS: number): FixState {
    const { corrected, odometry } = this.setup;
    const best = corrected ? "fixed" : "single";
    const isGood = odometry ? beatsOdometry(view, corrected) : canFix(view);
    if (!isGood && this.refixS <= 0) this.refixS = REFIX_S.least + (REFIX_S.most - REFIX_S.least) * this.random();
    this.waitS = isGood ? this.waitS - stepS : this.refixS;
    const isBack = isGood && this.waitS <= 0;
    if (isBack) this.refixS = 0;
    if (odometry) return isBack ? best : "onboard";
    if (!(this.state === "none" ? this.reacquires(view, stepS) : keepsPosition(view))) return "none";
    return isBack || !corrected ? best : "float";
  }

  private reacquires(view: Dilution, stepS: number): boolean {
    this.inViewS = givesPosition(view) ? this.inViewS + stepS : 0;
    if (this.inViewS < REACQUIRE_S) return false;
    this.inViewS = 0;
    return true;
  }

  private follow(view: Dilution, stepS: number): void {
    const { corrected } = this.setup;
    const grows = this.state === "float" && !canFix(view);
    this.floatShare +=
      (Number(grows) - this.floatShare) * -Math.expm1(-stepS / FLOAT_LAG_S[grows ? "growing" : "settling"]);
    const rangeM = corrected
      ? RANGE_SIGMA_M.fixed + this.floatShare * (RANGE_SIGMA_M.float - RANGE_SIGMA_M.fixed)
      : RANGE_SIGMA_M.single;
    const errorM = scale(correlated(view.cofactor, this.deviates), rangeM);
    if (!corrected) errorM[2] = BAROMETER_SIGMA_M * this.deviates[2];
    const levelM = rangeM * Math.sqrt(levelVariance(view.cofactor));
    const verticalM = corrected ? rangeM * Math.sqrt(view.cofactor[2]) : BAROMETER_SIGMA_M;
    const share = -Math.expm1(-stepS / SMOOTHING_S);
    this.errorM = lerp(this.errorM, errorM, share);
    this.sigmaM = [
      this.sigmaM[0] + share * (levelM - this.sigmaM[0]),
      this.sigmaM[1] + share * (verticalM - this.sigmaM[1]),
    ];
  }
}
