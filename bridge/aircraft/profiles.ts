// What sets the three kinds of aircraft apart.
import {
  ARDUCOPTER_MODE,
  AUTOPILOT,
  GPS_FIX,
  type ProfileName,
  PX4_MODE,
} from "../../core/protocol/mavlink/constants.ts";
import type { MessageName } from "../../core/protocol/mavlink/dialect.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";

export interface Profile {
  name: ProfileName;
  title: string;
  autopilot: number;
  /** `control` obeys setpoints; `hold` and `land` need none. `names` has all that a message may have to name. */
  modes: { control: number; hold: number; land: number; names: Record<string, number> };
  /** With `velocity` the aircraft takes no position from outside, and the position loop closes in the bridge. */
  steering: "position" | "velocity";
  /** PX4 is lifted off by setpoints, which must flow before it enters the mode; the others by a command. */
  liftOff: "setpoint" | "command";
  /** Messages to ask for, with their rates in Hz. */
  streams: Partial<Record<MessageName, number>>;
  /** It refuses to stream its heartbeat more than once a second, but sends one whenever it is asked. */
  heartbeatOnRequest?: boolean;
  positionPeriodS: number;
  /**
   * How often it is sent its own estimate while the tracker is lost. PX4 drops a source that pauses for 0.4 s.
   * ArduCopter waits 7 s, and uses its barometer only once a fix is half a second old.
   */
  reckoningPeriodS?: number;
  /** PX4 refuses its hold without a place on the Earth, and a failsafe that should hold lands instead. */
  holdNeedsSatellites?: boolean;
  /** The best fix that it ever reports, where that is not RTK. */
  bestFix?: number;
  /** The charge at which it lands by itself and its heartbeat does not say so: a parameter, and its least value. */
  unannouncedLanding?: { parameter: string; leastPct: number };
  /** It answers a trigger only once the camera has, and takes a photo for each copy of the command. */
  answersTriggerLate?: boolean;
}

/** About 2.8 kB a second, which a 57,600 baud radio carries. */
const STREAMS: Profile["streams"] = {
  HEARTBEAT: 5,
  LOCAL_POSITION_NED: 20,
  ATTITUDE: 20,
  GIMBAL_DEVICE_ATTITUDE_STATUS: 10,
  GLOBAL_POSITION_INT: 2,
  GPS_RAW_INT: 2,
  SYS_STATUS: 2,
};

const BY_POSITION = { steering: "position", streams: STREAMS, positionPeriodS: 0.05 } as const;

const ARDUCOPTER_MODES = {
  control: ARDUCOPTER_MODE.guided,
  hold: ARDUCOPTER_MODE.brake,
  land: ARDUCOPTER_MODE.land,
  names: ARDUCOPTER_MODE,
};

export const PROFILES: Record<ProfileName, Profile> = {
  px4: {
    name: "px4",
    title: "PX4",
    autopilot: AUTOPILOT.px4,
    modes: { control: PX4_MODE.offboard, hold: PX4_MODE.hold, land: PX4_MODE.land, names: PX4_MODE },
    liftOff: "setpoint",
    heartbeatOnRequest: true,
    holdNeedsSatellites: true,
    reckoningPeriodS: 0.1,
    ...BY_POSITION,
  },
  ardupilot: {
    name: "ardupilot",
    title: "ArduCopter",
    autopilot: AUTOPILOT.ardupilot,
    modes: ARDUCOPTER_MODES,
    liftOff: "command",
    reckoningPeriodS: 2,
    ...BY_POSITION,
  },
  rosettadrone: {
    name: "rosettadrone",
    title: "RosettaDrone",
    autopilot: AUTOPILOT.ardupilot,
    modes: ARDUCOPTER_MODES,
    steering: "velocity",
    liftOff: "command",
    // The app ignores this. A real ArduPilot, whose heartbeat is the same, gives itself away by obeying.
    streams: { LOCAL_POSITION_NED: 2 },
    positionPeriodS: 0.2,
    bestFix: GPS_FIX.threeD,
    unannouncedLanding: { parameter: "DJI_SERIOUS_BAT", leastPct: 10 },
    answersTriggerLate: true,
  },
};

export function canHold({ holdNeedsSatellites }: Profile, tracked: boolean, { positioning }: Scenario): boolean {
  return !holdNeedsSatellites || !(tracked || positioning.kind === "onboard");
}

/** DO_SET_MODE's parameters. PX4 wants its main mode and its sub-mode apart. */
export function modeParameters({ autopilot }: Profile, mode: number): number[] {
  return autopilot === AUTOPILOT.px4 ? [1, (mode >> 16) & 0xff, mode >>> 24] : [1, mode];
}

export function modeName({ modes }: Profile, mode: number): string {
  return Object.entries(modes.names).find(([, number]) => number === mode)?.[0] ?? `number ${mode}`;
}
