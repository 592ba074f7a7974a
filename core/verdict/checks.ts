// The one table of checks. A key is the check's id, which never changes.

import { clock, counted, percent, place, sentence } from "../base/wording.ts";
import { COAST_S } from "../positioning/station-view.ts";
import type { Check } from "../schema/check.ts";
import { conditionsOf } from "../schema/scenario/conditions.ts";
import { fliesBy } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import type { Figure, MeasureName, Measures } from "./measures.ts";
import { boundInWords, shadeInWords } from "./wording.ts";

/** What is judged: one flight, a tour from anywhere, real photos, or a mission and its many flights in the twin. */
export type Basis = "flight" | "tour" | "photos" | "campaign";

export interface Context extends Figure {
  /** The value with its unit. */
  shown: string;
  passed: boolean;
  limit: number;
  basis: Basis;
  scenario: Scenario;
  measures: Measures;
}

export interface Definition extends Pick<Check, "name" | "bound" | "unit"> {
  measure: MeasureName;
  limit: number | ((scenario: Scenario) => number);
  finding(context: Context): string;
  /** That of a flight serves where a basis has none of its own. */
  remedy: string | ((context: Context) => string) | ({ flight: string } & { [Key in Basis]?: string });
}

const NONE = { bound: "at most", limit: 0, unit: "" } as const;
const YES = { bound: "at least", limit: 1, unit: "" } as const;
const KEEPS_CLEARANCE = {
  bound: "at least",
  limit: (each: Scenario) => each.inspection.clearanceM,
  unit: "m",
} as const;
/** Over a longer silence, a straight line says too little about where the aircraft went. */
const MAX_SILENCE_S = 2;
/** The rest may be photos through a slit, which share too little with any other. */
const LEAST_BLOCK_PCT = 95;
const REPAIR = '"onceover preflight --repair"';
const SHORTER_SORTIES = `Run ${REPAIR} to cut shorter sorties, or bring a larger battery.`;

const near = ({ positionM }: Figure): string => (positionM ? ` near ${place(positionM)}` : "");
const at = ({ timeS }: Figure): string => (timeS === undefined ? "" : ` at ${clock(timeS)}`);

const clearanceFinding = (subject: string) => (found: Context) =>
  found.passed
    ? `${subject} was ${found.shown} from a surface at its closest.`
    : `${subject} came within ${found.shown} of ${found.detail ?? "a surface"}${near(found)}; it must keep ${found.limit} m.`;

function coverageRemedy({ basis, measures, limit, scenario }: Context): string {
  if (basis === "campaign") return `Run ${REPAIR} for more overlap, or fly in less wind or with better positioning.`;
  if (basis === "photos")
    return 'Check that inspection.rangeM and the resolution are what you need. "onceover plan SCENARIO --gaps FOLDER" plans a flight for the rest.';
  if (basis === "tour")
    return "Check that the scenario's cameras and inspection.rangeM are those of this tour, or add photos of the gaps.";
  if ((measures.plannedOfInspectablePct?.value ?? 100) < limit) {
    const more = fliesBy(scenario.positioning, "lidar") ? "more LiDAR stations or " : "";
    return `The plan itself falls short. Plan again with ${more}a wider inspection.rangeM, or lower inspection.goalPct.`;
  }
  return measures.completed?.value
    ? "The photos strayed from the plan. Fly in less wind, with better positioning, or with inspection.capture: stop."
    : 'Fly the rest of the mission: "onceover plan --gaps flight.mcap" plans it.';
}

