// The autopilot's parameters that must be right before a flight near a structure. The bridge reads them and sets none.
import type { ProfileName } from "../../core/protocol/mavlink/constants.ts";

/** Null stands for a parameter that the firmware does not have. One that has yet to come is left out. */
export type ParameterValues = ReadonlyMap<string, number | null>;

/** The values that pass, of which the first is advised; or a test of a value, and one that passes it. */
type Allowed = number[] | { advised: number; passes(value: number): boolean };

export interface Rule {
  topic: "failsafes" | "positioning" | "cameras";
  name: string;
  allowed: Allowed;
  /** Values that fly home in a straight line, which pass only where the twin found that way clear. */
  returning?: number[] | "any other";
  /** What the rule is for, completing "so that …". */
  purpose: string;
  /** The rule lapses unless this parameter is above zero. */
  enabledBy?: string;
  /** Its name in other releases, and the values that pass under that name if they differ. */
  renamed?: { name: string; allowed?: Allowed };
  /** What a release without the parameter does: it lacks that failsafe, or it always returns. */
  ifAbsent?: "passes" | "returns";
}

/** What is wrong, with its remedy. `unread` says that waiting may mend it. */
export interface Fault {
  unread: boolean;
  text: string;
}

interface Needs {
  tracker: boolean;
  /** The aircraft finds its way by vision or SLAM alone. */
  onboard: boolean;
  /** It does so where satellites fail. */
  onboardInShade: boolean;
  gimbal: boolean;
  trigger: boolean;
  reservePct: number;
}

type RuleRow = [name: string, allowed: Allowed, purpose: string, more?: Partial<Rule>];

export const atMost = (most: number, advised = most): Allowed => ({ advised, passes: (value) => value <= most });

export const rulesOn = (topic: Rule["topic"], applies: boolean, rows: RuleRow[]): Rule[] =>
  applies ? rows.map(([name, allowed, purpose, more]) => ({ topic, name, allowed, purpose, ...more })) : [];

/** For a failsafe that only some releases have. */
const optional = (...returning: number[]): Partial<Rule> => ({ returning, ifAbsent: "passes" });

const OFFBOARD_BIT = 4;
/** In EKF2_EV_CTRL, the level position of a vision system. */
const VISION_POSITION_BIT = 1;

