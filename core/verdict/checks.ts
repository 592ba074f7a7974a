// The checks behind a verdict. A figure that could not be measured fails.
import type { Grade } from "../coverage/grade.ts";
import type { Flight } from "../schema/flight.ts";
import type { Mission } from "../schema/mission.ts";
import type { Least, TrackMeasures } from "./measure-track.ts";
import type { Check, Report } from "../../report/schema.ts";
import { checkValue, clock, count, counted, percent, place, sentence } from "../base/wording.ts";

type Coverage = Pick<Grade, "coveragePct" | "ofInspectablePct">;

export interface Evidence {
  mission: Mission;
  flight: Flight;
  planned: Coverage;
  flown: Coverage;
  plannedClearanceM: Least;
  measures: TrackMeasures;
}

/** Over a longer silence, a straight line says too little about where the aircraft went. */
const MAX_SILENCE_S = 2;

/** `finding` is given the value in words, and whether it passed. */
export function check(
  fields: Omit<Check, "passed" | "finding"> & { finding: (value: string, passed: boolean) => string },
): Check {
  const { name, limit, bound, unit, remedy } = fields;
  const passed = bound === "at least" ? fields.value >= limit : fields.value <= limit;
  if (!Number.isFinite(fields.value)) {
    return { name, passed: false, value: 0, limit, bound, unit, finding: `The ${name} was not recorded.`, remedy };
  }
  const { value } = fields;
  const finding = fields.finding(checkValue({ value, limit, unit, passed }), passed);
  return { name, passed, value, limit, bound, unit, finding, remedy };
}

export const coverageFinding = (flown: Coverage, goalPct: number) => (value: string) =>
  `The photos cover ${value} of the inspectable surface, against a goal of ${goalPct} %. ` +
  `That is ${percent(flown.coveragePct)} of the whole target.`;

function coverageCheck({ mission, flight, planned, flown }: Evidence): Check {
  const { goalPct } = mission.scenario.inspection;
  const remedy = () => {
    if (planned.ofInspectablePct < goalPct) {
      const more = mission.scenario.positioning.kind === "lidar" ? "more LiDAR stations or " : "";
      return `The plan itself falls short. Plan again with ${more}a wider inspection.rangeM, or lower inspection.goalPct.`;
    }
    return flight.completed
      ? "The photos strayed from the plan. Fly in less wind, with better positioning, or with inspection.capture: stop."
      : 'Fly the rest of the mission: "onceover plan --gaps flight.mcap" plans it.';
  };
  return check({
    name: "coverage",
    value: flown.ofInspectablePct,
    bound: "at least",
    limit: goalPct,
    unit: "%",
    finding: coverageFinding(flown, goalPct),
    remedy: remedy(),
  });
}

function clearanceChecks({ mission, plannedClearanceM, measures }: Evidence): Check[] {
  const limit = mission.scenario.inspection.clearanceM;
  const clearance = (name: string, subject: string, least: Least, remedy: string) =>
    check({
      name,
      value: least.value,
      bound: "at least",
      limit,
      unit: "m",
      finding: (value, passed) =>
        passed
          ? `${subject} was ${value} from a surface at its closest.`
          : `${subject} came within ${value} of a surface near ${place(least.positionM)}; it must keep ${limit} m.`,
      remedy,
    });
  return [
    clearance("planned clearance", "The planned path", plannedClearanceM, "Plan again on the model as it is now."),
    clearance(
      "flown clearance",
      "The aircraft",
      measures.clearanceM,
      "Raise inspection.marginM and plan again, or fly in less wind or with better positioning.",
    ),
  ];
}

function collisionCheck({ flight: { collisions } }: Evidence): Check {
  const [first] = collisions;
  return check({
    name: "collisions",
    value: collisions.length,
    bound: "at most",
    limit: 0,
    unit: "",
    finding: () =>
      first
        ? `The aircraft had ${counted(collisions.length, "collision")}, the first at ${clock(first.timeS)} near ${place(first.positionM)}.`
        : "The aircraft touched nothing.",
    remedy: "Raise inspection.clearanceM or inspection.marginM and plan again.",
  });
}

