// The one place where the scene's frame meets an autopilot's north, east and down.
import { type Attitude, add, RAD_PER_DEG, subtract, type Vec3, wrapDeg } from "../../math/frames.ts";

/** As ATTITUDE has it: radians, with yaw clockwise from north. */
export interface NedAttitude {
  roll: number;
  pitch: number;
  yaw: number;
}

export class NedFrame {
  private readonly cos: number;
  private readonly sin: number;

  /** `originM` is the autopilot's origin in the scene; `yBearingDeg` the bearing of the scene's +y, clockwise. */
  constructor(
    public originM: Vec3,
    readonly yBearingDeg: number,
  ) {
    this.cos = Math.cos(yBearingDeg * RAD_PER_DEG);
    this.sin = Math.sin(yBearingDeg * RAD_PER_DEG);
  }

  nedOfVector([x, y, z]: Vec3): Vec3 {
    return [this.cos * y - this.sin * x, this.cos * x + this.sin * y, -z];
  }

  /** The map swaps two axes and flips the third, so it is its own inverse. */
  vectorOfNed(ned: Vec3): Vec3 {
    return this.nedOfVector(ned);
  }

  nedOfPoint(pointM: Vec3): Vec3 {
    return this.nedOfVector(subtract(pointM, this.originM));
  }

  pointOfNed(nedM: Vec3): Vec3 {
    return add(this.originM, this.vectorOfNed(nedM));
  }

  headingRadOf(yawDeg: number): number {
    return wrapDeg(90 + this.yBearingDeg - yawDeg) * RAD_PER_DEG;
  }

  yawDegOf(headingRad: number): number {
    return wrapDeg(90 + this.yBearingDeg - headingRad / RAD_PER_DEG);
  }

  /** Nose up and left side up are positive in both frames. */
  nedOfAttitude({ yawDeg, pitchDeg, rollDeg }: Attitude): NedAttitude {
    return { roll: rollDeg * RAD_PER_DEG, pitch: pitchDeg * RAD_PER_DEG, yaw: this.headingRadOf(yawDeg) };
  }

  attitudeOfNed({ roll, pitch, yaw }: NedAttitude): Attitude {
    return { yawDeg: this.yawDegOf(yaw), pitchDeg: pitch / RAD_PER_DEG, rollDeg: roll / RAD_PER_DEG };
  }
}

/** A gimbal's attitude as w, x, y and z, with no roll and its yaw with the nose. */
export function quaternionOfPitch(pitchDeg: number): number[] {
  const halfRad = (pitchDeg * RAD_PER_DEG) / 2;
  return [Math.cos(halfRad), 0, Math.sin(halfRad), 0];
}

/** The pitch of the camera's axis, whatever the yaw. Unlike an Euler angle, it runs on smoothly past straight down. */
export function pitchOfQuaternion([w = 1, x = 0, y = 0, z = 0]: readonly number[]): number {
  return Math.atan2(2 * (w * y - x * z), w * w - x * x - y * y + z * z) / RAD_PER_DEG;
}
