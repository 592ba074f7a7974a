// What to change about a plan, given what its simulated flights showed. The goal, the clearance, the reserve and the
// conditions are the user's and never change, and neither does what counts as inspectable.

import { clamp } from "../../core/math/frames.ts";
import type { Check } from "../../core/schema/check.ts";
import type { Trial } from "../../core/schema/preflight.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { topHeightM } from "../../core/trajectory/duration.ts";
import { limitsOf } from "../../core/trajectory/limits.ts";
import { expectedStrayM } from "../../core/trajectory/margins.ts";
import { DJI_ROUTE, routeAppOf } from "../../core/trajectory/route.ts";
import { failedOf, hasFailed } from "../../core/verdict/judge.ts";
import { fails } from "../campaign-checks.ts";
import type { PositionRmsM } from "./pose-errors.ts";

/** All that a repaired plan is made from. */
export interface RepairState {
  scenario: Scenario;
  /** The share of the battery's usable time that a sortie may take. */
  batteryShare: number;
  /** Set once the path has been led anew between its photos, and once the photos have been planned anew. */
  rerouted: boolean;
  replanned: boolean;
  /** How often overlap has been added, and the top speed lowered. */
  overlapRounds: number;
  slowdowns: number;
  /** By how much the worst flight missed the goal before overlap was last added. */
  shortPct?: number;
}

export interface Evidence {
  /** The checks of the plan itself. */
  checks: readonly Check[];
  trials: readonly Trial[];
}

export interface Amendment {
  state: RepairState;
  /** Whether the photos must be planned anew; otherwise they are kept, and moved only where they must be. */
  replan?: boolean;
  /** How much more an average flight is to cover, and how far flights stray. */
  overlap?: { gainPct: number; rmsM: PositionRmsM };
}

/** An amendment; or in words why none can help; or nothing where all is well. */
type Remedy = (state: RepairState, trials: readonly Trial[], flown: Scenario) => Amendment | string | undefined;

/** Of a wider margin, about this much reaches the flown path; rounder corners take the rest. */
const MARGIN_YIELD = 0.8;
/** Beyond this share of the camera's range, too little is left to photograph from. */
const MOST_KEEP_OF_RANGE = 0.85;
const SHORTER_SORTIES = 0.88;
const LEAST_BATTERY_SHARE = 0.45;
const SLOWEST_PASS_MPS = 0.15;
const [SLOWER, MOST_SLOWDOWNS] = [0.65, 2];
const MOST_OVERLAP_ROUNDS = 4;
/** Less than a point is within what one round of flights differs from the next. */
const STALLED = { share: 0.7, leastShortPct: 1 };
/** A plan that falls further short than this lacks whole stretches, which are better planned anew. */
const MOST_SHORT_PCT = 12;
/** The worst flight is to use this much of what the goal lets it miss, so that the next round does not fail by a hair. */
const ALLOWANCE_USED = 0.97;

/** How many flights a round of repair learns from, given how many its verdict will have. */
export const roundFlights = (flights: number): number => clamp(Math.ceil(flights / 6), 4, 30);

export function initialState(scenario: Scenario): RepairState {
  return { scenario, batteryShare: 1, rerouted: false, replanned: false, overlapRounds: 0, slowdowns: 0 };
}

const upToCentimetres = (valueM: number): number => Math.ceil(100 * valueM - 1e-9) / 100;
const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
const leastOf = (values: readonly number[]): number => values.reduce((least, value) => Math.min(least, value));
const hadFailsafe = ({ failsafes }: Trial, wanted: string): boolean => failsafes.some(({ cause }) => cause === wanted);

/** A standard deviation under the least seen, since a verdict's many flights reach further into the tail than a round's few. */
function likelyLeast(values: readonly number[]): number {
  const mean = meanOf(values);
  const variance = meanOf(values.map((value) => (value - mean) ** 2));
  return leastOf(values) - Math.sqrt(variance);
}

function withInspection(state: RepairState, changes: Partial<Scenario["inspection"]>): RepairState {
  const { scenario } = state;
  return { ...state, scenario: { ...scenario, inspection: { ...scenario.inspection, ...changes } } };
}

/** Flying into a gust can ask for more tilt than the aircraft has, and then it falls behind whatever the margin. */
const slowerFlight: Remedy = (state, trials, flown) => {
  const { scenario, slowdowns } = state;
  const widened = scenario.inspection.marginM > flown.inspection.marginM;
  // Where the margin has just been widened, that may be enough.
  if (widened || slowdowns === MOST_SLOWDOWNS || !trials.some((trial) => hadFailsafe(trial, "tracking")))
    return undefined;
  const leastMps = routeAppOf(scenario.vehicle) ? DJI_ROUTE.leastSpeedMps : 0;
  const maxSpeedMps = Math.max(leastMps, upToCentimetres(SLOWER * scenario.vehicle.maxSpeedMps));
  const vehicle = { ...scenario.vehicle, maxSpeedMps };
  return { state: { ...state, scenario: { ...scenario, vehicle }, slowdowns: slowdowns + 1 } };
};

