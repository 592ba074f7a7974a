// What to change about a plan, given what its simulated flights showed. The goal, the clearance, the reserve and the
// conditions are the user's and never change, and neither does what counts as inspectable.
import type { Check } from "../../core/files/check.ts";
import type { Trial } from "../../core/files/preflight.ts";
import { clamp } from "../../core/frames.ts";
import { conditionsOf } from "../../core/scenario/preflight.ts";
import { expectedStrayM } from "../../core/scenario/presets.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import { limitsOf } from "../trajectory/limits.ts";

/** All that a mended plan is made from. */
export interface Recipe {
  scenario: Scenario;
  /** The coverage to plan for, which is above the goal once flights have fallen short. */
  aimPct: number;
  /** The share of the battery's usable time that a sortie may take. */
  batteryShare: number;
  /** Set once the path has been led anew between its photos, and once the photos have been planned anew. */
  rerouted: boolean;
  replanned: boolean;
}

export interface Evidence {
  /** The checks of the plan itself. */
  checks: readonly Check[];
  trials: readonly Trial[];
}

export interface Amendment {
  recipe: Recipe;
  /** Whether the photos must be planned anew; otherwise they are kept, and moved only where they must be. */
  replan: boolean;
}

/** An amendment; or in words why none can help; or nothing where all is well. */
type Remedy = (recipe: Recipe, trials: readonly Trial[]) => Amendment | string | undefined;

/** Of a wider margin, about this much reaches the flown path; rounder corners take the rest. */
const MARGIN_YIELD = 0.8;
/** Beyond this share of the camera's range, too little is left to photograph from. */
const MOST_KEEP_OF_RANGE = 0.85;
const SHORTER_SORTIES = 0.88;
const LEAST_BATTERY_SHARE = 0.45;
const SLOWEST_PASS_MPS = 0.15;
/** Each step of overlap, and all of them together, as shares of the stand-off. */
const [OVERLAP_STEP, MOST_OVERLAP] = [0.03, 0.2];

/** How many flights a round of repair learns from, given how many its verdict will have. */
export const roundFlights = (flights: number): number => clamp(Math.ceil(flights / 6), 4, 30);

export function recipeOf(scenario: Scenario): Recipe {
  return { scenario, aimPct: scenario.inspection.goalPct, batteryShare: 1, rerouted: false, replanned: false };
}

const inCentimetres = (valueM: number): number => Math.ceil(100 * valueM - 1e-9) / 100;
const hadFailsafe = ({ failsafes }: Trial, wanted: string): boolean => failsafes.some(({ cause }) => cause === wanted);

/** A standard deviation under the least seen, since a verdict's many flights reach further into the tail than a round's few. */
function likelyLeast(values: readonly number[]): number {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  const variance = values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length;
  return values.reduce((least, value) => Math.min(least, value)) - Math.sqrt(variance);
}

function withInspection(recipe: Recipe, changes: Partial<Scenario["inspection"]>): Recipe {
  const { scenario } = recipe;
  return { ...recipe, scenario: { ...scenario, inspection: { ...scenario.inspection, ...changes } } };
}

const moreMargin: Remedy = (recipe, trials) => {
  const { inspection, positioning, wind, vehicle } = recipe.scenario;
  const { clearanceM, marginM, rangeM, inspectableMarginM = marginM } = inspection;
  const shortM = Math.max(
    clearanceM - likelyLeast(trials.map(({ minClearanceM }) => minClearanceM)),
    ...trials.map(({ fenceRoomM }) => -fenceRoomM),
  );
  // A flight that crashed or was called off does not show how far it would have strayed.
  const cutOff = trials.some((trial) => trial.collisions > 0 || hadFailsafe(trial, "tracking"));
  if (shortM <= 0 && !cutOff) return undefined;
  const strongest = { ...wind, speedMps: conditionsOf(recipe.scenario).windMps[1] };
  const wantedM = cutOff
    ? Math.max(1.3 * marginM + 0.1, expectedStrayM(positioning, strongest, vehicle))
    : marginM + Math.max(shortM / MARGIN_YIELD, 0.1 * marginM, 0.02);
  const widerM = inCentimetres(Math.min(wantedM, MOST_KEEP_OF_RANGE * rangeM[1] - clearanceM));
  if (widerM <= marginM) {
    return (
      `The aircraft strays further than a margin of ${marginM} m absorbs, and photos count only within ${rangeM[1]} m. ` +
      "It needs less wind, better positioning or a longer inspection.rangeM."
    );
  }
  return { recipe: withInspection(recipe, { marginM: widerM, inspectableMarginM }), replan: false };
};

