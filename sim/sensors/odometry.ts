// The drift of vision or SLAM, which measure the way flown and not the place.
import { add, addScaled, distance, subtract, type Vec3 } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import { driftSigmaM, odometryOf } from "../../core/positioning/receiver.ts";

/** Sway in a hover is no way flown, since the cameras keep the same view. */
const KEYFRAME_M = 0.2;

export class Odometry {
  readonly state = "onboard";
  errorM: Vec3 = [0, 0, 0];
  sigmaM: [number, number] = [0, 0];
  /** The errors of level scale, of heading and of vertical scale, as shares of a distance. */
  private readonly shares: Vec3;
  private readonly walkMPerRootM: number;
  private start!: { positionM: Vec3; sigmaM: [number, number] };
  /** The error at the start, and the random walk since. */
  private walkedM!: Vec3;
  private keyframeM!: Vec3;
  private flownM = 0;

  constructor(
    private readonly driftPct: number,
    startM: Vec3,
    private readonly random: Random,
  ) {
    const { share, walkMPerRootM } = odometryOf(driftPct);
    this.shares = gaussianVec(random, share);
    this.walkMPerRootM = walkMPerRootM;
    this.startAt(startM, [0, 0, 0], [0, 0]);
  }

  /** From a place that is known but for an error. */
  startAt(positionM: Vec3, errorM: Vec3, sigmaM: [number, number]): void {
    this.start = { positionM, sigmaM };
    [this.walkedM, this.keyframeM, this.flownM] = [errorM, positionM, 0];
  }

  step(_: number, positionM: Vec3): void {
    const stepM = distance(positionM, this.keyframeM);
    if (stepM >= KEYFRAME_M) {
      this.walkedM = addScaled(this.walkedM, gaussianVec(this.random, this.walkMPerRootM), Math.sqrt(stepM));
      this.keyframeM = positionM;
      this.flownM += stepM;
    }
    const [x, y, z] = subtract(positionM, this.start.positionM);
    const [level, heading, vertical] = this.shares;
    this.errorM = add(this.walkedM, [level * x - heading * y, heading * x + level * y, vertical * z]);
    const driftM = driftSigmaM(this.driftPct, Math.hypot(x, y, z), this.flownM);
    this.sigmaM = [Math.hypot(this.start.sigmaM[0], driftM), Math.hypot(this.start.sigmaM[1], driftM)];
  }
}
