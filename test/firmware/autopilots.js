// Starts real firmware afresh, set up as docs/firmware.md says. Neither firmware is part of this project.
import { networkInterfaces } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { expect } from "vitest";
import { ARDUCOPTER_MODE, NOMINAL_PLACE, PX4_MODE } from "../../core/protocol/mavlink/constants.ts";
import { folderWith } from "../folder.js";
import { start } from "../onceover.js";

/** Where each firmware sends its three MAVLink links. */
export const PORTS = { bridge: 14_540, cameras: 14_550, groundStation: 14_560 };
export const RETURN_HEIGHT_M = 30;

const lines = (parameters, prefix = "") =>
  Object.entries(parameters)
    .map(([name, value]) => `${prefix}${name} ${value}\n`)
    .join("");

const ARM_M = 0.174;
const px4 = {
  title: "PX4",
  vehicle: "px4",
  path: process.env.ONCEOVER_PX4,
  hil: "tcp://127.0.0.1:4560",
  simulatorParameter: "SIM_BAT_DRAIN",
  /** It refuses to send its heartbeat more than once a second. */
  modeMessage: "CURRENT_MODE",
  sendsOnlyIfAsked: [],
  modes: { ...PX4_MODE, mission: 0x04040000, descend: 0x14040000 },
  parameters: {
    ...{ COM_OBL_RC_ACT: 5, COM_OF_LOSS_T: 1, NAV_DLL_ACT: 1, NAV_RCL_ACT: 1, COM_LOW_BAT_ACT: 2, GF_ACTION: 2 },
    ...{ COM_RC_OVERRIDE: 3, COM_FLTT_LOW_ACT: 1, COM_RCL_EXCEPT: 4, MNT_MODE_IN: 4, TRIG_MODE: 4 },
    ...{ CA_ROTOR0_PX: ARM_M, CA_ROTOR1_PX: -ARM_M, CA_ROTOR2_PX: ARM_M, CA_ROTOR3_PX: -ARM_M },
    ...{ CA_ROTOR0_PY: ARM_M, CA_ROTOR1_PY: -ARM_M, CA_ROTOR2_PY: -ARM_M, CA_ROTOR3_PY: ARM_M },
    ...{ MPC_THR_HOVER: 0.59, EKF2_DECL_TYPE: 0, EKF2_MAG_CHECK: 0, SIM_BAT_DRAIN: 1080, SIM_BAT_MIN_PCT: 0 },
    ...{ MNT_MODE_OUT: 0, MNT_RANGE_PITCH: 180, MNT_DO_STAB: 0, PWM_MAIN_FUNC5: 421 },
    ...{ RTL_RETURN_ALT: RETURN_HEIGHT_M, SDLOG_MODE: -1 },
  },
  tracked: { EKF2_EV_CTRL: 3, EKF2_HGT_REF: 3, EKF2_GPS_CTRL: 0 },
  /** Its start-up script looks for these two files on the PATH before it takes its own. */
  launch(parameters) {
    const link = (port, mode) => `mavlink start -x -u ${port + 40} -o ${port} -r 4000000 -f -m ${mode}\n`;
    const folder = folderWith({
      "px4-rc.params": lines(parameters, "param set "),
      "px4-rc.mavlink":
        link(PORTS.bridge, "onboard") + link(PORTS.cameras, "minimal") + link(PORTS.groundStation, "minimal"),
    })();
    const env = { ...process.env, PX4_SIM_MODEL: "none_iris", PATH: folder + delimiter + process.env.PATH };
    const build = resolve(this.path, "build/px4_sitl_default");
    return start(join(build, "bin/px4"), ["-d", "-w", folder, join(build, "etc")], folder, env);
  },
};

const arduCopter = {
  title: "ArduCopter",
  vehicle: "ardupilot",
  path: process.env.ONCEOVER_ARDUCOPTER,
  hil: "udp://127.0.0.1:9002",
  simulatorParameter: "SIM_SPEEDUP",
  modeMessage: "HEARTBEAT",
  sendsOnlyIfAsked: ["MISSION_CURRENT"],
  modes: { mission: 3, return: ARDUCOPTER_MODE.rtl, position: ARDUCOPTER_MODE.loiter, ...ARDUCOPTER_MODE },
  parameters: {
    ...{ FS_GCS_ENABLE: 7, GUID_TIMEOUT: 1, FS_THR_ENABLE: 7, BATT_FS_CRT_ACT: 1, FENCE_ACTION: 4, FS_DR_ENABLE: 1 },
    ...{ FRAME_CLASS: 1, FRAME_TYPE: 1, SCHED_LOOP_RATE: 250, MOT_THST_EXPO: 0, MOT_THST_HOVER: 0.55 },
    ...{
      MNT1_TYPE: 7,
      MNT1_PITCH_MIN: -90,
      MNT1_PITCH_MAX: 90,
      SERVO5_FUNCTION: 7,
      SERVO5_MIN: 1000,
      SERVO5_MAX: 2000,
    },
    ...{ CAM1_TYPE: 1, SERVO6_FUNCTION: 10, BATT_MONITOR: 4, BATT_CAPACITY: 10_000 },
    ...{ RTL_ALT: 100 * RETURN_HEIGHT_M, LOG_BACKEND_TYPE: 0 },
  },
  tracked: {
    ...{ VISO_TYPE: 1, EK3_SRC1_POSXY: 6, EK3_SRC1_POSZ: 6, EK3_SRC1_VELXY: 0, EK3_SRC1_VELZ: 0, EK3_SRC1_YAW: 1 },
    GPS1_TYPE: 0,
  },
  launch(parameters) {
    const defaults = resolve(this.path, "Tools/autotest/default_params/copter.parm");
    const folder = folderWith({ "onceover.parm": lines(parameters) })();
    const { latDeg, lonDeg, altitudeAmslM } = NOMINAL_PLACE;
    const links = Object.values(PORTS).map((port, index) => `--serial${index}=udpclient:127.0.0.1:${port}`);
    const place = ["--home", [latDeg, lonDeg, altitudeAmslM, 0].join()];
    const setUp = ["--defaults", [defaults, join(folder, "onceover.parm")].join()];
    return start(
      resolve(this.path, "build/sitl/bin/arducopter"),
      ["--model", "JSON", ...place, ...setUp, ...links],
      folder,
    );
  },
};

/** Those whose build is named. */
export const AUTOPILOTS = [px4, arduCopter].filter(({ path }) => path);

/** Both firmwares take commands on every network interface, so they start only where there is none but loopback. */
export function startFirmware(autopilot, tracked, more = {}) {
  const outward = Object.values(networkInterfaces()).flatMap((all) => all.filter(({ internal }) => !internal));
  expect(outward, "Run these tests in a network namespace of their own, as docs/firmware.md says.").toEqual([]);
  return autopilot.launch({ ...autopilot.parameters, ...(tracked && autopilot.tracked), ...more });
}
