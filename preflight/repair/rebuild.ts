// Makes a mission again by an amendment.

import { noProgress } from "../../core/base/progress.ts";
import { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { earlierShots } from "../../core/coverage/shot.ts";
import { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { createRandom, deriveSeed } from "../../core/math/random.ts";
import type { Mission, Sortie, Waypoint } from "../../core/schema/mission.ts";
import { stationOf } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { Detours } from "../../planner/detours.ts";
import { type PlanOptions, planMission } from "../../planner/plan.ts";
import { knotAt } from "../../planner/refine/job.ts";
import { cutIntoSorties } from "../../planner/sorties.ts";
import { summarise } from "../../planner/summary.ts";
import { creditShots, inspectableSurface } from "../../planner/surface.ts";
import type { Amendment, Recipe } from "./amend.ts";
import { Reinforcer } from "./reinforce.ts";
import { imagineStrays, StrayLedger } from "./strays.ts";

type Options = Pick<PlanOptions, "threads" | "progress" | "signal">;

/** All the photos under one LiDAR station, or all of them where there is none, on one path. */
interface Circuit {
  station: Sortie["station"];
  space: FreeSpace;
  returns: boolean;
  path: Waypoint[];
}

/** The scenario as the planner is to see it, with less battery than the one that the mission is judged by. */
function stricter({ scenario, batteryShare }: Recipe): Scenario {
  const { vehicle } = scenario;
  if (vehicle.enduranceMin === "unlimited") return scenario;
  return { ...scenario, vehicle: { ...vehicle, enduranceMin: batteryShare * vehicle.enduranceMin } };
}

/** A photo that is too close backs away from the surface, and one with no room is left out. */
function reroute(space: FreeSpace, sorties: readonly Sortie[], returns: boolean): Waypoint[] {
  const { airspace, entryM } = space;
  const photos = sorties
    .flatMap(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0))
    .flatMap((photo) => {
      const positionM = airspace.holds(photo.positionM)
        ? photo.positionM
        : airspace.nudge(photo.positionM, airspace.keepM);
      return positionM && space.reaches(positionM) ? [{ ...photo, positionM }] : [];
    });
  const cameras = photos.map(({ shoot }) => shoot).reverse();
  return new Detours(space)
    .through(photos, entryM, returns ? entryM : undefined)
    .map(({ shoots, ...pose }) => ({ ...pose, shoot: shoots ? cameras.pop()! : [] }));
}

const hasPhotos = ({ path }: Circuit): boolean => path.some(({ shoot }) => shoot.length > 0);

function circuitsOf(grading: GradingSamples, { sorties }: Mission): Circuit[] {
  const { scene, scenario } = grading;
  const stations = [...new Set(sorties.map(({ station }) => station))];
  return stations
    .map((station, index) => {
      const tracker = stationOf(scenario.positioning, { station });
      const space = tracker ? FreeSpace.of(scene, scenario, tracker) : grading.space;
      const returns = scenario.planner.returnHome || index < stations.length - 1;
      return {
        station,
        space,
        returns,
        path: reroute(
          space,
          sorties.filter((sortie) => sortie.station === station),
          returns,
        ),
      };
    })
    .filter(hasPhotos);
}

/** It works on samples of the planner's own, never on the grading samples. */
async function reinforce(
  grading: GradingSamples,
  mission: Mission,
  circuits: Circuit[],
  overlap: NonNullable<Amendment["overlap"]>,
  options: Options,
): Promise<Circuit[]> {
  const { scene, scenario, space } = grading;
  const { progress = noProgress, signal } = options;
  const seed = deriveSeed(mission.seed, "reinforce", overlap.gainPct);
  const surface = inspectableSurface(space, scenario, seed, (share) => progress("Sampling the surface", share));
  creditShots(surface, scene, scenario, earlierShots(mission));
  const random = createRandom(seed);
  const photos = circuits.flatMap(({ path }) => path.filter(({ shoot }) => shoot.length > 0)).length;
  const imagine = () => imagineStrays(scenario, overlap.strayM, random);
  const ledger = new StrayLedger(scene, scenario, surface, imagine(), photos);
  const tours = circuits.map(({ space, path }) => ({
    space,
    knots: path.map((point) => knotAt(point, point.shoot.length > 0)),
  }));
  await new Reinforcer(tours, scenario, surface, ledger, random).gain(
    overlap.gainPct,
    imagine,
    (share) => progress("Adding overlap", share),
    signal,
  );
  return circuits.map((circuit, index) => ({
    ...circuit,
    path: tours[index]!.knots.map((knot) => {
      const { positionM, yawDeg, gimbalPitchDeg, shoots } = knot;
      return { positionM, yawDeg, gimbalPitchDeg, shoot: shoots ? ledger.camerasFor(knot) : [] };
    }),
  }));
}

async function replan(strict: GradingSamples, mission: Mission, recipe: Recipe, options: Options) {
  const planned = await planMission(strict, { ...options, seed: mission.seed, taken: earlierShots(mission) });
  const scenario = { ...recipe.scenario, positioning: planned.scenario.positioning };
  return {
    mission: { ...mission, ...planned, scenario },
    recipe: { ...recipe, scenario, rerouted: true, replanned: true },
  };
}

/** `grading` is the original's: a repaired mission is graded on the same samples. */
export async function rebuild(
  grading: GradingSamples,
  mission: Mission,
  amendment: Amendment,
  options: Options,
): Promise<{ mission: Mission; recipe: Recipe }> {
  const { recipe, overlap } = amendment;
  const strict = new GradingSamples(grading.scene, stricter(recipe), grading);
  const kept = amendment.replan ? [] : circuitsOf(strict, mission);
  if (kept.length === 0) return replan(strict, mission, recipe, options);
  const circuits = overlap ? (await reinforce(strict, mission, kept, overlap, options)).filter(hasPhotos) : kept;
  const sorties = circuits.flatMap(({ station, space, returns, path }) =>
    cutIntoSorties(path, space, strict.scenario, returns).map((sortie) => ({
      ...(station !== undefined && { station }),
      ...sortie,
    })),
  );
  const homeOnFloor = strict.space.launch.onFloor;
  const summary = { ...summarise(strict, sorties, homeOnFloor, earlierShots(mission)), planS: mission.summary.planS };
  return {
    mission: { ...mission, scenario: recipe.scenario, homeOnFloor, summary, sorties },
    recipe: { ...recipe, rerouted: true, reinforcements: recipe.reinforcements + Number(overlap !== undefined) },
  };
}
