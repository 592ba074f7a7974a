// Turns a scenario as a user wrote it into one with every default filled in, chosen to suit the scene.

import { launchFrom } from "../core/coverage/space/launch.ts";
import { type Box, boundsOf, boxCentre, boxSize, growBox, norm, rounded, type Vec3 } from "../core/math/frames.ts";
import { usualSigmaM } from "../core/positioning/receiver.ts";
import { floorZOf } from "../core/scene/floor.ts";
import { sampleSurface, targetAreaM2 } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";
import { askedPositioning, avoidsShade } from "../core/schema/scenario/positioning.ts";
import { type Scenario, type ScenarioInput, scenarioSchema } from "../core/schema/scenario/scenario.ts";
import { standInDepthM } from "../core/schema/scenario/stand-in.ts";
import { expectedStrayM } from "../core/trajectory/margins.ts";
import { routeAppOf } from "../core/trajectory/route.ts";
import { LEAST_MARGIN_M } from "../core/verdict/arming.ts";
import { checkStations } from "./check-stations.ts";
import { chooseHome } from "./choose-home.ts";
import { chooseLens } from "./choose-lens.ts";
import { describeFlatGround, type GroundLevel, guessLevel } from "./flat-ground.ts";
import { chooseLandSettings, chooseTargets, landWarnings } from "./land-defaults.ts";
import { RegionResolver } from "./outlines/regions.ts";
import { NO_READER } from "./outlines/source.ts";
import { refuseBeyondBattery } from "./oversize.ts";
import { placeAllowanceOf } from "./place-allowance.ts";
import { checkPositioning, choosePositioning, describePositioning, standoffForSky } from "./positioning.ts";
import { checkCameras, leastClearanceM, resolveInspection, twoFigures, withPurpose } from "./resolve-inspection.ts";
import {
  camerasOf,
  checkFaults,
  positioningFor,
  ratedWindWarnings,
  resolveVehicle,
  speedInWindMps,
} from "./resolve-vehicle.ts";
import { type Survey, surveySite } from "./survey-site.ts";

interface Resolved {
  scenario: Scenario;
  /** With the scenario's ground. */
  scene: Scene;
  /** The defaults that depended on the scene, each as a scenario would state it. */
  chosen: string[];
  warnings: string[];
}

/** What reading the models found, beside their surfaces. */
interface Findings {
  /** Where a design without terrain puts the ground. */
  level?: GroundLevel | undefined;
  /** Its size has drawn a warning. */
  oversize?: boolean;
}

const list = (values: readonly number[]): string => `[${values.join(", ")}]`;

function chooseFence(
  scene: Scene,
  survey: Survey | undefined,
  home: Vec3 | undefined,
  inspection: Inspection,
  beyondSurvey?: "avoid" | "open",
): Box {
  const { min, max } = scene.boundsM;
  const held = boundsOf([...min, ...max, ...(home ?? [])]);
  const fence = growBox(held, inspection.rangeM[1] + 2 * (inspection.clearanceM + inspection.marginM));
  // Room to pass over the highest tree, whose height is rounded up to the metre.
  if (inspection.vegetationMarginM !== undefined) fence.max[2] += inspection.vegetationMarginM + 1;
  if (scene.groundZ !== null) fence.min[2] = scene.groundZ;
  // Past the edge of a terrain scan lies whatever was cut off, and a way in under the ground.
  const isScan = scene.geometry.discs.length > 0;
  const isSheet =
    survey?.kind === "terrain" && (isScan || survey.floorsM.some(([, , z]) => z > min[2] + inspection.clearanceM));
  if (beyondSurvey ? beyondSurvey === "avoid" : isSheet) {
    for (const axis of [0, 1]) [fence.min[axis], fence.max[axis]] = [held.min[axis]!, held.max[axis]!];
  }
  // Past the rooms of a scan lie walls that it did not see.
  if (survey?.roomsM && isScan && !home) [fence.min, fence.max] = [survey.roomsM.min, survey.roomsM.max];
  return {
    min: fence.min.map((value) => Math.floor(10 * value) / 10) as Vec3,
    max: fence.max.map((value) => Math.ceil(10 * value) / 10) as Vec3,
  };
}

function describeChoices(
  input: ScenarioInput,
  { home, fence, inspection, vehicle }: Scenario,
  survey: Survey | undefined,
  isLongerForSky: boolean,
): string[] {
  const where = { interior: "inside the model", terrain: "on the model's own ground", open: "beside the model" };
  const choices: [given: unknown, text: string][] = [
    [input.home, `home: ${list(home)} (${where[survey?.kind ?? "open"]})`],
    [input.fence, `fence: ${list(fence.min)} to ${list(fence.max)}`],
    [
      input.inspection?.standoffM,
      `inspection.standoffM: ${inspection.standoffM}${isLongerForSky ? " (far enough off for satellites)" : ""}`,
    ],
    [input.inspection?.rangeM, `inspection.rangeM: ${list(inspection.rangeM)}`],
    [input.inspection?.clearanceM, `inspection.clearanceM: ${inspection.clearanceM}`],
    [input.vehicle?.maxSpeedMps, `vehicle.maxSpeedMps: ${vehicle.maxSpeedMps}`],
  ];
  return choices.filter(([given]) => given === undefined).map(([, text]) => text);
}

