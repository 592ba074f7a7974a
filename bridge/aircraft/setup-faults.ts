// Where the aircraft, as it is built and set up, does not suit the mission.
import { GPS_FIX } from "../../core/protocol/mavlink/constants.ts";
import type { Mission } from "../../core/schema/mission.ts";
import type { Connection } from "./connection.ts";
import type { Gimbal } from "./gimbal.ts";
import type { Locator } from "./locator.ts";
import { type Fault, faultOf, type Rule } from "./parameters.ts";
import { canHold } from "./profiles.ts";
import { returnFault } from "./return-settings.ts";

/** With positions further apart than this, a lost one or two would stop the flight. */
const SLOWEST_POSITION_S = 0.125;

interface Setup {
  mission: Mission;
  permit: { clearReturnM?: number };
  connection: Connection;
  locator: Locator;
  gimbal?: Gimbal;
  rules: readonly Rule[];
}

function unreportedRtk({ connection: { profile }, locator, mission }: Setup): Fault | undefined {
  const needsRtk = !locator.tracked && !["gnss", "onboard"].includes(mission.scenario.positioning.kind);
  if (!needsRtk || (profile.bestFix ?? GPS_FIX.rtkFixed) >= GPS_FIX.rtkFixed) return undefined;
  const text = `${profile.title} never reports an RTK fix, which the mission needs. Plan again with positioning of the kind gnss or lidar.`;
  return { unread: false, text };
}

/** PX4 slows all its streams to fit a link's set rate, which on a telemetry port is 1,200 B/s by default. */
function slowPositions({ connection: { profile, telemetry } }: Setup): Fault | undefined {
  const { positionPeriodS = 0 } = telemetry;
  if (positionPeriodS <= SLOWEST_POSITION_S) return undefined;
  const remedy = profile.name === "px4" ? "Set this link's MAV_n_RATE to 0 or over 5000, or use" : "Use";
  return { unread: true, text: `Positions come only every ${positionPeriodS.toFixed(2)} s. ${remedy} a faster link.` };
}

function slowGimbal({ gimbal }: Setup): Fault | undefined {
  return gimbal?.unfitness === undefined ? undefined : { unread: false, text: gimbal.unfitness };
}

const BEYOND_PARAMETERS = { failsafes: [], positioning: [unreportedRtk, slowPositions], cameras: [slowGimbal] };

export function setupFaults(setup: Setup, topic: Rule["topic"]): Fault[] {
  const { profile, telemetry } = setup.connection;
  const againstReturn = returnFault(profile.name, telemetry, setup.permit.clearReturnM);
  return [
    ...setup.rules.map((rule) =>
      rule.topic === topic ? faultOf(rule, telemetry.parameters, againstReturn) : undefined,
    ),
    ...BEYOND_PARAMETERS[topic].map((find) => find(setup)),
  ].filter((fault) => fault !== undefined);
}

/** What failsafes that have no fault will do. */
export function failsafesInWords({ connection: { profile }, locator, mission }: Setup): string {
  return canHold(profile, locator.tracked, mission.scenario)
    ? "None of them flies home by a way that is not clear."
    : `Without satellites ${profile.title} can neither hold nor return, so each of them lands straight down.`;
}