const moreMargin: Remedy = (state, trials) => {
  const { inspection, positioning, wind, vehicle } = state.scenario;
  const { clearanceM, marginM, rangeM, inspectableMarginM = marginM } = inspection;
  const shortM = Math.max(
    clearanceM - likelyLeast(trials.map(({ minClearanceM }) => minClearanceM)),
    ...trials.map(({ fenceRoomM }) => -fenceRoomM),
  );
  // A flight that crashed or was called off does not show how far it would have strayed.
  const usualM = expectedStrayM(positioning, wind, vehicle, topHeightM(state.scenario));
  const onlyMarginHelps = marginM < 0.9 * usualM || state.slowdowns === MOST_SLOWDOWNS;
  const cutOff = trials.some(
    (trial) =>
      trial.collisions > 0 || hadFailsafe(trial, "accuracy") || (onlyMarginHelps && hadFailsafe(trial, "tracking")),
  );
  if (shortM <= 0 && !cutOff) return undefined;
  const wantedM = cutOff
    ? Math.max(1.3 * marginM + 0.1, usualM)
    : marginM + Math.max(shortM / MARGIN_YIELD, 0.1 * marginM, 0.02);
  const widerM = upToCentimetres(Math.min(wantedM, MOST_KEEP_OF_RANGE * rangeM[1] - clearanceM));
  if (widerM <= marginM) {
    return (
      `The aircraft strays further than a margin of ${marginM} m absorbs, and photos count only within ${rangeM[1]} m. ` +
      "It needs less wind, better positioning or a longer inspection.rangeM."
    );
  }
  return { state: withInspection(state, { marginM: widerM, inspectableMarginM }) };
};

const shorterSorties: Remedy = (state, trials) => {
  if (!trials.some((trial) => fails(trial, state.scenario, "battery-reserve", "battery-endurance"))) return undefined;
  // The first new cut is an ordinary one: the old may have been made for another battery.
  if (!state.rerouted) return { state };
  const batteryShare = SHORTER_SORTIES * state.batteryShare;
  if (batteryShare < LEAST_BATTERY_SHARE) {
    return "The battery runs low however short the sorties are cut. It needs a larger battery, or home nearer.";
  }
  // Where two shorter cuts have not helped, some photos are too far out, and only a new plan can do without them.
  return { state: { ...state, batteryShare }, ...(state.batteryShare < SHORTER_SORTIES && { replan: true }) };
};

function slowerPass(state: RepairState): Amendment {
  const { photoSpeedMps, speedMps } = limitsOf(state.scenario);
  const slowerMps = upToCentimetres(0.6 * Math.min(photoSpeedMps, speedMps));
  const halts = state.scenario.inspection.photoSpeedMps !== undefined || slowerMps < SLOWEST_PASS_MPS;
  return { state: withInspection(state, halts ? { capture: "stop" } : { photoSpeedMps: slowerMps }) };
}

const betterPhotos: Remedy = (state, trials) => {
  const { inspection } = state.scenario;
  const whole = trials.filter(({ completed }) => completed);
  if (whole.length === 0) return undefined;
  const shortPct = inspection.goalPct - leastOf(whole.map(({ ofInspectablePct }) => ofInspectablePct));
  if (shortPct <= 0) return undefined;
  if (inspection.capture === "moving" && whole.some(({ blurredPct }) => blurredPct > shortPct / 2))
    return slowerPass(state);
  if (shortPct > MOST_SHORT_PCT && !state.replanned) return { state, replan: true };
  // Each round gains less than the last, so one that left most of the way to go shows that none will get there.
  const stalls = shortPct > STALLED.leastShortPct && shortPct > STALLED.share * (state.shortPct ?? Infinity);
  if (stalls || state.overlapRounds === MOST_OVERLAP_ROUNDS) {
    return "More overlap does not bring the photos up to the goal. It needs better positioning, less wind or a wider inspection.rangeM.";
  }
  const rmsM = [0, 1].map((axis) => Math.sqrt(meanOf(whole.map((trial) => trial.strayM[axis]! ** 2))));
  const allowedPct = 100 - inspection.goalPct;
  const missShare = (ALLOWANCE_USED * allowedPct) / (allowedPct + shortPct);
  // What each flight misses shrinks in about the same ratio, so the average flight has less to gain than the worst.
  const gainPct = (1 - missShare) * (100 - meanOf(whole.map(({ ofInspectablePct }) => ofInspectablePct)));
  return { state: { ...state, shortPct }, overlap: { gainPct, rmsM: rmsM as PositionRmsM } };
};

/** A flaw in the path spoils every flight, so it is repaired before anything is learnt from them. */
function repairPath(state: RepairState, flaw: Check): Amendment | string {
  const beyondPlanning = hasFailed([flaw], "model-unchanged", "autopilot-return", "tracker-fit", "rated-wind");
  if (beyondPlanning) return `${flaw.finding} ${flaw.remedy}`;
  if (state.replanned) return `Even in a new plan: ${flaw.finding}`;
  // What lies in the shade cannot be led round, and has to be photographed from elsewhere.
  return { state, replan: state.rerouted || hasFailed([flaw], "satellites") };
}

/** A failsafe that no plan can prevent. */
function foreignFault(trials: readonly Trial[]): string | undefined {
  const failsafe = trials
    .flatMap(({ failsafes }) => failsafes)
    .find(({ cause }) => !["battery", "tracking", "fence", "accuracy"].includes(cause));
  return failsafe && `No change to the plan prevents this: ${failsafe.reason}.`;
}

/** The next amendment; or in words what cannot be repaired; or nothing if the flights passed with room to spare. */
export function amend(state: RepairState, { checks, trials }: Evidence): Amendment | string | undefined {
  const [flaw] = failedOf(checks);
  if (flaw) return repairPath(state, flaw);
  const fault = foreignFault(trials);
  if (fault) return fault;
  let amendment: Amendment | undefined;
  for (const remedy of [moreMargin, slowerFlight, shorterSorties, betterPhotos]) {
    const next = remedy(amendment?.state ?? state, trials, state.scenario);
    if (typeof next === "string") return next;
    if (next) amendment = { ...amendment, ...next };
  }
  return amendment;
}
