// What the three imitated autopilots share: they steer the twin, in their own north, east and down.
import { add, addScaled, distance, lerp, RAD_PER_DEG, subtract, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import { restingAt } from "../../core/protocol/bus/target.ts";
import { IGNORE } from "../../core/protocol/mavlink/constants.ts";
import type { Fields } from "../../core/protocol/mavlink/dialect.ts";
import type { NedFrame } from "../../core/protocol/mavlink/ned.ts";
import {
  type PhotoRequest,
  type Setpoint,
  type Target,
  TICK_S,
  type VehicleState,
} from "../../core/schema/messages.ts";
import type { Exposure } from "../rig.ts";
import type { Twin } from "../twin.ts";

const CLIMB_MPS = 0.6;
/** Estimates for a DJI aircraft: how it lags a velocity, and how its idea of standing still is off. */
const VELOCITY_LAG_S = 0.2;
const VELOCITY_BIAS_MPS: Vec3 = [0.015, -0.01, 0.005];
const NEAR_FLOOR_M = 0.3;
/** How long after the motors stop a fresh battery is in. */
const SWAP_S = 3;

export class Guidance {
  state: VehicleState;
  /** `idle` stands on the floor, with or without the motors turning. */
  activity: "idle" | "climbing" | "following" | "moving" | "landing" = "idle";
  sortie = 0;
  gimbalPitchDeg = 0;
  yawRateDegPerS = 0;
  private target: Target;
  private climbToZ = 0;
  private wanted = { velocityMps: [0, 0, 0] as Vec3, yawRateDegPerS: 0 };
  private floorZ: number;
  private sequence = 0;
  private flownS = -Infinity;

  constructor(
    readonly twin: Twin,
    readonly frame: NedFrame,
  ) {
    this.state = twin.state(0);
    this.target = this.here();
    this.floorZ = this.state.positionM[2];
  }

  get heightM(): number {
    return this.state.positionM[2] - this.floorZ;
  }

  climb(heightM: number): void {
    [this.activity, this.target, this.climbToZ] = ["climbing", this.here(), this.floorZ + heightM];
  }

  /** `timeS` is when the setpoint came. */
  follow(setpoint: Fields<"SET_POSITION_TARGET_LOCAL_NED">, timeS: number): void {
    const { frame } = this;
    const { x, y, z, vx, vy, vz, afx, afy, afz, yaw, yaw_rate } = setpoint;
    const ignores = (bits: number) => (setpoint.type_mask & bits) !== 0;
    const vector = (bits: number, ned: Vec3): Vec3 => (ignores(bits) ? [0, 0, 0] : frame.vectorOfNed(ned));
    const velocityMps = vector(IGNORE.velocity, [vx, vy, vz]);
    const yawRateDegPerS = ignores(IGNORE.yawRate) ? 0 : -yaw_rate / RAD_PER_DEG;
    if (ignores(IGNORE.position)) {
      this.move(velocityMps, yawRateDegPerS);
      return;
    }
    const positionM = frame.pointOfNed([x, y, z]);
    const yawDeg = ignores(IGNORE.yaw) ? this.state.yawDeg : frame.yawDegOf(yaw);
    if (this.activity === "idle" && positionM[2] < this.state.positionM[2] + 0.2) return;
    this.activity = "following";
    this.target = {
      ...restingAt({ positionM, yawDeg, gimbalPitchDeg: 0 }, timeS),
      velocityMps,
      accelMps2: vector(IGNORE.acceleration, [afx, afy, afz]),
      yawRateDegPerS,
    };
  }

  move(velocityMps: Vec3, yawRateDegPerS: number): void {
    if (this.activity === "idle" || this.activity === "landing") return;
    if (this.activity !== "moving") this.target = { ...this.here(), velocityMps: this.state.velocityMps };
    [this.activity, this.wanted] = ["moving", { velocityMps, yawRateDegPerS }];
  }

  hold(): void {
    if (this.activity === "idle") return;
    const here = this.here();
    this.activity = "following";
    this.target = { ...here, positionM: addScaled(here.positionM, this.state.velocityMps, 0.3) };
  }

  land(): void {
    if (this.activity !== "idle") this.activity = "landing";
  }

  tick(photos: PhotoRequest[]): Exposure[] {
    const { twin, activity, state } = this;
    const { timeS } = twin;
    if (activity === "climbing") this.stepClimb();
    if (activity === "moving") this.stepVelocity();
    if (activity !== "idle") this.flownS = timeS;
    const movesOn = this.sortie !== twin.sortie && this.sortie < twin.mission.sorties.length;
    const swaps = movesOn || (timeS > this.flownS + SWAP_S && this.flownS > 0);
    if (swaps) this.flownS = -Infinity;
    const mode: Setpoint["mode"] = activity === "idle" ? "hold" : activity === "landing" ? "land" : "follow";
    twin.receive({
      ...{ pilotId: "autopilot", sequence: this.sequence++, timeS, mode, photos, sortie: this.sortie },
      target: { ...this.target, gimbalPitchDeg: this.gimbalPitchDeg },
      battery: state.battery + Number(swaps),
      phase: this.heightM < NEAR_FLOOR_M ? "takeoff" : "cruise",
    });
    const exposures = twin.tick();
    this.state = twin.state(0);
    this.yawRateDegPerS = wrapDeg(this.state.yawDeg - state.yawDeg) / TICK_S;
    if (swaps) this.floorZ = this.state.positionM[2];
    if (activity === "landing" && this.state.mode === "grounded") this.activity = "idle";
    return exposures;
  }

  private stepClimb(): void {
    const { positionM } = this.target;
    const stepM = Math.min(CLIMB_MPS * TICK_S, (this.climbToZ - positionM[2]) / 3);
    this.target = { ...this.target, timeS: this.twin.timeS, positionM: add(positionM, [0, 0, stepM]) };
  }

  private stepVelocity(): void {
    const { target, wanted } = this;
    const velocityMps = lerp(
      target.velocityMps,
      add(wanted.velocityMps, VELOCITY_BIAS_MPS),
      1 - Math.exp(-TICK_S / VELOCITY_LAG_S),
    );
    const accelMps2 = addScaled([0, 0, 0], subtract(velocityMps, target.velocityMps), 1 / TICK_S);
    const aheadM = addScaled(target.positionM, add(velocityMps, target.velocityMps), TICK_S / 2);
    this.target = {
      ...target,
      timeS: this.twin.timeS + TICK_S,
      positionM: distance(aheadM, this.state.positionM) < 1 ? aheadM : target.positionM,
      velocityMps,
      accelMps2,
      yawDeg: target.yawDeg + wanted.yawRateDegPerS * TICK_S,
      yawRateDegPerS: wanted.yawRateDegPerS,
    };
  }

  private here(): Target {
    return restingAt({ ...this.state, gimbalPitchDeg: 0 }, this.twin.timeS);
  }
}
