// The numbers of MAVLink's enumerations that Onceover uses, and the two autopilots' flight modes.
import type { FixState } from "../../schema/scenario/positioning.ts";

export const AUTOPILOT = { ardupilot: 3, none: 8, px4: 12 } as const;
export const GROUND_STATION = 6;
export const QUADROTOR = 2;
/** Quadrotor, coaxial, helicopter, hexarotor, octorotor, tricopter, dodecarotor, decarotor and generic multirotor. */
export const ROTORCRAFT: readonly number[] = [2, 3, 4, 13, 14, 15, 29, 35, 43];

/** Bits of HEARTBEAT's `base_mode`. */
export const BASE_MODE = { custom: 1, hil: 32, armed: 128 } as const;
export const SYSTEM_STATUS = { standby: 3, active: 4, critical: 5 } as const;
export const GPS_FIX = { none: 1, threeD: 3, rtkFloat: 5, rtkFixed: 6 } as const;

const GPS_FIX_OF_STATE: Partial<Record<FixState, number>> = {
  ideal: GPS_FIX.rtkFixed,
  fixed: GPS_FIX.rtkFixed,
  float: GPS_FIX.rtkFloat,
  single: GPS_FIX.threeD,
};
export const gpsFixOf = (state: FixState): number => GPS_FIX_OF_STATE[state] ?? GPS_FIX.none;
export const PARAM_TYPE = { int32: 6, float: 9 } as const;
export const FRAME_LOCAL_NED = 1;
/** The `mission_type` of the list of rally points. */
export const RALLY_LIST = 2;
/** Flags of a command to a gimbal. Without them PX4 takes its roll and pitch relative to the body, not the horizon. */
export const GIMBAL_LOCK = { roll: 4, pitch: 8 } as const;

export const COMMAND = {
  land: 21,
  takeOff: 22,
  setMode: 176,
  setServo: 183,
  digicamControl: 203,
  arm: 400,
  setMessageInterval: 511,
  requestMessage: 512,
  gimbalPitchYaw: 1000,
  gimbalConfigure: 1001,
  imageCapture: 2000,
} as const;

export const RESULT = { accepted: 0, tryLater: 1, denied: 2, unsupported: 3, failed: 4, inProgress: 5 } as const;

/** Bits of a position target's `type_mask`. A set bit means that the fields are ignored. */
export const IGNORE = { position: 7, velocity: 56, acceleration: 448, yaw: 1024, yawRate: 2048 } as const;

export const ARDUCOPTER_MODE = { stabilize: 0, guided: 4, loiter: 5, rtl: 6, land: 9, brake: 17 } as const;

/** As HEARTBEAT carries them: the sub-mode in the top byte, and the main mode in the next. */
export const PX4_MODE = {
  altitude: 0x00020000,
  position: 0x00030000,
  offboard: 0x00060000,
  hold: 0x03040000,
  return: 0x05040000,
  land: 0x06040000,
} as const;

export const PROFILE_NAMES = ["px4", "ardupilot", "rosettadrone"] as const;
export type ProfileName = (typeof PROFILE_NAMES)[number];

/** A MAVLink camera's component id is this, plus its place in the scenario's list. */
export const FIRST_CAMERA_COMPONENT = 100;
/** Stands for home where a scene has no place on the Earth and an autopilot insists on one. */
export const NOMINAL_PLACE = { latDeg: 47.397742, lonDeg: 8.545594, altitudeAmslM: 488 };
/** RosettaDrone takes the gimbal's pitch as a servo pulse, and spreads each turn over `turnS`, however small. */
export const ROSETTA_GIMBAL = { servo: 9, centreUs: 1500, usPerDeg: 5.5, turnS: 2 };
/** DJI's take-off ends at this height, whatever is asked. */
export const DJI_TAKEOFF_M = 1.2;

const floatBits = new DataView(new ArrayBuffer(4));

/** PX4 puts an integer parameter's four bytes into the float field, where ArduPilot converts the number. */
export function integerOfFloatBits(value: number): number {
  floatBits.setFloat32(0, value);
  return floatBits.getInt32(0);
}

export function floatOfIntegerBits(value: number): number {
  floatBits.setInt32(0, value);
  return floatBits.getFloat32(0);
}
