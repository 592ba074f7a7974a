// The planner's tuned figures. Changing any of them changes the plan for a given seed.
//
// The runs that set them are not on record, so take each as an estimate. Each section names the benchmark that
// measures its effect (`npm run bench -- NAME`; docs/benchmarks.md has the results with these values).

import { clamp, RAD_PER_DEG } from "../core/math/frames.ts";
import { aimSigmaM } from "../core/positioning/receiver.ts";
import { type Camera, GRAVITY_MPS2, isGimbal } from "../core/schema/scenario/aircraft.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";

// Coverage, measured by `peers` and `scale`. `spareSharePct` was last set so that refinement covers no less than the
// paper's method, which `scale` compares.

/**
 * How much the plan may leave out: less than the goal allows, since the flight will miss a little more. The planner's
 * insets already take the usual errors off its own count.
 */
export function spareSharePct(scenario: Scenario): number {
  const { inspection, planner } = scenario;
  const allowedPct = 100 - inspection.goalPct;
  // Refinement fits the samples more tightly, so it must miss fewer of them to do as well on others.
  const usualPct = planner.method === "refined" ? 1.5 : 2.3;
  // What shows only from the edge of the airspace is lost to a large error whatever the inset, so less is left out.
  const trust = clamp(1.15 - (7 * aimSigmaM(scenario)) / inspection.standoffM, 0.3, 1);
  return trust * Math.max(0, Math.min(0.9 * allowedPct - 0.07, usualPct), (usualPct * allowedPct) / 5 - 0.1);
}

/**
 * How far inside a photo's edge the plan wants each sample, so that neighbouring photos still meet when the aircraft is
 * a little off and between the planner's samples. A fixed camera also leans with the body.
 */
export function insetM(camera: Camera, { inspection, vehicle, wind }: Scenario, spacingM: number): number {
  const { standoffM, marginM, capture, rangeM } = inspection;
  const leanRad = (capture === "moving" ? (0.4 * vehicle.maxAccelMps2) / GRAVITY_MPS2 : 0) + 0.006 * wind.speedMps;
  const aimErrorM = standoffM * (0.2 * RAD_PER_DEG + (isGimbal(camera) ? 0 : leanRad));
  const halfFrameM = standoffM * Math.tan((Math.min(...camera.fovDeg) / 2) * RAD_PER_DEG);
  return Math.min(
    Math.hypot(0.15 * marginM, aimErrorM, 0.15 * spacingM),
    0.25 * halfFrameM,
    0.15 * (rangeM[1] - rangeM[0]),
  );
}

/** The errors that the samples draw, in standard deviations of the aim. Measured by `first-time`. */
export const AIM_ERROR = { mean: 0.3, spread: 0.8, most: 2.2, ofExtraMargin: 0.15 };
/** What a node with no room to spare costs, as a share of the time between two photos. */
export const TIGHT_COST = 0.06;
/** The same for a node from which the aircraft cannot land straight down. A higher cost gains little more. */
export const NO_WAY_DOWN_COST = 0.4;

/** A scan's normals are estimates and it misses fine relief, so the plan does not count on views that graze it. */
export const STEEPEST_ON_SCAN_DEG = 77;
/**
 * How much coarser than the grading samples the planner's are at each effort, and how few a photo may have at any.
 * Shaded surface shows only in slivers from the light, and a plan fitted to coarse samples misses what lies between
 * them. So where the probes find more than this share of the views shaded, the samples are finer.
 */
export const SAMPLING = {
  coarserByEffort: { open: [3, 2, 1.25, 1.25, 1.25], shaded: [1.25, 1.25, 0.7, 0.7, 0.7] },
  leastPerPhoto: 24,
  probes: 400,
  mostShadedShare: 0.25,
};

// The paper's methods, where the paper is silent. Measured by `paper`.

/** How many are tried on each side of a patch the size of one photo, and their spread around the normal. */
export const VIEWPOINTS = { perFootprint: 4, spreadRad: 0.25 };
/** The paper's N: the most viewpoints in a subspace. */
export const SUBSPACE_VIEWPOINTS = 400;
/** How many viewpoints near a selected one join the queue. */
export const QUEUED_NEIGHBOURS = 12;
/** Restarts of the tour solver for each stop, the same for every method. */
export const KICKS_PER_STOP = 0.25;

// The tour solver. Measured by `tours`.

/** `breadth` is how many alternatives are tried at each depth of a sequence; one beyond these. */
export const LIN_KERNIGHAN = { neighbours: 8, breadth: [5, 3, 2], maxDepth: 12, kickSpan: 50 };

// Refinement. Measured by `peers`, in flight time and planning time, and by `scale`.

/** A small plan gets many visits to each point and a large one few, so that both take a fair time at effort 3. */
export function sweepsFor(points: number, samplesPerPoint: number, effort: number): number {
  const sweeps = 4 ** (effort - 3) * clamp(56_000 / points, 25, 300);
  // A visit costs in proportion to the samples in a photo, and a handful of wide photos settles soon.
  return Math.max(Math.min(sweeps, 75), sweeps * Math.min(1, (400 / samplesPerPoint) ** 2));
}

/**
 * On the move, waiting for a turn and slowing for a corner overlap, and each is shared with the legs around it, so
 * each counts for less than it would alone. A little of every turn counts even where travel hides it.
 */
