// A bridge before a scripted autopilot, with no physics and no socket. The script speaks in MAVLink's own numbers and
// shares no frame code with the bridge, so that an error in a sign cannot cancel.
import { Bridge } from "../../../bridge/aircraft/bridge.ts";
import { missionHash } from "../../../core/files/mission-file.ts";
import { restingAt } from "../../../core/protocol/bus/target.ts";
import { decodeFrame } from "../../../core/protocol/mavlink/codec.ts";
import { missionOf, scenarioOf, waypoint } from "../../missions.js";

export const MODE = { position: 0x30000, offboard: 0x60000, hold: 0x3040000, land: 0x6040000 };
export const PARAMETERS = {
  ...{ COM_OBL_RC_ACT: 5, COM_OF_LOSS_T: 1, NAV_DLL_ACT: 1, NAV_RCL_ACT: 1, COM_LOW_BAT_ACT: 2, GF_ACTION: 2 },
  ...{ COM_RC_OVERRIDE: 3, EKF2_EV_CTRL: 3, EKF2_HGT_REF: 3, EKF2_GPS_CTRL: 0, MNT_MODE_IN: 4, TRIG_MODE: 4 },
  ...{ COM_RCL_EXCEPT: 4, COM_FLTT_LOW_ACT: 1, COM_FLT_TIME_MAX: -1, COM_WIND_MAX: -1, COM_POS_LOW_EPH: -1 },
  ...{ COM_ACT_FAIL_ACT: 0, COM_IMB_PROP_ACT: 0, COM_GNSSLOSS_ACT: 0, NAV_TRAFF_AVOID: 1, COM_TRAFF_AVOID: 0 },
  ...{ COM_PARACHUTE: 0, COM_ARM_ODID: 0 },
};

/** The scene's +y is north, and the nose points along it. The aircraft's centre stands 0.1 m over home. */
export function scriptedMission(kind = "rtk", more = {}) {
  const vehicle = { maxSpeedMps: 1, maxAccelMps2: 1, maxYawRateDegPerS: 60, gearHeightM: 0.1, reservePct: 20 };
  const [home, above] = [waypoint([0, 0, 0], 90), waypoint([0, 0, 2], 90)];
  const sortie = [home, above, waypoint([4, 0, 2], 0, -30, ["gimbal"]), above, home];
  return missionOf(scenarioOf({ positioning: { kind }, vehicle, ...more }), [sortie, sortie]);
}

export const permitFor = (mission) => ({
  missionHash: missionHash(mission),
  verdict: { go: true, finding: "Go." },
  whyNotArmable: [],
  headroomM: Infinity,
  skyRefusal: () => undefined,
  chargesNeededPct: mission.sorties.map(() => 50),
});

export class Scripted {
  /** What the autopilot reports, by default as PX4. A test changes it at will. */
  aircraft = {
    ...{ autopilot: 12, type: 2, armed: false, mode: MODE.hold, gpsFix: 6, batteryPct: 90, parameters: PARAMETERS },
    ...{ nedM: [0, 0, 0], nedMps: [0, 0, 0], attitude: { roll: 0, pitch: 0, yaw: 0 }, gimbalQ: [1, 0, 0, 0] },
    /** Whether it moves to each setpoint, by 0.25 m a step at most. */
    follows: true,
    /** MAVLink's HIL flag, or 0 for a real aircraft, of which the checklist asks more. */
    hilFlag: 32,
    /** The messages that it leaves out. */
    withholds: [],
  };
  /** What the pilot answers each state with; undefined while it is silent. */
  pilot = { mode: "hold" };
  /** The tracker's error; undefined while it gives no fix. */
  trackerOffM = [0, 0, 0];
  sent = [];
  notices = [];
  steps = 0;

  constructor({ mission = scriptedMission(), ...settings } = {}, aircraft = {}) {
    Object.assign(this.aircraft, aircraft);
    this.missionHash = missionHash(mission);
    const publish = (topic, message) => {
      if (topic === "vehicle/state") this.state = message;
      if (topic === "vehicle/notice") this.notices.push(message.text);
    };
    const all = { mission, profile: "px4", permit: permitFor(mission), arm: true, ...settings };
    this.bridge = new Bridge(all, publish, (bytes) => this.receive(decodeFrame(bytes)));
    this.run(0.5);
  }

