// All that must hold before the motors turn. It is checked anew before each sortie.

import { clamp, distance, norm, wrapDeg } from "../../core/math/frames.ts";
import { AUTOPILOT, DJI_TAKEOFF_M, ROTORCRAFT } from "../../core/protocol/mavlink/constants.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { fliesBy } from "../../core/schema/scenario/positioning.ts";
import { marginFor } from "../../core/verdict/arming.ts";
import { northToleranceDeg } from "../../core/verdict/model-place.ts";
import type { ArmingPermit } from "./arming-permit.ts";
import { SIMULATOR_PARAMETER } from "./clock.ts";
import type { Connection } from "./connection.ts";
import type { Gimbal } from "./gimbal.ts";
import type { Locator } from "./locator.ts";
import type { Rule } from "./parameters.ts";
import { failsafesInWords, setupFaults } from "./setup-faults.ts";
import type { Shutter } from "./shutters.ts";

const AT_HOME_M = 0.3;
/** The tolerance of a position is the margin, but no less than its noise on the ground. */
const LEAST_TOLERANCE_M = 0.1;
const AGREEMENT_M = 0.2;
const STILL_MPS = 0.15;
/** Where north turns no path, it still turns the photos and the autopilot's sense of direction. */
const NORTH_DEG = 10;
/** A good compass is seldom farther off than this, as an estimate, so it can show no smaller error of north. */
const COMPASS_DEG = 2;
const FRESH_S = 0.35;
const HEARD_S = 3.5;

export interface ChecklistItem {
  name: string;
  passed: boolean;
  finding: string;
  /** Waiting will not mend it. */
  lasting?: boolean;
  /** It passes only because the aircraft is simulated. */
  rehearsalOnly?: boolean;
}

export interface ChecklistInputs {
  mission: Mission;
  permit: ArmingPermit;
  sortie: number;
  connection: Connection;
  locator: Locator;
  gimbal?: Gimbal;
  shutters: ReadonlyMap<string, Shutter>;
  rules: readonly Rule[];
  northGiven: boolean;
  hasFlown: boolean;
}

type Finding = Omit<ChecklistItem, "name">;
const pass = (finding: string): Finding => ({ passed: true, finding });
const notYet = (finding: string): Finding => ({ passed: false, finding });
const fail = (finding: string): Finding => ({ passed: false, finding, lasting: true });

/**
 * Only the autopilot's own word makes it simulated: MAVLink's HIL flag, under which its motors are blocked. No flag of
 * the operator's can, and neither can a simulator's parameter, which a real board may have too.
 */
const failIfReal = ({ connection }: ChecklistInputs, finding: string): Finding =>
  connection.telemetry.heartbeat?.simulated
    ? { passed: true, rehearsalOnly: true, finding: `This would stop a real aircraft:\n${finding}` }
    : fail(finding);

/** The one item that needs no aircraft. */
export const verdictItem = ({ verdict: { go, finding } }: ArmingPermit): ChecklistItem => ({
  name: "twin's verdict",
  ...(go ? pass : fail)(finding),
});

/** A clock that follows a real aircraft would stop the watchdogs when the link is lost, and log the flight as simulated. */
function clockFault({ profile, telemetry, clock }: Connection): Finding | undefined {
  if (!clock.followsAircraft || telemetry.heartbeat?.simulated) return undefined;
  const name = SIMULATOR_PARAMETER[profile.name];
  const value = name ? telemetry.parameters.get(name) : null;
  if (value === undefined) return notYet(`--clock aircraft needs a simulator, and ${name} has yet to show one.`);
  return value === null ? fail("This aircraft is no simulator. Leave out --clock aircraft.") : undefined;
}