export const COST_SHARE = { wait: 0.28, waitWithHalts: 0.9, corner: 0.38, turn: 0.025 };
/** What a node that only steers and a photo on the move each cost, as a share of the time between two photos. */
export const NODE_COST = 0.03;
/** About what a stored route loses to a leg that is too short: to fly at all, or to pass its end. */
export const ROUTE_COST_S = { sidestep: 8, halt: 5 };
/** As shares of the time between two photos. A short search has no time to cool from the hottest. */
export const TEMPERATURE = { hot: 1.8, cold: 0.01, sweepsForHot: 150 };
/** Those of the schedule, and the most cold ones after it to close what is still missing. */
export const ROUNDS = { scheduled: 100, mostExtra: 5 };
/** What covering everything is worth, in flights. */
export const COVERAGE_WORTH = { first: 5, most: 300 };
/** While it is hot, this share more may be missing. */
export const LEEWAY = 0.01;
/** Overfit up to this share is left alone: the aim has room for it, and it is near the noise of its measure. */
export const OVERFIT_LEFT = 0.006;
/** With this share more than the aim missing among the held-out samples, the plan is filled up. */
export const SHORTFALL_HELD_OUT = 0.012;
/** The share of the aim that overfit can lower it to. At the edge of the shade, many a photo fits just a few samples. */
export const LEAST_AIM = { usual: 0.4, limited: 0.1 };
/** For each node in a sweep: poses tried between two exact checks, new photos tried, and two photos tried as one. */
export const TRIES = { poses: 6, inserts: 0.12, merges: 0.5 };
/** Changes of order tried for each visit to a node, among how many neighbours, and the most nodes that one moves. */
export const REORDERS = { perVisit: 10, neighbours: 8, longestMoved: 4 };
/** The share of the schedule at which each begins, the first one's samples for each photo, and those held out. */
export const STAGES = { starts: [0, 0.6, 0.88], coarseSamples: 32, heldOneIn: 8 };
/** Few enough that a small plan still has work for several cores, enough that few nodes hold still. */
export const REGION_NODES = 150;

// Photogrammetry. Measured by `photogrammetry`.

export const MODEL = {
  /** A visit costs about ten times as much as for coverage alone, so above effort 1 there are this many times fewer. */
  fewerSweeps: 6,
  /** The views of each sample in the first path. */
  firstViews: 2,
  /** The h that a plan aims at, over what is enough. */
  inHand: 1.05,
  /** A sample's being covered is worth this much, where its having enough h is worth 1. */
  coveredWorth: 0.7,
  /** The share of that worth which grows with h. */
  gradualShare: 0.7,
  /** How many samples may be weak for each that may be uncovered. */
  weakPerUncovered: 2,
  /** How many times the aim the fitted samples may miss, where the held-out ones still meet it. */
  mostAim: 3,
};
export const LINKING = {
  /** A plan counts only on links that a flight's errors will not break. */
  sure: { share: 0.33, least: 6, angleDeg: 30 },
  /** A smaller block is left loose, unless it holds a hundredth of the photos. */
  leastPhotos: 4,
  /** Each photo that links two blocks turns by this much, and shifts by this share of a frame. */
  turnDeg: 20,
  shiftShare: 0.4,
  mostSteps: 12,
  rounds: 5,
};

// Regular passes. Measured by `plain`.

export const PASSES = {
  /** The samples on which shapes are sought, and the seeds tried for each shape. */
  probes: 2000,
  tries: 16,
  sideProbes: 200,
  /** How far from its shape a sample may lie, as a share of the camera's distance. */
  toleranceShare: 0.03,
  /** A shape holds at least this share of the surface, and a patch at least this many photos' area. */
  leastShapeShare: 0.02,
  leastPhotos: 3,
  /** A patch is at least this share of a photo wide, and fills this share of its cells. */
  leastSideShare: 0.6,
  leastFill: 0.6,
  /** A grid is given up unless this share of its photos can be taken. */
  leastFlown: 0.85,
  /** Columns are flown in place of rows where their legs are at most this share as long. */
  columnShare: 0.75,
  /** Passes are tried unasked where they cover this share of the surface. */
  leastPlainShare: 0.6,
  /** The room that a cell keeps inside its photo, in standard deviations of each error. */
  ofPositionError: 0.8,
  ofHeadingError: 0.3,
};

/** How many times as long as free poses the passes may take. The plainer the surface, the more a pilot expects them. */
export const passesAllowance = (plainShare: number): number => 1 + 0.7 * plainShare ** 4;

// Sorties and LiDAR stations. No benchmark compares these.

/** Farther than this share of a battery from home, a sortie would have next to no time for photos. */
export const LONGEST_TRANSIT = 0.42;
/** What one more sortie costs beyond its flight, so that a cut is never made for a small saving. */
export const BATTERY_SWAP_S = 120;
/** The samples that stand for the surface, and the views sought for each. */
export const PROBES = { count: 500, viewsEach: 8, triesEach: 60 };
/** Random places tried for a station, and how many of the best are then improved, in how many steps. */
export const STATION_SEARCH = { places: 60, climbs: 2, steps: 50 };
/** A station that needs a home of its own counts for this share, since the aircraft must be carried there. */
export const AWAY_FROM_HOME = 0.75;
/** The chance that the planner finds no good photo of a probe near one of its views. */
export const MISS_CHANCE = 0.3;
/** Of what the goal allows to be missed, this share may go untracked before another station is sought. */
export const UNTRACKED_ALLOWANCE = 0.5;
/** A station is worth setting up for this share of the surface. */
export const WORTH_A_STATION = 0.01;
/** However much is untracked, the rest is not planned to the last sample. */
export const HIGHEST_GOAL_PCT = 99;