const shorterSorties: Remedy = (recipe, trials) => {
  const { reservePct } = recipe.scenario.vehicle;
  if (trials.every((trial) => trial.minBatteryPct >= reservePct && !hadFailsafe(trial, "battery"))) return undefined;
  // The first new cut is an ordinary one: the old may have been made for another battery.
  if (!recipe.rerouted) return { recipe, replan: false };
  const batteryShare = SHORTER_SORTIES * recipe.batteryShare;
  if (batteryShare < LEAST_BATTERY_SHARE) {
    return "The battery runs low however short the sorties are cut. It needs a larger battery, or home nearer.";
  }
  // Where one shorter cut has not helped, some photos are too far out, and only a new plan can do without them.
  return { recipe: { ...recipe, batteryShare }, replan: recipe.batteryShare < 1 };
};

function slowerPass(recipe: Recipe): Amendment {
  const { photoSpeedMps, speedMps } = limitsOf(recipe.scenario);
  const slowerMps = inCentimetres(0.6 * Math.min(photoSpeedMps, speedMps));
  const halts = recipe.scenario.inspection.photoSpeedMps !== undefined || slowerMps < SLOWEST_PASS_MPS;
  return { recipe: withInspection(recipe, halts ? { capture: "stop" } : { photoSpeedMps: slowerMps }), replan: false };
}

const betterPhotos: Remedy = (recipe, trials) => {
  const { inspection, planner } = recipe.scenario;
  const whole = trials.filter(({ completed }) => completed);
  if (whole.length === 0) return undefined;
  const shortPct = inspection.goalPct - likelyLeast(whole.map(({ ofInspectablePct }) => ofInspectablePct));
  if (shortPct <= 0) return undefined;
  if (inspection.capture === "moving" && whole.some(({ blurredPct }) => blurredPct > shortPct / 2))
    return slowerPass(recipe);
  const overlapM = inCentimetres((planner.overlapM ?? 0) + OVERLAP_STEP * inspection.standoffM);
  if (overlapM > MOST_OVERLAP * inspection.standoffM) {
    return "More overlap does not bring the photos up to the goal. It needs better positioning, less wind or a wider inspection.rangeM.";
  }
  const scenario = { ...recipe.scenario, planner: { ...planner, overlapM } };
  return { recipe: { ...recipe, scenario, aimPct: Math.min(100, recipe.aimPct + 2.5 * shortPct) }, replan: true };
};

/** A flaw in the path spoils every flight, so it is mended before anything is learnt from them. */
function mendPath(recipe: Recipe, flaw: Check): Amendment | string {
  const beyondPlanning = flaw.name === "model unchanged" || flaw.name === "autopilot return";
  if (beyondPlanning) return `${flaw.finding} ${flaw.remedy}`;
  if (recipe.replanned) return `Even in a new plan: ${flaw.finding}`;
  return { recipe, replan: recipe.rerouted };
}

/** A failsafe that no plan can prevent. */
function foreignFault(trials: readonly Trial[]): string | undefined {
  const failsafe = trials
    .flatMap(({ failsafes }) => failsafes)
    .find(({ cause }) => !["battery", "tracking", "fence"].includes(cause));
  return failsafe && `No change to the plan prevents this: ${failsafe.reason}.`;
}

/** The next amendment; or in words what cannot be mended; or nothing if the flights passed with room to spare. */
export function amend(recipe: Recipe, { checks, trials }: Evidence): Amendment | string | undefined {
  const flaw = checks.find(({ passed }) => !passed);
  if (flaw) return mendPath(recipe, flaw);
  const fault = foreignFault(trials);
  if (fault) return fault;
  let amendment: Amendment | undefined;
  for (const remedy of [moreMargin, shorterSorties, betterPhotos]) {
    const next = remedy(amendment?.recipe ?? recipe, trials);
    if (typeof next === "string") return next;
    if (next) amendment = { recipe: next.recipe, replan: next.replan || amendment?.replan === true };
  }
  return amendment;
}
