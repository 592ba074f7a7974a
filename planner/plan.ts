// Scene and cameras in, mission out.

import { availableParallelism } from "node:os";
import { InputError } from "../core/base/errors.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { metres } from "../core/base/wording.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import type { PendingGrading } from "../core/coverage/pending-grading.ts";
import { footprintM2 } from "../core/scene/optics.ts";
import { targetAreaM2 } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Shot } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import { avoidsShade } from "../core/schema/scenario/positioning.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { Budget } from "./budget.ts";
import { coverShares } from "./cover-shares.ts";
import type { SearchOptions } from "./hierarchy/coverage-planning.ts";
import { startWorkerPool } from "./refine/worker-pool.ts";
import { proposalsIn, shareOut } from "./stations/shares.ts";
import { summarise } from "./summary.ts";
import { creditShots, inspectableSurface, viewsNeeded } from "./surface.ts";

export interface PlanOptions {
  seed: number;
  progress?: Progress | undefined;
  /** Ends the search early, with the best plan so far. */
  signal?: AbortSignal | undefined;
  /** The plan is the same for any number. */
  threads?: number | undefined;
  /** Photos that exist already, so that only what they missed is planned. */
  taken?: readonly Shot[] | undefined;
  /** Wraps each selection and each tour, for the benchmark to time. */
  phase?: SearchOptions["phase"];
  nowS?: () => number;
}

function nothingInspectable({ inspection, home, positioning }: Scenario): InputError {
  return new InputError(
    `No part of the target can be photographed from a safe place that is reachable from home [${home.join(", ")}]: ` +
      `photos count from ${inspection.rangeM.join(" to ")} m, and the aircraft keeps ${inspection.clearanceM} m plus a ` +
      `${inspection.marginM} m margin. Check that the fence leaves room around the target, that home is on the same side ` +
      "of any walls, and that a camera can point at it." +
      (avoidsShade(positioning)
        ? " If it shows only from under a roof or a deck, set positioning.withoutSky to lidar or onboard."
        : ""),
  );
}

function batteryShortfall({ vehicle }: Scenario, sharePct: number): string {
  return (
    `${sharePct.toFixed(1)} % of the inspectable surface is too far from home for one battery (${vehicle.enduranceMin} min ` +
    `at ${vehicle.maxSpeedMps} m/s). Raise vehicle.maxSpeedMps or enduranceMin, or move home nearer.`
  );
}

/** At the lowest effort, a small plan is done before new threads would have warmed up. */
function repaysThreads(scene: Scene, { planner, targets, cameras, inspection }: Scenario): boolean {
  return planner.effort > 1 || targetAreaM2(scene, targets) > 2000 * footprintM2(cameras, inspection);
}

export async function planMission(grading: GradingSamples | PendingGrading, options: PlanOptions): Promise<Mission> {
  const { seed, progress = noProgress, signal, threads = availableParallelism(), taken = [] } = options;
  const { phase = (_, work) => work(), nowS = () => performance.now() / 1000 } = options;
  const { scene, scenario, space } = grading;
  const { method, timeBudgetS = Infinity } = scenario.planner;
  const startS = nowS();
  // First, so that the threads start up while the surface is sampled.
  const pool = await startWorkerPool(scene, method === "refined" && repaysThreads(scene, scenario) ? threads : 1);
  try {
    const surface = inspectableSurface(space, scenario, seed, (share) => progress("Sampling the surface", share));
    if (surface.samples.count === 0) throw nothingInspectable(scenario);
    const allViews = viewsNeeded(surface);
    creditShots(surface, scene, scenario, taken);
    const budget = new Budget({ nowS, deadlineS: startS + 0.85 * timeBudgetS, signal, progress });
    const sharing = shareOut(surface, space, scenario, seed);
    const flown = await coverShares(sharing, scenario, seed, { budget, pool, phase });
    const { sorties, subspaces, beyondBattery, positioning } = flown;
    progress("Planning", 1);

    const warnings = beyondBattery > 0 ? [batteryShortfall(scenario, (100 * beyondBattery) / allViews)] : [];
    if (sorties.length === 0) {
      throw new InputError(warnings[0] ?? "The photos already taken meet the goal, so there is no gap to plan for.");
    }
    warnings.push(...sharing.warnings, ...proposalsIn(positioning, scenario.positioning));
    const homeOnFloor = space.launch.onFloor;
    const planned = { ...scenario, positioning };
    const graded = ("ready" in grading ? await grading.ready() : grading).withStationsOf(planned);
    const summary = { ...summarise(graded, sorties, homeOnFloor, taken), planS: nowS() - startS };
    if (summary.minClearanceM < scenario.inspection.clearanceM) {
      warnings.push(
        `The take-off passes ${metres(summary.minClearanceM)} from a surface, so no flight will be a go. Move home into the open.`,
      );
    }
    return {
      version: 1,
      seed,
      scenario: planned,
      homeOnFloor,
      summary,
      sorties,
      warnings,
      subspaces,
    };
  } finally {
    await pool.close();
  }
}