export const CHECKS = {
  "model-unchanged": {
    ...YES,
    name: "model unchanged",
    measure: "modelUnchanged",
    finding: ({ passed }) =>
      passed
        ? "The model is the one that the mission was planned on."
        : "The model has changed since the mission was planned.",
    remedy: "Plan again on the model as it is now.",
  },
  collisions: {
    ...NONE,
    name: "collisions",
    measure: "collisions",
    finding: (found) =>
      found.passed
        ? "The aircraft touched nothing."
        : `The aircraft had ${counted(found.value, "collision")}, the first${at(found)}${near(found)}.`,
    remedy: {
      flight: "Raise inspection.clearanceM or inspection.marginM and plan again.",
      campaign: `Do not fly this mission. Run ${REPAIR}, or raise inspection.marginM and plan again.`,
    },
  },
  "planned-clearance": {
    ...KEEPS_CLEARANCE,
    name: "planned clearance",
    measure: "plannedClearanceM",
    finding: clearanceFinding("The planned path"),
    remedy: `If the place is at home, move home into the open. Otherwise run ${REPAIR}, or plan again on the model as it is now.`,
  },
  "flown-clearance": {
    ...KEEPS_CLEARANCE,
    name: "flown clearance",
    measure: "clearanceM",
    finding: clearanceFinding("The aircraft"),
    remedy: {
      flight: "Raise inspection.marginM and plan again, or fly in less wind or with better positioning.",
      campaign: `Run ${REPAIR}, or raise inspection.marginM and plan again.`,
    },
  },
  clearance: {
    ...KEEPS_CLEARANCE,
    name: "clearance",
    measure: "clearanceM",
    finding: clearanceFinding("The tour"),
    remedy: "Check that the tour and the model share one frame; if they do, the tour passes too near.",
  },
  "above-ground": {
    ...NONE,
    name: "above ground",
    measure: "underLandPct",
    unit: "%",
    finding: (found) =>
      found.passed
        ? "No part of the path runs under the land."
        : `${percent(found.value)} of the path, first${near(found)}, runs under a surface that has nothing beneath it, as land has.`,
    remedy:
      "If that surface is land, set scene.terrain: true and plan again. If it is a roof, set scene.terrain: false.",
  },
  "open-air": {
    ...NONE,
    name: "open air",
    measure: "outOfOpenAirPct",
    unit: "%",
    finding: (found) =>
      found.passed
        ? "The whole path is in space that the data shows to be open air."
        : `${percent(found.value)} of the path is not in open air: it is first ${found.detail}${near(found)}.`,
    remedy: "Plan again on the model as it is now. If the place is open air, add a scan or a model that shows it.",
  },
  satellites: {
    ...NONE,
    name: "satellites",
    measure: "shadeM",
    unit: "m",
    finding: (found) =>
      found.passed
        ? "Satellites give a position all along the planned path, at nearly any time of day."
        : shadeInWords(found),
    remedy:
      "Plan again, which keeps to the open sky. To fly in the shade, set positioning.withoutSky to lidar or onboard; or positioning.kind, if home is in the shade too.",
  },
  fence: {
    name: "fence",
    measure: "fenceRoomM",
    bound: "at least",
    limit: 0,
    unit: "m",
    finding(found) {
      const [subject, keepOuts] = [found.basis === "tour" ? "The tour" : "The aircraft", found.scenario.keepOut.length];
      return found.passed
        ? `${subject} stayed inside the fence${keepOuts ? " and outside every keep-out" : ""}, with ${found.shown} to spare.`
        : `${subject} went ${found.shown.replace("-", "")} beyond the fence${keepOuts ? " or into a keep-out" : ""}${near(found)}.`;
    },
    remedy: {
      flight: "Raise inspection.marginM and plan again, or widen the fence.",
      tour: "Change the tour, or set the scenario's fence to where it may really fly.",
      campaign: `Run ${REPAIR}, or widen the fence.`,
    },
  },
  completion: {
    ...YES,
    name: "completion",
    measure: "completed",
    finding: ({ passed, detail }) =>
      passed ? "The mission was flown to its end." : sentence(`The flight ended early: ${detail}`),
    remedy: {
      flight: "Remove what ended the flight, then fly again.",
      campaign: "Replay such a flight and remove what ended it.",
    },
  },
  failsafes: {
    ...NONE,
    name: "failsafes",
    measure: "failsafes",
    finding: (found) =>
      found.passed
        ? "No failsafe had to act."
        : `${found.value > 1 ? `${found.value} failsafes acted, the first` : "A failsafe acted"}${at(found)}: ${found.detail}.`,
    remedy: "Remove the cause before flying again: a mission must not rely on a failsafe.",
  },
  "battery-reserve": {
    name: "battery reserve",
    measure: "minBatteryPct",
    bound: "at least",
    limit: ({ vehicle }) => vehicle.reservePct,
    unit: "%",
    finding: ({ scenario, value, shown, limit }) =>
      scenario.vehicle.enduranceMin === "unlimited" && value === 100
        ? "The scenario sets no limit on the battery."
        : `The battery was at ${shown} at its lowest, against a reserve of ${limit} %.`,
    remedy({ value, basis }) {
      if (Number.isNaN(value))
        return "Set up the autopilot's battery monitor so that it reports the charge, then fly again.";
      if (basis === "campaign") return SHORTER_SORTIES;
      return "Set vehicle.enduranceMin and wind as they really are and plan again, so that the sorties are shorter.";
    },
  },
  "battery-endurance": {
    ...NONE,
    name: "battery endurance",
    measure: "batteryFailsafes",
    finding: ({ passed }) =>
      passed ? "The battery lasted every sortie." : "The battery did not last a sortie, and the pilot broke off.",
    remedy: SHORTER_SORTIES,
  },
  "track-record": {
    name: "track record",
    measure: "longestSilenceS",
    bound: "at most",
    limit: MAX_SILENCE_S,
    unit: "s",
    finding: ({ passed, shown }) =>
      passed
        ? "The aircraft's position was recorded throughout."
        : `No position was recorded for ${shown} in the air, so the clearance there is unknown.`,
    remedy: "Mend the link between aircraft, broker and recorder, then fly again.",
  },
  coverage: {
    name: "coverage",
    measure: "ofInspectablePct",
    bound: "at least",
    limit: ({ inspection }) => inspection.goalPct,
    unit: "%",
    finding: ({ detail = "The photos cover", shown, limit, measures }) =>
      `${detail} ${shown} of the inspectable surface, against a goal of ${limit} %. ` +
      `That is ${percent(measures.coveragePct?.value ?? 0)} of the whole target.`,
    remedy: coverageRemedy,
  },
  "likely-coverage": {
    name: "likely coverage",
    measure: "likelyOfInspectablePct",
    bound: "at least",
    limit: ({ inspection }) => inspection.goalPct,
    unit: "%",
    finding: ({ shown, limit }) =>
      `Given the errors of their poses, the photos cover at least ${shown} of the inspectable surface in 19 cases of 20, against a goal of ${limit} %.`,
    remedy: ({ measures, limit }) =>
      (measures.ofInspectablePct?.value ?? 0) < limit
        ? "Close the gaps first."
        : "Solve the poses in a photogrammetry program and name its file too, or fly on RTK with more overlap.",
  },
  "plausible-poses": {
    ...NONE,
    name: "plausible poses",
    measure: "poseFaults",
    finding: ({ passed, detail = "The photos' poses cannot be right." }) =>
      passed ? "The photos were taken from open air, and look at the model." : detail,
    remedy:
      "Mend the cause and score again. The model's outline over a photo, in the report, shows whether its pose is right.",
  },
  "known-path": {
    ...NONE,
    name: "known path",
    measure: "uncheckedStretches",
    finding: ({ detail }) =>
      `The file does not say exactly where the aircraft flies, so its clearance is not proven. ${detail}`,
    remedy:
      "Give the route straight legs and heights above the take-off point, or fly it in the open and score the log.",
  },
  reconstruction: {
    name: "reconstruction",
    measure: "reconstructablePct",
    bound: "at least",
    limit: ({ inspection }) => inspection.goalPct,
    unit: "%",
    finding: ({ shown, limit }) =>
      `${shown} of the inspectable surface has the views that a 3D model needs, against a goal of ${limit} %.`,
    remedy: {
      flight: "Plan again with a wider inspection.rangeM or a higher planner.effort, or lower inspection.goalPct.",
      tour: "Add overlap: each point needs three or four photos, from directions 15° to 35° apart.",
    },
  },
  "photo-block": {
    name: "photo block",
    measure: "blockPct",
    bound: "at least",
    limit: LEAST_BLOCK_PCT,
    unit: "%",
    finding: ({ shown }) => `${shown} of the photos overlap as one connected block.`,
    remedy: "Add what lies between separate parts to the targets, or give each part a mission of its own.",
  },
  "rated-wind": {
    name: "rated wind",
    measure: "topWindMps",
    bound: "at most",
    limit: ({ vehicle }) => vehicle.maxWindMps ?? Infinity,
    unit: "m/s",
    finding: ({ shown, limit, detail }) =>
      `A forecast of ${detail} is ${shown} at the highest waypoint, and the aircraft is rated for ${limit} m/s.`,
    remedy: "Wait for less wind, and set it in the scenario.",
  },
  "gimbal-limits": {
    ...NONE,
    name: "gimbal limits",
    measure: "photosBeyondGimbal",
    finding: ({ passed, value, detail }) =>
      passed
        ? "Every photo has a pitch that its camera can take."
        : `The pitch of ${counted(value, "photo")} is up to ${detail} beyond what the camera can take. Each is graded as given.`,
    remedy: "Pitch is positive up. Check its sign in the file, and pitchDeg in the scenario's cameras.",
  },
  rehearsal: {
    ...YES,
    name: "rehearsal",
    measure: "flownInTwin",
    finding: () => "A score clears nothing to fly, since the twin has not flown this tour.",
    remedy: 'For a go, plan and fly the site with "onceover run".',
  },
  "way-home": {
    ...NONE,
    name: "way home",
    measure: "strandedPct",
    unit: "%",
    finding: (found) =>
      `From ${found.passed ? "every point a" : `${percent(found.value)} of the path, first${near(found)}, no`} way leads home that keeps the clearance and is within the battery.`,
    remedy: `Run ${REPAIR}, or plan again with home nearer.`,
  },
  "autopilot-return": {
    name: "autopilot return",
    measure: "returnBlockedPct",
    bound: "at most",
    limit: ({ preflight }) => (preflight?.autopilotReturns ? 0 : 100),
    unit: "%",
    finding(found) {
      const way = `The autopilot's own return, straight up to ${found.detail} (less near home) and straight home,`;
      if (found.value === 0) return `${way} is clear from every point.`;
      const advice = found.passed ? " Its failsafes must hold or land, and nobody may press return-to-home there." : "";
      return `${way} could hit the structure from ${percent(found.value)} of the path, first${near(found)}.${advice}`;
    },
    remedy:
      "Set the autopilot's failsafes to hold or land, or raise its return height and preflight.returnHeightM, with home well away from the structure.",
  },
  "tracker-sight": {
    name: "tracker sight",
    measure: "trackerBlindS",
    bound: "at most",
    limit: COAST_S,
    unit: "s",
    finding({ value, passed, shown, detail }) {
      if (value === 0) return "The tracker sees the aircraft all along.";
      return passed
        ? `The tracker loses sight of the aircraft for ${shown} at most, which it predicts through.`
        : `The tracker cannot see the aircraft for ${shown} of ${detail}.`;
    },
    remedy: "Move the station or add one under positioning.stations, and plan again.",
  },
  "tracker-fit": {
    ...NONE,
    name: "tracker fit",
    measure: "trackerFitFailures",
    finding: ({ detail }) => sentence(detail ?? "At every station the tracker found its place and followed a take-off"),
    remedy: "Put the station where it sees home and more of the structure's corners, and plan again.",
  },
  "tracker-flight": {
    ...NONE,
    name: "tracker flight",
    measure: "trackerMishaps",
    finding: ({ detail = "the mission was flown to its end with no failsafe or collision" }) =>
      sentence(`On the tracker itself, ${detail}`),
    remedy: 'See where with "onceover fly". Move the station or add one under positioning.stations, and plan again.',
  },
  "collision-chance": {
    name: "collision chance",
    measure: "collisionChancePct",
    bound: "at most",
    limit: ({ preflight }) => preflight?.maxCollisionPct ?? 100,
    unit: "%",
    finding: ({ value, limit }) =>
      `The flights bound the chance of a collision at ${boundInWords(value)}; the scenario asks for ${limit} %.`,
    remedy: ({ detail }) => `It takes ${detail} without a collision. Raise --flights.`,
  },
  wind: {
    name: "wind",
    measure: "windLimitMps",
    bound: "at least",
    limit: (scenario) => conditionsOf(scenario).windMps[1],
    unit: "m/s",
    finding: ({ shown, passed, limit, detail }) =>
      `The mission holds in a mean wind of up to ${shown}, ${passed ? "and" : "but"} the wind may reach ${limit} m/s; ${detail}.`,
    remedy: `Wait for less wind, and set it in the scenario. Or run ${REPAIR}.`,
  },
  conditions: {
    ...NONE,
    name: "conditions",
    measure: "conditionsLeftOut",
    finding: ({ passed, detail }) =>
      passed ? "The flights reach the scenario's own conditions." : `The flights were too easy: ${detail}.`,
    remedy: "Widen that range or leave it out, and plan again.",
  },
  "earlier-campaign": {
    ...NONE,
    name: "earlier campaign",
    measure: "earlierNoGos",
    finding: ({ detail }) => `This mission was a no-go in an earlier campaign of ${detail}`,
    remedy: `Fewer or other flights cannot overturn that. Run ${REPAIR} with that seed and at least as many --flights, or change the scenario and plan again.`,
  },
  "still-air": {
    ...YES,
    name: "still air",
    measure: "passesInStillAir",
    finding: () => "One of the hardest flights failed when it was flown again in still air.",
    remedy: `Run ${REPAIR}: the mission has too little in hand.`,
  },
} satisfies Record<string, Definition>;

export type CheckId = keyof typeof CHECKS;

/** What every flight must pass, alone or in a campaign, beside its coverage. The gravest come first. */
export const SAFETY_CHECKS: readonly CheckId[] = [
  "collisions",
  "flown-clearance",
  "fence",
  "completion",
  "failsafes",
  "battery-reserve",
  "track-record",
];

/** What the photos must pass beside their coverage. */
export const photoChecksFor = ({ inspection }: Scenario): CheckId[] =>
  inspection.photogrammetry ? ["reconstruction", "photo-block"] : [];