function link({ connection }: ChecklistInputs): Finding {
  const { profile, telemetry, clock, autopilot, silenceS } = connection;
  const { heartbeat, version } = telemetry;
  if (!heartbeat || clock.nowS - heartbeat.timeS > HEARD_S) return notYet("No heartbeat of an autopilot is heard.");
  if (heartbeat.autopilot !== profile.autopilot) {
    const other = { [AUTOPILOT.px4]: "px4", [AUTOPILOT.ardupilot]: "ardupilot or rosettadrone" }[heartbeat.autopilot];
    return fail(`The autopilot is not ${profile.title}. ${other ? `Use --vehicle ${other}.` : "Its kind is unknown."}`);
  }
  if (!ROTORCRAFT.includes(heartbeat.type))
    return fail(`The vehicle is of MAVLink type ${heartbeat.type}, which cannot hover.`);
  if (profile.name === "rosettadrone" && telemetry.local) {
    return fail("This is a real ArduPilot, whose vertical is the other way up. Use --vehicle ardupilot.");
  }
  if (silenceS > FRESH_S) return notYet("The autopilot's attitude does not come, or comes late.");
  const title = `${profile.title}${version ? ` ${version}` : ""}`;
  return clockFault(connection) ?? pass(`${title} answers as system ${autopilot!.system}.`);
}

function armable(inputs: ChecklistInputs): Finding {
  const { verdict, whyNotArmable } = inputs.permit;
  if (!verdict.go) return notYet("Nothing arms without a go.");
  if (whyNotArmable.length > 0) return failIfReal(inputs, whyNotArmable.join("\n"));
  return pass("The pre-flight clears a real aircraft.");
}

function margin(inputs: ChecklistInputs): Finding {
  const { suits, finding } = marginFor(inputs.mission, inputs.connection.profile);
  return suits ? pass(finding) : failIfReal(inputs, finding);
}

function readiness({ connection: { armed, telemetry, profile }, permit }: ChecklistInputs): Finding {
  if (armed) return fail("The aircraft is armed. Land and disarm it first.");
  if (profile.steering === "velocity" && permit.headroomM < DJI_TAKEOFF_M + 0.4) {
    return fail(
      `A DJI aircraft takes off to ${DJI_TAKEOFF_M} m, and there is no room over home. Move home, and plan again.`,
    );
  }
  // PX4's flag is for its present mode, which may need satellites where offboard mode does not.
  if (profile.name === "ardupilot" && telemetry.passesOwnChecks === false) {
    return notYet(`The autopilot's own checks fail${telemetry.warning ? `: ${telemetry.warning.text}` : ""}.`);
  }
  return pass("It is disarmed.");
}

function parameters(inputs: ChecklistInputs, topic: Rule["topic"]) {
  const faults = setupFaults(inputs, topic);
  if (faults.length === 0) return undefined;
  return (faults.some(({ unread }) => unread) ? notYet : fail)(faults.map(({ text }) => text).join("\n"));
}

function failsafes(inputs: ChecklistInputs): Finding {
  return parameters(inputs, "failsafes") ?? pass(failsafesInWords(inputs));
}

function battery({ connection: { telemetry }, permit, sortie }: ChecklistInputs): Finding {
  const [pct, neededPct] = [telemetry.batteryPct, permit.chargesNeededPct[sortie] ?? 100];
  if (pct === undefined) return notYet("Its charge is not reported. Set up the autopilot's battery monitor.");
  const finding = `${pct} %; sortie ${sortie + 1} needs ${neededPct} %.`;
  return pct >= neededPct ? pass(finding) : fail(`${finding} Fit a charged one.`);
}

