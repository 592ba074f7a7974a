// What can be checked of a tour from its poses alone.
import type { Grade } from "../core/coverage/grade.ts";
import type { Tour } from "../core/schema/tour.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { check, coverageFinding } from "../core/verdict/checks.ts";
import type { TrackMeasures } from "../core/verdict/measure-track.ts";
import type { Check } from "./schema.ts";
import { counted, place, REHEARSAL } from "../core/base/wording.ts";

interface Evidence {
  scenario: Scenario;
  tour: Tour;
  grade: Grade;
  measures: TrackMeasures;
  pitchExcessesDeg: number[];
}

/** Allows for rounding in a file, and for a gimbal's own error. */
const PITCH_TOLERANCE_DEG = 0.5;

/** Keeps the verdict of a score from ever being a go. */
export const NOT_REHEARSED = check({
  name: REHEARSAL,
  value: 0,
  bound: "at least",
  limit: 1,
  unit: "",
  finding: () => "A score clears nothing to fly, since the twin has not flown this tour.",
  remedy: 'For a go, plan and fly the site with "onceover run".',
});

function clearanceCheck({ scenario, measures: { clearanceM } }: Evidence, subject: string): Check {
  const limit = scenario.inspection.clearanceM;
  return check({
    name: "clearance",
    value: clearanceM.value,
    bound: "at least",
    limit,
    unit: "m",
    finding: (value, passed) =>
      passed
        ? `${subject} keeps ${value} or more from every surface.`
        : `${subject} comes within ${value} of a surface near ${place(clearanceM.positionM)}; it must keep ${limit} m.`,
    remedy: "Check that the tour and the model share one frame; if they do, the tour passes too near.",
  });
}

function fenceCheck({ scenario, measures: { fenceRoomM } }: Evidence, subject: string): Check {
  const keepOuts = scenario.keepOut.length > 0;
  return check({
    name: "fence",
    value: fenceRoomM.value,
    bound: "at least",
    limit: 0,
    unit: "m",
    finding: (value, passed) =>
      passed
        ? `${subject} stays inside the fence${keepOuts ? " and outside every keep-out" : ""}.`
        : `${subject} goes ${value.replace("-", "")} beyond the fence${keepOuts ? " or into a keep-out" : ""} ` +
          `near ${place(fenceRoomM.positionM)}.`,
    remedy: "Change the tour, or set the scenario's fence to where it may really fly.",
  });
}

function gimbalCheck({ pitchExcessesDeg }: Evidence): Check {
  const beyond = pitchExcessesDeg.filter((excessDeg) => excessDeg > PITCH_TOLERANCE_DEG);
  const worstDeg = beyond.reduce((worst, excessDeg) => Math.max(worst, excessDeg), 0);
  return check({
    name: "gimbal limits",
    value: beyond.length,
    bound: "at most",
    limit: 0,
    unit: "",
    finding: (_, passed) =>
      passed
        ? "Every photo has a pitch that its camera can take."
        : `The pitch of ${counted(beyond.length, "photo")} is up to ${worstDeg.toFixed(1)}° beyond what the camera can take. ` +
          "Each is graded as given.",
    remedy: "Pitch is positive up. Check its sign in the file, and pitchDeg in the scenario's cameras.",
  });
}

function coverageCheck({ scenario: { inspection }, grade }: Evidence): Check {
  return check({
    name: "coverage",
    value: grade.ofInspectablePct,
    bound: "at least",
    limit: inspection.goalPct,
    unit: "%",
    finding: coverageFinding(grade, inspection.goalPct),
    remedy:
      "Check that the scenario's cameras and inspection.rangeM are those of this tour, or add photos of the gaps.",
  });
}

export function tourChecks(evidence: Evidence): Check[] {
  const subject = evidence.tour.nature === "photos" ? "At its photos, the tour" : "The path";
  return [
    clearanceCheck(evidence, subject),
    fenceCheck(evidence, subject),
    gimbalCheck(evidence),
    coverageCheck(evidence),
  ];
}