function completionCheck({ mission, flight }: Evidence): Check {
  const photos = `${count(flight.shots.length)} of ${counted(mission.summary.photos, "planned photo")}`;
  return check({
    name: "completion",
    value: Number(flight.completed),
    bound: "at least",
    limit: 1,
    unit: "",
    finding: (_, passed) =>
      passed
        ? `The mission was flown to its end, with ${counted(flight.shots.length, "photo")}.`
        : `The flight ended early, after ${photos}. ${sentence(flight.endReason)}`,
    remedy: "Remove what ended the flight, then fly again.",
  });
}

/** One alarm takes the pilot through several states, so a run of events with one cause counts once. */
function failsafeCheck({ flight: { events = [] } }: Evidence): Check {
  const failsafes = events.filter(
    ({ cause }, index) => cause !== undefined && cause !== "operator" && cause !== events[index - 1]?.cause,
  );
  const [first] = failsafes;
  return check({
    name: "failsafes",
    value: failsafes.length,
    bound: "at most",
    limit: 0,
    unit: "",
    finding: () =>
      first
        ? `${counted(failsafes.length, "failsafe")} acted, the first at ${clock(first.timeS)}: ${first.reason}.`
        : "No failsafe had to act.",
    remedy: "Remove the cause before flying again: a mission must not rely on a failsafe.",
  });
}

function reserveCheck({ mission, measures }: Evidence): Check {
  const { reservePct, enduranceMin } = mission.scenario.vehicle;
  return check({
    name: "battery reserve",
    value: measures.minBatteryPct,
    bound: "at least",
    limit: reservePct,
    unit: "%",
    finding: (value) =>
      enduranceMin === "unlimited" && measures.minBatteryPct === 100
        ? "The scenario sets no limit on the battery."
        : `The battery was at ${value} at its lowest, against a reserve of ${reservePct} %.`,
    remedy: "Set vehicle.enduranceMin and wind as they really are and plan again, so that the sorties are shorter.",
  });
}

function fenceCheck({ mission, measures: { fenceRoomM } }: Evidence): Check {
  const keepOuts = mission.scenario.keepOut.length > 0;
  return check({
    name: "fence",
    value: fenceRoomM.value,
    bound: "at least",
    limit: 0,
    unit: "m",
    finding: (value, passed) =>
      passed
        ? `The aircraft stayed inside the fence${keepOuts ? " and outside every keep-out" : ""}, with ${value} to spare.`
        : `The aircraft went ${value.replace("-", "")} beyond the fence${keepOuts ? " or into a keep-out" : ""} ` +
          `near ${place(fenceRoomM.positionM)}.`,
    remedy: "Raise inspection.marginM and plan again, or widen the fence.",
  });
}

function recordCheck({ measures }: Evidence): Check {
  return check({
    name: "track record",
    value: measures.longestSilenceS,
    bound: "at most",
    limit: MAX_SILENCE_S,
    unit: "s",
    finding: (value, passed) =>
      passed
        ? "The aircraft's position was recorded throughout."
        : `No position was recorded for ${value} in the air, so the clearance there is unknown.`,
    remedy: "Mend the link between aircraft, broker and recorder, then fly again.",
  });
}

/** Only a changed model adds this check, since a mission that was just planned cannot fail it. */
export const MODEL_CHANGED = check({
  name: "model unchanged",
  value: 0,
  bound: "at least",
  limit: 1,
  unit: "",
  finding: () => "The model has changed since the mission was planned.",
  remedy: "Plan again on the model as it is now.",
});

/** The gravest come first. */
export function checksOf(evidence: Evidence): Check[] {
  return [
    collisionCheck(evidence),
    ...clearanceChecks(evidence),
    fenceCheck(evidence),
    completionCheck(evidence),
    failsafeCheck(evidence),
    reserveCheck(evidence),
    recordCheck(evidence),
    coverageCheck(evidence),
  ];
}

export const verdictOf = (checks: readonly Check[]): Report["verdict"] =>
  checks.length > 0 && checks.every(({ passed }) => passed) ? "go" : "no-go";