function positioning(inputs: ChecklistInputs): Finding {
  const { locator, connection, mission } = inputs;
  const wrong = parameters(inputs, "positioning");
  if (wrong) return wrong;
  const { fix, estimate, tracked, fixAgeS } = locator;
  if (tracked && (!fix || connection.clock.nowS - fix.heardS > FRESH_S)) {
    return notYet("The tracker gives no fix. Check the LiDAR, and that it sees the aircraft.");
  }
  if (!tracked && !locator.hasSatellites) {
    return notYet(
      `The mission needs ${mission.scenario.positioning.kind === "gnss" ? "a 3D" : "an RTK"} fix, and there is none.`,
    );
  }
  const isOnboard = mission.scenario.positioning.kind === "onboard";
  const needsGlobal = tracked ? connection.profile.name === "ardupilot" : locator.geo !== undefined && !isOnboard;
  if (!estimate || fixAgeS > FRESH_S || (needsGlobal && !connection.telemetry.global?.point)) {
    return notYet("The autopilot has no position yet.");
  }
  const point = connection.telemetry.global?.point;
  const otherSky = !tracked && inputs.permit.skyRefusal({ ...point, gridNorthDeg: locator.frame.yBearingDeg });
  if (otherSky) return fail(otherSky);
  if (fix && fix.gapM > clamp(mission.scenario.inspection.marginM, LEAST_TOLERANCE_M, AGREEMENT_M))
    return notYet(`The aircraft and the tracker disagree by ${fix.gapM.toFixed(2)} m.`);
  const speedMps = norm(estimate.velocityMps);
  if (speedMps > STILL_MPS) return notYet(`The position still moves, at ${speedMps.toFixed(2)} m/s.`);
  if (fix) return pass(`The aircraft and the tracker agree within ${fix.gapM.toFixed(2)} m.`);
  if (connection.profile.name === "rosettadrone" && fliesBy(mission.scenario.positioning, "onboard")) {
    return failIfReal(
      inputs,
      "RosettaDrone reports the satellites' position alone, and the mission counts on vision or SLAM. Plan again for gnss or lidar.",
    );
  }
  return pass(isOnboard ? "The autopilot takes its position from vision or SLAM." : "The satellite fix is good.");
}

function home({ locator, mission: { scenario } }: ChecklistInputs): Finding {
  if (scenario.positioning.kind === "onboard") {
    return pass("ASSUMED: vision or SLAM starts from wherever the aircraft stands, so that must be home exactly.");
  }
  if (!locator.tracked && !locator.geo) {
    return pass("ASSUMED: the scene has no place on the Earth, so home is wherever the aircraft stands.");
  }
  const positionM = locator.tracked ? locator.fix?.positionM : locator.estimate?.positionM;
  if (!positionM) return notYet("The aircraft's position is not known.");
  const { marginM } = scenario.inspection;
  // By satellite, an aircraft on its mark that reads elsewhere shows that the whole model is misplaced by as much.
  const limitM = locator.tracked ? AT_HOME_M + marginM : Math.max(LEAST_TOLERANCE_M, marginM);
  const offM = distance(positionM, locator.standingM);
  const finding = `The aircraft is ${offM.toFixed(2)} m from home`;
  if (offM <= limitM) return pass(`${finding}.`);
  const advice = locator.tracked ? "" : ' If it does stand on home, the model is misplaced: run "onceover align".';
  return notYet(`${finding}; it must be within ${limitM.toFixed(2)} m.${advice}`);
}

