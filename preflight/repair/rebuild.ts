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
import { cutIntoSorties } from "../../planner/sorties.ts";
import { summarise } from "../../planner/summary.ts";
import { creditShots, inspectableSurface } from "../../planner/surface.ts";
import { nodeAt, waypointOf } from "../../planner/task.ts";
import type { Amendment, RepairState } from "./amend.ts";
import { OverlapSearch } from "./overlap.ts";
import { drawPoseErrors, PoseErrorEnsemble } from "./pose-errors.ts";

type RebuildOptions = Pick<PlanOptions, "threads" | "progress" | "signal"> & { timeIsUp(): boolean };

/** All the photos under one LiDAR station, or all of them where there is none, on one path. */
interface StationPath {
  station: Sortie["station"];
  space: FreeSpace;
  returns: boolean;
  path: Waypoint[];
}

/** The scenario as the planner is to see it, with less battery than the one that the mission is judged by. */
function stricter({ scenario, batteryShare }: RepairState): Scenario {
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
  const nodes = new Detours(space).through(photos, entryM, returns ? entryM : undefined);
  return nodes.map((node) => waypointOf(node, { camerasFor: () => cameras.pop()! }));
}

const hasPhotos = ({ path }: StationPath): boolean => path.some(({ shoot }) => shoot.length > 0);

function stationPathsOf(grading: GradingSamples, { sorties }: Mission): StationPath[] {
  const { scene, scenario } = grading;
  const stations = [...new Set(sorties.map(({ station }) => station))];
  return stations
    .map((station, index) => {
      const tracker = stationOf(scenario.positioning, { station });
      const space = tracker ? FreeSpace.of(scene, scenario, tracker) : grading.space;
      const returns = scenario.planner.returnHome || index < stations.length - 1;
      const own = sorties.filter((sortie) => sortie.station === station);
      return { station, space, returns, path: reroute(space, own, returns) };
    })
    .filter(hasPhotos);
}

/** It works on samples of the planner's own, never on the grading samples. */
async function addOverlap(
  grading: GradingSamples,
  mission: Mission,
  stationPaths: StationPath[],
  overlap: NonNullable<Amendment["overlap"]>,
  options: RebuildOptions,
): Promise<StationPath[]> {
  const { scene, scenario, space } = grading;
  const { progress = noProgress } = options;
  const seed = deriveSeed(mission.seed, "reinforce", overlap.gainPct);
  const surface = inspectableSurface(space, scenario, seed, (share) => progress("Sampling the surface", share));
  creditShots(surface, scene, scenario, earlierShots(mission));
  const random = createRandom(seed);
  const photos = stationPaths.flatMap(({ path }) => path.filter(({ shoot }) => shoot.length > 0)).length;
  const drawErrors = () => drawPoseErrors(scenario, overlap.rmsM, random);
  const ensemble = new PoseErrorEnsemble(scene, scenario, surface, drawErrors(), photos);
  const paths = stationPaths.map(({ space, path }) => ({
    space,
    nodes: path.map((point) => nodeAt(point, point.shoot.length > 0)),
  }));
  const search = new OverlapSearch(paths, scenario, surface, ensemble, random);
  await search.gain(overlap.gainPct, drawErrors, (share) => progress("Adding overlap", share), options);
  return stationPaths.map((stationPath, index) => ({
    ...stationPath,
    path: paths[index]!.nodes.map((node) => waypointOf(node, ensemble)),
  }));
}

async function replan(strict: GradingSamples, mission: Mission, state: RepairState, options: RebuildOptions) {
  const planned = await planMission(strict, { ...options, seed: mission.seed, taken: earlierShots(mission) });
  const scenario = { ...state.scenario, positioning: planned.scenario.positioning };
  return {
    mission: { ...mission, ...planned, scenario },
    state: { ...state, scenario, rerouted: true, replanned: true },
  };
}

/** `grading` is the original's: a repaired mission is graded on the same samples. */
export async function rebuild(
  grading: GradingSamples,
  mission: Mission,
  amendment: Amendment,
  options: RebuildOptions,
): Promise<{ mission: Mission; state: RepairState }> {
  const { state, overlap } = amendment;
  const strict = new GradingSamples(grading.scene, stricter(state), grading);
  const kept = amendment.replan ? [] : stationPathsOf(strict, mission);
  if (kept.length === 0) return replan(strict, mission, state, options);
  const stationPaths = overlap ? (await addOverlap(strict, mission, kept, overlap, options)).filter(hasPhotos) : kept;
  const sorties = stationPaths.flatMap(({ station, space, returns, path }) =>
    cutIntoSorties(path, space, strict.scenario, returns).map((sortie) => ({
      ...(station !== undefined && { station }),
      ...sortie,
    })),
  );
  const homeOnFloor = strict.space.launch.onFloor;
  const summary = { ...summarise(strict, sorties, homeOnFloor, earlierShots(mission)), planS: mission.summary.planS };
  return {
    mission: { ...mission, scenario: state.scenario, homeOnFloor, summary, sorties },
    state: { ...state, rerouted: true, overlapRounds: state.overlapRounds + Number(overlap !== undefined) },
  };
}