  /** In a hover at [0, 0, 1.1], following the pilot. */
  static hovering(settings) {
    const bed = new Scripted(settings);
    bed.pilot = { mode: "follow", target: { positionM: [0, 0, 1.1] } };
    return bed.run(2);
  }

  get mode() {
    return this.bridge.modes.mode;
  }

  get failures() {
    return this.bridge.checklist().flatMap(({ name, passed, finding }) => (passed ? [] : `${name}: ${finding}`));
  }

  last(name) {
    return this.sent.findLast((frame) => frame.name === name)?.fields;
  }

  run(durationS) {
    for (let step = 0; step < Math.round(20 * durationS); step++) {
      const timeS = ++this.steps / 20;
      const [northM, eastM, downM] = this.aircraft.nedM;
      this.bridge.clock.readWall(timeS);
      this.report(1000 * timeS);
      if (this.trackerOffM) {
        const positionM = [eastM, northM, 0.1 - downM].map((value, axis) => value + this.trackerOffM[axis]);
        this.bridge.readBus({ topic: "tracker/fix", message: { timeS, positionM, sigmaM: [0.01, 0.02, 0.03] } });
      }
      this.bridge.tick();
      if (this.pilot && this.state) this.answer(this.state);
    }
    return this;
  }

  answer({ sequence, timeS }) {
    const resting = restingAt({ positionM: [0, 0, 1.1], yawDeg: 90, gimbalPitchDeg: 0 }, timeS);
    const message = {
      ...{ pilotId: "pilot", sequence, timeS, photos: [], battery: 0, sortie: 0, missionHash: this.missionHash },
      ...this.pilot,
      target: { ...resting, ...this.pilot.target },
    };
    this.bridge.readBus({ topic: "pilot/setpoint", message });
  }

  report(time_boot_ms) {
    const { autopilot, type, armed, mode, gpsFix, batteryPct, nedM, nedMps, attitude, gimbalQ, withholds } =
      this.aircraft;
    const [[x, y, z], [vx, vy, vz]] = [nedM, nedMps];
    const messages = {
      HEARTBEAT: {
        type,
        autopilot,
        base_mode: (armed ? 128 : 0) | this.aircraft.hilFlag,
        custom_mode: mode,
        system_status: 4,
      },
      GPS_RAW_INT: { fix_type: gpsFix },
      SYS_STATUS: { battery_remaining: batteryPct },
      ATTITUDE: { time_boot_ms, ...attitude, yawspeed: 0 },
      LOCAL_POSITION_NED: { time_boot_ms, x, y, z, vx, vy, vz },
      GIMBAL_DEVICE_ATTITUDE_STATUS: { q: gimbalQ },
    };
    for (const [name, fields] of Object.entries(messages)) if (!withholds.includes(name)) this.say(name, fields);
  }

  say(name, fields) {
    this.bridge.readFrames([{ name, fields, system: 1, component: 1 }]);
  }

  receive(frame) {
    const { name, fields } = frame;
    const { aircraft } = this;
    this.sent.push(frame);
    if (name === "PARAM_REQUEST_READ" && fields.param_id in aircraft.parameters) {
      const { param_id } = fields;
      this.say("PARAM_VALUE", { param_id, param_value: aircraft.parameters[param_id], param_type: 9 });
    } else if (name === "SET_POSITION_TARGET_LOCAL_NED" && aircraft.armed && aircraft.follows) {
      const gapsM = [fields.x, fields.y, fields.z].map((value, axis) => value - aircraft.nedM[axis]);
      aircraft.nedM = aircraft.nedM.map((value, axis) => value + Math.max(-0.25, Math.min(0.25, gapsM[axis])));
    } else if (name === "COMMAND_LONG") {
      if (fields.command === 176) aircraft.mode = (fields.param3 << 24) | (fields.param2 << 16);
      if (fields.command === 400) aircraft.armed = fields.param1 === 1;
    }
  }
}