/** A wrong north turns the mission about home, so its tolerance follows from the margin and the mission's reach. */
function north(inputs: ChecklistInputs): Finding {
  const { locator, mission, northGiven, hasFlown, connection, permit, sortie } = inputs;
  const { frame, geo, tracked } = locator;
  const toleranceDeg = tracked ? NORTH_DEG : Math.min(NORTH_DEG, northToleranceDeg(mission));
  const within = `North must be right to ${toleranceDeg.toFixed(2)}° for this margin and reach.`;
  const bearing = `The scene's +y bears ${frame.yBearingDeg.toFixed(1)}°`;
  const isOnboard = mission.scenario.positioning.kind === "onboard";
  const isStated = northGiven || geo !== undefined;
  if (geo && !isOnboard && Math.abs(wrapDeg(frame.yBearingDeg - geo.gridNorthDeg)) > toleranceDeg) {
    return fail(`${bearing} by --north, but ${geo.gridNorthDeg.toFixed(1)}° by the scenario. ${within} Leave it out.`);
  }
  const stated = `${bearing}, by ${northGiven ? "--north" : "the scenario"}.`;
  if (isStated && !isOnboard) return pass(geo || tracked ? stated : `${stated} NOT CHECKED: ${within}`);
  if (hasFlown && tracked) return pass(`${bearing}, as in the last sortie.`);
  if (!connection.telemetry.attitude) return notYet("The compass is not heard.");

  const { yawDeg } = mission.sorties[sortie]!.waypoints[0]!;
  const offDeg = Math.abs(wrapDeg(yawDeg - locator.attitude.yawDeg));
  const nose = `With the nose at yaw ${yawDeg.toFixed(0)}° in the scene, the compass`;
  const readDeg = wrapDeg(frame.yBearingDeg + yawDeg - locator.attitude.yawDeg);
  const reading = `${nose} gives --north ${readDeg.toFixed(offDeg > NORTH_DEG ? 0 : 1)}.`;
  // A rehearsal is stopped only by an error that its compass can really show.
  const isShown = offDeg > Math.max(toleranceDeg, COMPASS_DEG) && !isStated && !hasFlown && !permit.sharesNorth;
  if (isShown) {
    const finding = `The scenario does not say where north is. ${reading} ${within}`;
    return offDeg > NORTH_DEG ? notYet(finding) : fail(finding);
  }
  if (tracked) return pass(`ASSUMED: +y is north. ${nose} agrees.`);
  // Vision or SLAM flies by the compass's own north, so the two must agree whatever the map says.
  if (isOnboard) {
    return offDeg <= toleranceDeg ? pass(`${bearing}. ${nose} agrees.`) : failIfReal(inputs, `${reading} ${within}`);
  }
  return failIfReal(
    inputs,
    `+y is only assumed to be north, and a compass cannot vouch for that. ${within} Run "onceover align", or give a surveyed --north.`,
  );
}

function cameras(inputs: ChecklistInputs): Finding {
  const { shutters, gimbal, connection, mission } = inputs;
  const wrong = parameters(inputs, "cameras");
  if (wrong) return wrong;
  if (gimbal && gimbal.reportedDeg === undefined && connection.profile.name !== "rosettadrone") {
    return notYet("The gimbal does not report its angle. Set it up in the autopilot.");
  }
  const used = [...shutters].filter(([name]) => shootsWith(mission, name));
  const silent = used.filter(
    ([, id]) => id !== "trigger" && connection.clock.nowS - (connection.heardS.get(id) ?? -Infinity) > HEARD_S,
  );
  const remedy = ([name, id]: [string, Shutter]) =>
    `Camera ${name} is not heard as component ${id}. If it is wired to the trigger, add --shutter ${name}=trigger.`;
  if (silent.length > 0) return notYet(silent.map(remedy).join("\n"));
  const lens = mission.scenario.cameras
    .filter(({ focalLengthMm }) => focalLengthMm !== undefined)
    .map(
      ({ name, focalLengthMm }) =>
        ` Select the ${name} lens (${focalLengthMm} mm) yourself: nothing here sets or checks it.`,
    )
    .join("");
  return pass(
    `${used.map(([name, id]) => `${name} ${id === "trigger" ? "is on the trigger" : `is component ${id}`}`).join(", ") || "None is used"}.${lens}`,
  );
}

export const shootsWith = ({ sorties }: Mission, camera: string): boolean =>
  sorties.some(({ waypoints }) => waypoints.some(({ shoot }) => shoot.includes(camera)));

const CHECKS = { armable, margin, aircraft: readiness, failsafes, battery, positioning, home, north, cameras };

/** Until the right autopilot is heard there is nothing more to check. */
export function checklistOf(inputs: ChecklistInputs): ChecklistItem[] {
  const first = [verdictItem(inputs.permit), { name: "link", ...link(inputs) }];
  if (!first[1]!.passed) return first;
  return [...first, ...Object.entries(CHECKS).map(([name, check]) => ({ name, ...check(inputs) }))];
}

export function checklistText(items: readonly ChecklistItem[]): string {
  const width = Math.max(...items.map(({ name }) => name.length)) + 2;
  const line = ({ name, passed, rehearsalOnly, finding }: ChecklistItem) =>
    `${rehearsalOnly ? "SIM   " : passed ? "ok    " : "FAIL  "}${name.padEnd(width)}${finding.replaceAll("\n", `\n${" ".repeat(width + 6)}`)}`;
  return items.map(line).join("\n");
}