/** Every way to a return in `commander/failsafe/failsafe.cpp`, outside missions, and the traffic avoidance. */
const px4Rules = ({ tracker, onboard, onboardInShade, gimbal, trigger }: Needs): Rule[] => [
  ...rulesOn("failsafes", true, [
    ["COM_OBL_RC_ACT", [5, 4], "it holds or lands when setpoints stop", { returning: [3] }],
    ["COM_OF_LOSS_T", atMost(1), "it stops soon when setpoints do"],
    ["NAV_DLL_ACT", [1, 0, 3], "it holds or lands when the link is lost", { returning: [2] }],
    ["NAV_RCL_ACT", [1, 3, 7], "it holds or lands when radio control is lost", { returning: [2] }],
    ["COM_LOW_BAT_ACT", [2], "it lands on an empty battery", { returning: [1, 3] }],
    ["GF_ACTION", [2, 0, 1, 5], "it holds or lands at its own fence", { returning: [3] }],
    [
      "COM_RC_OVERRIDE",
      [3, 2],
      "moving the sticks takes over",
      { renamed: { name: "MAN_OVERRIDE_SPD", allowed: { advised: 1, passes: (speed) => speed >= 0 } } },
    ],
    [
      "COM_FLTT_LOW_ACT",
      [1, 0],
      "it does not fly home when little flight time is left",
      // With no place on the Earth it has no time to home, so this failsafe never acts.
      { returning: [3], ifAbsent: tracker || onboard ? "passes" : "returns" },
    ],
    [
      "COM_FLT_TIME_MAX",
      atMost(0, -1),
      "it does not fly home after a set time",
      { ...optional(), returning: "any other" },
    ],
    [
      "COM_WIND_MAX_ACT",
      [1, 0, 2, 5],
      "it does not fly home in a strong wind",
      { returning: [3], enabledBy: "COM_WIND_MAX", ifAbsent: "returns" },
    ],
    [
      "COM_POS_LOW_ACT",
      [1, 0, 2, 5],
      "it does not fly home from a hold when its position is poor",
      { returning: [3], enabledBy: "COM_POS_LOW_EPH", ifAbsent: "returns" },
    ],
    ["COM_ACT_FAIL_ACT", [0, 1, 2], "it does not fly home when a motor fails", optional(3)],
    ["COM_IMB_PROP_ACT", [0, -1, 2], "it does not fly home when a propeller is out of balance", optional(1)],
    ["COM_GNSSLOSS_ACT", [0, 2], "it does not fly home when a receiver fails", optional(1)],
    ["NAV_TRAFF_AVOID", [1, 0, 3, 4], "it does not fly home when other aircraft come near", optional(2)],
    ["COM_TRAFF_AVOID", [1, 0, 2, 4], "it does not fly home when its traffic receiver fails", optional(3)],
    ["COM_PARACHUTE", [2, 0, 1, 4], "it does not fly home when its parachute fails", optional(3)],
    ["COM_ARM_ODID", [2, 0, 1, 4], "it does not fly home when its remote ID fails", optional(3)],
  ]),
  ...rulesOn("failsafes", tracker || onboard, [
    [
      "COM_RCL_EXCEPT",
      { advised: OFFBOARD_BIT, passes: (modes) => (modes & OFFBOARD_BIT) !== 0 },
      "it keeps to the path when radio control is lost: without satellites it cannot hold, and would land",
    ],
  ]),
  ...rulesOn("positioning", tracker, [
    ["EKF2_EV_CTRL", [3], "it takes the tracker's position, and no heading"],
    ["EKF2_HGT_REF", [3], "its height is the tracker's"],
    ["EKF2_GPS_CTRL", [0], "satellites do not pull it away from the tracker"],
  ]),
  ...rulesOn("positioning", onboard || onboardInShade, [
    [
      "EKF2_EV_CTRL",
      { advised: 3, passes: (uses) => (uses & VISION_POSITION_BIT) !== 0 },
      "it takes the position of its vision or SLAM",
    ],
  ]),
  ...rulesOn("positioning", onboard, [
    ["EKF2_GPS_CTRL", [0], "satellites, which the plan has no margin for, do not move it"],
  ]),
  ...rulesOn("cameras", gimbal, [["MNT_MODE_IN", [4, 0], "the gimbal obeys MAVLink"]]),
  ...rulesOn("cameras", trigger, [["TRIG_MODE", [1, 4], "the trigger fires on command"]]),
];

const furtherBatteries = (): RuleRow[] =>
  [2, 3, 4, 5, 6, 7, 8, 9].flatMap((battery) =>
    ["LOW", "CRT"].map(
      (level): RuleRow => [`BATT${battery}_FS_${level}_ACT`, [0, 1], "that battery does not send it home", optional(2)],
    ),
  );

const arduCopterRules = ({ tracker, onboard, onboardInShade, trigger }: Needs): Rule[] => [
  ...rulesOn("failsafes", true, [
    ["FS_GCS_ENABLE", [7, 5], "it brakes or lands when the link is lost", { returning: [1] }],
    ["MAV_GCS_SYSID", [255], "it watches the bridge's heartbeat", { renamed: { name: "SYSID_MYGCS" } }],
    ["GUID_TIMEOUT", atMost(1), "it stops soon when setpoints do"],
    ["FS_THR_ENABLE", [7, 3], "it brakes or lands when radio control is lost", { returning: [1] }],
    ["FS_EKF_ACTION", [1, 3], "it lands when its position is lost"],
    ["FS_DR_ENABLE", [1, 0], "it does not fly home by dead reckoning", optional()],
    ["BATT_FS_LOW_ACT", [0, 1], "it does not fly home on a low battery", { returning: [2] }],
    ["BATT_FS_CRT_ACT", [1], "it lands on an empty battery", { returning: [2] }],
    ...furtherBatteries(),
    // FENCE_ENABLE 0 proves nothing: FENCE_AUTOENABLE, a switch or a ground station can turn the fence on in flight.
    ["FENCE_ACTION", [4, 0, 2], "it brakes or lands at its own fence", { returning: [1] }],
    ["AVD_F_ACTION", [1, 0, 6], "it does not swerve from other aircraft", { ...optional(5), enabledBy: "AVD_ENABLE" }],
  ]),
  ...rulesOn("positioning", tracker, [
    ["VISO_TYPE", [1, 3], "it takes the tracker's position"],
    ["EK3_SRC1_POSXY", [6], "its position is the tracker's"],
    ["EK3_SRC1_POSZ", [6], "its height is the tracker's"],
    ["EK3_SRC1_VELXY", [0], "it expects no velocity from outside"],
    ["EK3_SRC1_VELZ", [0], "it expects no climb rate from outside"],
    ["EK3_SRC1_YAW", [1], "its heading is the compass's"],
  ]),
  ...rulesOn("positioning", onboard || onboardInShade, [
    ["VISO_TYPE", [1, 2, 3], "it hears its vision or SLAM"],
    [onboard ? "EK3_SRC1_POSXY" : "EK3_SRC2_POSXY", [6], "it takes the position of its vision or SLAM"],
  ]),
  ...rulesOn("cameras", trigger, [["CAM1_TYPE", [1, 2, 3, 4, 5, 6, 7, 8], "the trigger fires on command"]]),
];