function roomWarnings({ room }: Survey): string[] {
  if (!room) return [];
  const home = list(room.floorM.map((valueM) => rounded(valueM, 2)));
  return [
    `The model has a room in it, but is flown from outside. About ${Math.round(room.seenPct)} % of it shows from inside: to fly there, set home: ${home}.`,
  ];
}

export function resolveScenario(
  typed: ScenarioInput,
  model: Scene,
  hash: string,
  readOutlines = NO_READER,
  findings: Findings = {},
): Resolved {
  const vehicle = resolveVehicle(typed.vehicle);
  const aboard = camerasOf(vehicle, typed.cameras);
  const input = { ...typed, positioning: positioningFor(vehicle, typed.positioning) };
  const { wind = { speedMps: 0, fromDeg: 270 } } = input;
  const asked = askedPositioning(input.positioning);
  checkCameras(aboard);
  const given = withPurpose(input.inspection ?? {}, aboard);
  const level = guessLevel(model, input.home, findings.level);
  const { groundZ = level.z } = input.scene;
  const scene = model.withGround(groundZ === "none" ? null : groundZ);
  const regions = new RegionResolver(input, scene, readOutlines);
  const { targets, ...ofTargets } = chooseTargets(model, regions.targets());
  const areaM2 = targetAreaM2(model, targets);
  const heightM = scene.boundsM.max[2] - floorZOf(scene, input.home);
  const samples = sampleSurface(scene, targets, areaM2 / 1000, 0);
  const misplaced = placeAllowanceOf(input, asked, samples);
  const leastStrayM = routeAppOf(vehicle) ? LEAST_MARGIN_M.rosettadrone : 0;
  const strayM = Math.max(leastStrayM, expectedStrayM(asked, wind, vehicle, heightM)) + misplaced.marginM;
  const [sigmaM, depthM] = [Math.hypot(usualSigmaM(asked), misplaced.sigmaM), standInDepthM(input.scene.standIns)];
  const keepM = (given.clearanceM ?? leastClearanceM(vehicle)) + (given.marginM ?? strayM);
  const { cameras, ...ofLens } = chooseLens(aboard, given, { scene, samples, keepM, positioning: asked });
  checkFaults(input.faults ?? [], cameras);
  const circumstances = { targetAreaM2: areaM2, cameras, vehicle, strayM, sigmaM, depthM };
  const usual = resolveInspection(given, circumstances);
  const isFree = [given.standoffM, given.rangeM, given.resolutionMmPerPx].every((value) => value === undefined);
  const sky = { ...input, home: input.home ?? boxCentre(scene.boundsM), positioning: asked };
  checkPositioning(scene, sky);
  const standoffM = isFree && avoidsShade(asked) ? standoffForSky(scene, samples, usual, sky) : undefined;
  const inspection = standoffM
    ? resolveInspection({ ...given, standoffM, clearanceM: usual.clearanceM }, circumstances)
    : usual;
  const land = chooseLandSettings(model, input, targets, inspection);
  Object.assign(inspection, land.inspection);
  // Slow when close in, unless the survey is so large that the battery would go on getting there.
  const suitedMps = twoFigures(Math.max(inspection.standoffM, norm(boxSize(model.boundsM)) / 80));
  vehicle.maxSpeedMps =
    input.vehicle?.maxSpeedMps ?? speedInWindMps(Math.min(vehicle.maxSpeedMps, suitedMps), vehicle, wind, heightM);

  const survey =
    input.home && input.fence ? undefined : surveySite(scene, samples, inspection.clearanceM + inspection.marginM);
  const { positioning, indoors } = choosePositioning(
    scene,
    input,
    asked,
    () => survey ?? surveySite(scene, samples, inspection.clearanceM + inspection.marginM),
  );
  const fence = regions.fence(chooseFence(scene, survey, input.home, inspection, land.scene.beyondSurvey));
  const keepOut = regions.keepOut(fence);
  const home =
    input.home ??
    chooseHome(scene, survey!, samples, {
      fence,
      keepOut,
      inspection,
      vehicle,
      positioning,
      origin: input.origin,
      scene: { ...input.scene, ...land.scene },
    });

  const scenario = scenarioSchema.parse({
    ...input,
    ...{ version: 1, scene: { ...input.scene, ...land.scene, groundZ, hash }, home, fence, keepOut, targets },
    ...{ inspection, vehicle, cameras, wind, positioning },
    planner: { method: "refined", returnHome: true, ...input.planner },
  });
  if (findings.oversize) refuseBeyondBattery(samples, scenario);
  launchFrom(scene, scenario);
  checkStations(scene, scenario);
  const ofPositioning = describePositioning(scene, scenario, indoors);
  const flat =
    input.scene.groundZ === undefined
      ? describeFlatGround(scene, samples, inspection, level.source, survey?.kind === "interior")
      : { chosen: [], warnings: [] };
  return {
    scenario,
    scene,
    chosen: [
      ...land.chosen,
      ...ofTargets.chosen,
      ...flat.chosen,
      ...ofLens.chosen,
      ...describeChoices(input, scenario, survey, standoffM !== undefined),
      ...misplaced.chosen,
      ...ofPositioning.chosen,
      ...regions.chosen,
    ],
    warnings: [
      ...regions.warnings,
      ...landWarnings(scene),
      ...ofTargets.warnings,
      ...flat.warnings,
      ...ofPositioning.warnings,
      ...misplaced.warnings,
      ...ratedWindWarnings(vehicle, wind, heightM),
      ...(input.home ? [] : roomWarnings(survey!)),
    ],
  };
}
