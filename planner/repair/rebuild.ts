// Makes a mission again by an amended recipe.
import { Exam } from "../../core/coverage/exam.ts";
import { earlierShots } from "../../core/coverage/shot.ts";
import type { Mission, Sortie, Waypoint } from "../../core/files/mission.ts";
import type { Scenario } from "../../core/scenario/scenario.ts";
import type { FreeSpace } from "../../core/space/free-space.ts";
import { Detours } from "../detours.ts";
import { type PlanOptions, planMission } from "../plan.ts";
import { cutIntoSorties } from "../sorties.ts";
import { summarise } from "../summary.ts";
import type { Amendment, Recipe } from "./amend.ts";

/** The scenario as the planner is to see it, stricter than the one that the mission is judged by. */
function stricter({ scenario, aimPct, batteryShare }: Recipe): Scenario {
  const { inspection, vehicle } = scenario;
  const enduranceMin =
    vehicle.enduranceMin === "unlimited" ? vehicle.enduranceMin : batteryShare * vehicle.enduranceMin;
  return { ...scenario, inspection: { ...inspection, goalPct: aimPct }, vehicle: { ...vehicle, enduranceMin } };
}

/** The photos in their order. One that is too close backs away from the surface, and one with no room is left out. */
function photosIn(space: FreeSpace, { sorties }: Mission): Waypoint[] {
  const { airspace } = space;
  return sorties
    .flatMap(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0))
    .flatMap((photo) => {
      const positionM = airspace.holds(photo.positionM)
        ? photo.positionM
        : airspace.nudge(photo.positionM, airspace.keepM);
      return positionM && space.reaches(positionM) ? [{ ...photo, positionM }] : [];
    });
}

function reroute(space: FreeSpace, scenario: Scenario, photos: readonly Waypoint[]): Sortie[] {
  const { returnHome } = scenario.planner;
  const untaken = photos.map(({ shoot }) => shoot).reverse();
  const path = new Detours(space)
    .through(photos, space.entryM, returnHome ? space.entryM : undefined)
    .map(({ shoots, ...pose }) => ({ ...pose, shoot: shoots ? untaken.pop()! : [] }));
  return cutIntoSorties(path, space, scenario, returnHome);
}

/** `exam` is the original's: a mended mission sits the same one. */
export async function rebuild(
  exam: Exam,
  mission: Mission,
  { recipe, replan }: Amendment,
  options: Omit<PlanOptions, "seed" | "taken">,
): Promise<{ mission: Mission; recipe: Recipe }> {
  const taken = earlierShots(mission);
  const strict = new Exam(exam.scene, stricter(recipe), exam);
  // Which station tracks which photos is part of planning, so a tracked mission is always planned anew.
  const photos = replan || recipe.scenario.positioning.kind === "lidar" ? [] : photosIn(strict.space, mission);
  if (photos.length === 0) {
    const planned = await planMission(strict, { ...options, seed: mission.seed, taken });
    const scenario = { ...recipe.scenario, positioning: planned.scenario.positioning };
    return {
      mission: { ...mission, ...planned, scenario },
      recipe: { ...recipe, scenario, rerouted: true, replanned: true },
    };
  }
  const sorties = reroute(strict.space, strict.scenario, photos);
  const homeOnFloor = strict.space.launch.onFloor;
  const summary = { ...summarise(strict, sorties, homeOnFloor, taken), planS: mission.summary.planS };
  return {
    mission: { ...mission, scenario: recipe.scenario, homeOnFloor, summary, sorties },
    recipe: { ...recipe, rerouted: true },
  };
}
