// The autopilot's parameters that must be right before a flight near a structure. The bridge reads them and sets none.
import type { ProfileName } from "../../core/protocol/mavlink/constants.ts";

export interface Rule {
  topic: "failsafes" | "positioning" | "cameras";
  /** Its name, then its names in other releases. */
  names: string[];
  /** The values that pass, of which the first is advised; or the highest that does. */
  allowed: number[] | { atMost: number };
  /** Values that fly home in a straight line, which pass only where the twin found that way clear. */
  returning?: number[];
  /** What the rule is for, completing "so that …". */
  purpose: string;
  /** The rule lapses while this parameter is zero. */
  enabledBy?: string;
}

interface Needs {
  tracker: boolean;
  gimbal: boolean;
  trigger: boolean;
}

type RuleRow = [name: string, allowed: Rule["allowed"], purpose: string, more?: Partial<Rule>];

const rulesOn = (topic: Rule["topic"], applies: boolean, rows: RuleRow[]): Rule[] =>
  applies ? rows.map(([name, allowed, purpose, more]) => ({ topic, names: [name], allowed, purpose, ...more })) : [];

const px4Rules = ({ tracker, gimbal, trigger }: Needs): Rule[] => [
  ...rulesOn("failsafes", true, [
    ["COM_OBL_RC_ACT", [5, 4], "it holds or lands when setpoints stop", { returning: [3] }],
    ["COM_OF_LOSS_T", { atMost: 1 }, "it stops soon when setpoints do"],
    ["NAV_DLL_ACT", [1, 0, 3], "it holds or lands when the link is lost", { returning: [2] }],
    ["NAV_RCL_ACT", [1, 3], "it holds or lands when radio control is lost", { returning: [2] }],
    ["COM_LOW_BAT_ACT", [2], "it lands on an empty battery", { returning: [1, 3] }],
    ["GF_ACTION", [2, 0, 1, 5], "it holds or lands at its own fence", { returning: [3] }],
    ["COM_RC_OVERRIDE", [3, 2], "moving the sticks takes over"],
  ]),
  ...rulesOn("positioning", tracker, [
    ["EKF2_EV_CTRL", [3], "it takes the tracker's position, and no heading"],
    ["EKF2_HGT_REF", [3], "its height is the tracker's"],
    ["EKF2_GPS_CTRL", [0], "satellites do not pull it away from the tracker"],
  ]),
  ...rulesOn("cameras", gimbal, [["MNT_MODE_IN", [4, 0], "the gimbal obeys MAVLink"]]),
  ...rulesOn("cameras", trigger, [["TRIG_MODE", [1, 4], "the trigger fires on command"]]),
];

const arduCopterRules = ({ tracker, trigger }: Needs): Rule[] => [
  ...rulesOn("failsafes", true, [
    ["FS_GCS_ENABLE", [7, 5], "it brakes or lands when the link is lost", { returning: [1] }],
    ["MAV_GCS_SYSID", [255], "it watches the bridge's heartbeat", { names: ["MAV_GCS_SYSID", "SYSID_MYGCS"] }],
    ["GUID_TIMEOUT", { atMost: 1 }, "it stops soon when setpoints do"],
    ["FS_THR_ENABLE", [7, 3], "it brakes or lands when radio control is lost", { returning: [1] }],
    ["FS_EKF_ACTION", [1, 3], "it lands when its position is lost"],
    ["BATT_FS_LOW_ACT", [0, 1], "it does not fly home on a low battery", { returning: [2] }],
    ["BATT_FS_CRT_ACT", [1], "it lands on an empty battery", { returning: [2] }],
    ["FENCE_ACTION", [4, 0, 2], "it brakes or lands at its own fence", { returning: [1], enabledBy: "FENCE_ENABLE" }],
  ]),
  ...rulesOn("positioning", tracker, [
    ["VISO_TYPE", [1, 3], "it takes the tracker's position"],
    ["EK3_SRC1_POSXY", [6], "its position is the tracker's"],
    ["EK3_SRC1_POSZ", [6], "its height is the tracker's"],
    ["EK3_SRC1_VELXY", [0], "it expects no velocity from outside"],
    ["EK3_SRC1_VELZ", [0], "it expects no climb rate from outside"],
    ["EK3_SRC1_YAW", [1], "its heading is the compass's"],
  ]),
  ...rulesOn("cameras", trigger, [["CAM1_TYPE", [1, 2, 3, 4, 5, 6, 7, 8], "the trigger fires on command"]]),
];

/** RosettaDrone passes none of the aircraft's settings on. */
export function rulesFor(profile: ProfileName, needs: Needs): Rule[] {
  return { px4: px4Rules, ardupilot: arduCopterRules, rosettadrone: () => [] }[profile](needs);
}

/** The parameters that hold the height of the autopilot's own return, with their metres per unit. */
const RETURN_HEIGHTS = { px4: ["RTL_RETURN_ALT", 1], ardupilot: ["RTL_ALT", 0.01], rosettadrone: undefined } as const;

export function parameterNames(profile: ProfileName, rules: readonly Rule[]): string[] {
  const names = rules.flatMap(({ names, enabledBy }) => [...names, enabledBy]);
  return [...names, RETURN_HEIGHTS[profile]?.[0]].filter((name) => name !== undefined);
}

/** Whether the autopilot's return flies at the height at which the twin found the way home clear. */
export function returnIsClear(profile: ProfileName, values: ReadonlyMap<string, number>, clearAtM?: number): boolean {
  const [name, metres] = RETURN_HEIGHTS[profile] ?? [];
  return name !== undefined && Math.abs(values.get(name)! * metres! - clearAtM!) < 0.5;
}

/** What is wrong, with its remedy. `unread` says that the value has yet to come. */
export function faultOf(rule: Rule, values: ReadonlyMap<string, number>, mayReturn: boolean) {
  const { names, allowed, returning = [], purpose, enabledBy } = rule;
  if (enabledBy && values.get(enabledBy) === 0) return undefined;
  const name = names.find((other) => values.has(other));
  if (!name) return { unread: true, text: `${names[0]} could not be read.` };
  const value = values.get(name)!;
  const returns = returning.includes(value);
  if (("atMost" in allowed ? value <= allowed.atMost : allowed.includes(value)) || (returns && mayReturn))
    return undefined;
  const advised = "atMost" in allowed ? allowed.atMost : allowed[0];
  const danger = returns ? ", a climb and a straight flight home that the twin has not cleared" : "";
  return {
    unread: false,
    text: `${name} is ${Number(value.toPrecision(4))}${danger}. Set it to ${advised}, so that ${purpose}.`,
  };
}