const READ_ON_CONNECTING = "RosettaDrone reads it when it connects, and shows 1 until then, or -99 if it cannot";

/** The app's stand-in value for both is 1, so only 0 is known to be the aircraft's. No DJI return is ever cleared. */
const rosettaDroneRules = ({ reservePct }: Needs): Rule[] =>
  rulesOn("failsafes", true, [
    ["DJI_FAILSAFE", [0], `it hovers when the signal is lost. ${READ_ON_CONNECTING}`],
    ["DJI_SMART_RTH", [0], `it does not fly home on a low battery. ${READ_ON_CONNECTING}`],
    ["DJI_SERIOUS_BAT", atMost(Math.max(10, reservePct - 2), 10), "it does not land before it is down to the reserve"],
  ]);

export function rulesFor(profile: ProfileName, needs: Needs): Rule[] {
  return { px4: px4Rules, ardupilot: arduCopterRules, rosettadrone: rosettaDroneRules }[profile](needs);
}

export function parameterNames(rules: readonly Rule[]): string[] {
  const names = rules.flatMap(({ name, renamed, enabledBy }) => [name, renamed?.name, enabledBy]);
  return [...new Set(names)].filter((name) => name !== undefined);
}

const unread = (name: string): Fault => ({ unread: true, text: `${name} could not be read.` });

/** `againstReturn` says why the autopilot's own return is not known to be clear, unless it is. */
export function faultOf(rule: Rule, values: ParameterValues, againstReturn?: Fault): Fault | undefined {
  const { returning = [], purpose, enabledBy, renamed } = rule;
  const enabled = enabledBy === undefined ? 1 : values.get(enabledBy);
  if (enabled === undefined) return unread(enabledBy!);
  if (enabled === null || enabled <= 0) return undefined;
  const orReturn = (text: string): Fault | undefined =>
    againstReturn && { unread: againstReturn.unread, text: `${text} ${againstReturn.text}` };

  const isRenamed = renamed !== undefined && typeof values.get(renamed.name) === "number";
  const { name, allowed = rule.allowed } = isRenamed ? renamed : rule;
  const value = values.get(name);
  if (value === null && rule.ifAbsent === "passes") return undefined;
  if (value === null && rule.ifAbsent === "returns") {
    const remedy = enabledBy ? `Set ${enabledBy} to -1` : "Update the firmware";
    return orReturn(`This firmware has no ${name}, and always returns. ${remedy}, so that ${purpose}.`);
  }
  if (typeof value !== "number") return unread(name);
  if (Array.isArray(allowed) ? allowed.includes(value) : allowed.passes(value)) return undefined;
  const found = `${name} is ${Number(value.toPrecision(4))}`;
  const remedy = `Set it to ${Array.isArray(allowed) ? allowed[0] : allowed.advised}, so that ${purpose}.`;
  return returning === "any other" || returning.includes(value)
    ? orReturn(`${found}, a climb and a straight flight home. ${remedy}`)
    : { unread: false, text: `${found}. ${remedy}` };
}
