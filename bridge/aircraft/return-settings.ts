// Whether the autopilot is set to fly the very return that pre-flight found clear.
import type { ProfileName } from "../../core/protocol/mavlink/constants.ts";
import { RETURN_CONE } from "../../core/protocol/mavlink/own-return.ts";
import { atMost, type Fault, faultOf, type ParameterValues, type Rule, rulesOn } from "./parameters.ts";

const HEIGHT_TOLERANCE_M = 0.05;
/** ArduCopter takes a shallower cone for none. */
const LEAST_CONE_SLOPE = 0.5;
/** The most that ArduCopter's FENCE_MARGIN can be. It returns that far under its fence's top. */
const FENCE_MARGIN_M = 10;
const AS_CHECKED = "it returns by the way that was checked";

const heightOf = (heightM: number, unitsPerM: number): Rule["allowed"] => ({
  advised: heightM * unitsPerM,
  passes: (value) => Math.abs(value / unitsPerM - heightM) <= HEIGHT_TOLERANCE_M,
});

const px4Rules = (heightM: number): Rule[] =>
  rulesOn("failsafes", true, [
    ["RTL_RETURN_ALT", heightOf(heightM, 1), AS_CHECKED],
    ["RTL_TYPE", [0], "it flies to home, and not along a stored mission"],
    ["RTL_CONE_ANG", atMost(RETURN_CONE.px4HalfAngleDeg), AS_CHECKED],
    ["RTL_MIN_DIST", atMost(RETURN_CONE.px4WithinM), AS_CHECKED],
    // It climbs to twice this radius at least.
    ["NAV_ACC_RAD", atMost(heightM / 2), AS_CHECKED],
  ]);

/** Release 4.7 has in metres what earlier ones have in centimetres. */
const arduCopterRules = (heightM: number): Rule[] =>
  rulesOn("failsafes", true, [
    ["RTL_ALT_M", heightOf(heightM, 1), AS_CHECKED, { renamed: { name: "RTL_ALT", allowed: heightOf(heightM, 100) } }],
    ["RTL_CLIMB_MIN_M", [0], AS_CHECKED, { renamed: { name: "RTL_CLIMB_MIN" } }],
    ["RTL_ALT_FINAL_M", [0], AS_CHECKED, { renamed: { name: "RTL_ALT_FINAL" } }],
    ["RTL_ALT_TYPE", [0], "its height counts from home, and not from the terrain"],
    [
      "RTL_CONE_SLOPE",
      {
        advised: RETURN_CONE.arduCopterSlope,
        passes: (slope) => slope >= RETURN_CONE.arduCopterSlope || slope < LEAST_CONE_SLOPE,
      },
      AS_CHECKED,
    ],
    [
      "FENCE_ALT_MAX",
      { advised: heightM + FENCE_MARGIN_M, passes: (topM) => topM >= heightM + FENCE_MARGIN_M },
      "its fence does not lower the return",
    ],
  ]);

/** A DJI aircraft's return depends on its model, so none is ever cleared. */
export function returnRules(profile: ProfileName, clearAtM: number | undefined): Rule[] {
  if (clearAtM === undefined || profile === "rosettadrone") return [];
  return profile === "px4" ? px4Rules(clearAtM) : arduCopterRules(clearAtM);
}

/** Why a failsafe must not fly home, unless it may. `clearAtM` is the height that pre-flight found clear. */
export function returnFault(
  profile: ProfileName,
  { parameters, rallyPoints }: { parameters: ParameterValues; rallyPoints?: number },
  clearAtM: number | undefined,
): Fault | undefined {
  const rules = returnRules(profile, clearAtM);
  if (rules.length === 0) return { unread: false, text: "Pre-flight has not cleared that way." };
  const other = "Pre-flight cleared a return, but";
  const [fault] = rules.flatMap((rule) => faultOf(rule, parameters) ?? []);
  if (fault) return { ...fault, text: `${other} ${fault.text}` };
  if (rallyPoints === undefined) return { unread: true, text: `${other} the rally points could not be read.` };
  if (rallyPoints === 0) return undefined;
  return { unread: false, text: `${other} the autopilot would fly to a rally point. Delete its rally points.` };
}
