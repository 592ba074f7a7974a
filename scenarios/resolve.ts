// Turns a scenario as a user wrote it into one with every default filled in, chosen to suit the scene.

import { launchFrom } from "../core/coverage/space/launch.ts";
import { type Box, boundsOf, boxSize, growBox, norm, type Vec3 } from "../core/math/frames.ts";
import { sampleSurface, targetAreaM2 } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";
import { type Scenario, type ScenarioInput, scenarioSchema } from "../core/schema/scenario/scenario.ts";
import { standInDepthM } from "../core/schema/scenario/stand-in.ts";
import { expectedStrayM } from "../core/trajectory/margins.ts";
import { checkStations } from "./check-stations.ts";
import { chooseHome, type Survey, surveySite } from "./choose-home.ts";
import { RegionResolver } from "./outlines/regions.ts";
import { NO_READER } from "./outlines/source.ts";
import { PRESETS } from "./presets.ts";
import { checkCameras, resolveInspection, twoFigures } from "./resolve-inspection.ts";
import { checkFaults, resolveVehicle } from "./resolve-vehicle.ts";

interface Resolved {
  scenario: Scenario;
  /** With the scenario's ground. */
  scene: Scene;
  /** The defaults that depended on the scene, each as a scenario would state it. */
  chosen: string[];
  warnings: string[];
}

const list = (values: readonly number[]): string => `[${values.join(", ")}]`;
const inMillimetres = (valueM: number): number => Math.floor(1000 * valueM + 1e-3) / 1000;

function chooseFence(scene: Scene, survey: Survey | undefined, home: Vec3 | undefined, inspection: Inspection): Box {
  const { min, max } = scene.boundsM;
  const held = boundsOf([...min, ...max, ...(home ?? [])]);
  const fence = growBox(held, inspection.rangeM[1] + 2 * (inspection.clearanceM + inspection.marginM));
  if (scene.groundZ !== null) fence.min[2] = scene.groundZ;
  // Past the edge of a terrain scan lies whatever was cut off, and a way in under the ground.
  const isScan = scene.geometry.discs.length > 0;
  if (survey?.kind === "terrain" && (isScan || survey.floorsM.some(([, , z]) => z > min[2] + inspection.clearanceM))) {
    for (const axis of [0, 1]) [fence.min[axis], fence.max[axis]] = [held.min[axis]!, held.max[axis]!];
  }
  return {
    min: fence.min.map((value) => Math.floor(10 * value) / 10) as Vec3,
    max: fence.max.map((value) => Math.ceil(10 * value) / 10) as Vec3,
  };
}

function describeChoices(
  input: ScenarioInput,
  { scene, home, fence, inspection, vehicle }: Scenario,
  survey?: Survey,
): string[] {
  const where = { interior: "inside the model", terrain: "on the model's own ground", open: "beside the model" };
  const choices: [given: unknown, text: string][] = [
    [input.scene.groundZ, `scene.groundZ: ${scene.groundZ}`],
    [input.home, `home: ${list(home)} (${where[survey?.kind ?? "open"]})`],
    [input.fence, `fence: ${list(fence.min)} to ${list(fence.max)}`],
    [input.inspection?.standoffM, `inspection.standoffM: ${inspection.standoffM}`],
    [input.inspection?.rangeM, `inspection.rangeM: ${list(inspection.rangeM)}`],
    [input.inspection?.clearanceM, `inspection.clearanceM: ${inspection.clearanceM}`],
    [input.vehicle?.maxSpeedMps, `vehicle.maxSpeedMps: ${vehicle.maxSpeedMps}`],
  ];
  return choices.filter(([given]) => given === undefined).map(([, text]) => text);
}

export function resolveScenario(input: ScenarioInput, model: Scene, hash: string, readOutlines = NO_READER): Resolved {
  const preset = input.vehicle?.preset ?? "mavic-air";
  const { cameras = PRESETS[preset].cameras } = input;
  const { wind = { speedMps: 0, fromDeg: 270 }, positioning = { kind: "rtk" } } = input;
  checkCameras(cameras);
  const vehicle = resolveVehicle(input.vehicle);
  checkFaults(input.faults ?? [], cameras);
  const groundZ = input.scene.groundZ ?? inMillimetres(Math.min(model.boundsM.min[2], input.home?.[2] ?? Infinity));
  const scene = model.withGround(groundZ === "none" ? null : groundZ);
  const regions = new RegionResolver(input, scene, readOutlines);
  const targets = regions.targets() ?? [];
  const areaM2 = targetAreaM2(model, targets);
  const strayM = expectedStrayM(positioning, wind, vehicle);
  const depthM = standInDepthM(input.scene.standIns);
  const inspection = resolveInspection(input.inspection ?? {}, {
    targetAreaM2: areaM2,
    cameras,
    vehicle,
    strayM,
    depthM,
  });
  // Slow when close in, unless the survey is so large that the battery would go on getting there.
  const suitedMps = twoFigures(Math.max(inspection.standoffM, norm(boxSize(model.boundsM)) / 80));
  vehicle.maxSpeedMps = input.vehicle?.maxSpeedMps ?? Math.min(vehicle.maxSpeedMps, suitedMps);

  const samples = sampleSurface(scene, targets, areaM2 / 1000, 0);
  const survey =
    input.home && input.fence ? undefined : surveySite(scene, samples, inspection.clearanceM + inspection.marginM);
  const fence = regions.fence(chooseFence(scene, survey, input.home, inspection));
  const keepOut = regions.keepOut(fence);
  const home = input.home ?? chooseHome(scene, survey!, samples, { fence, keepOut, inspection, vehicle });

  const scenario = scenarioSchema.parse({
    ...input,
    ...{ version: 1, scene: { ...input.scene, groundZ, hash }, home, fence, keepOut, targets, inspection, vehicle },
    ...{ cameras, wind, positioning },
    planner: { method: "refined", returnHome: true, ...input.planner },
  });
  launchFrom(scene, scenario);
  checkStations(scene, scenario);
  return {
    scenario,
    scene,
    chosen: [...describeChoices(input, scenario, survey), ...regions.chosen],
    warnings: regions.warnings,
  };
}
