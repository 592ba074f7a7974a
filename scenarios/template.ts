// The scenario that `onceover init` writes. Defaults stay in comments, so that they follow whatever the user changes.

import { stringify } from "yaml";
import { packageFile } from "../core/base/package-file.ts";
import { portablePath } from "../core/base/paths.ts";
import { boxCentre, type Vec3 } from "../core/math/frames.ts";
import { FILL } from "../core/scene/geometry.ts";
import type { UpAxis } from "../core/scene/model.ts";
import type { Scene } from "../core/scene/scene.ts";
import { type Camera, cameraSchema } from "../core/schema/scenario/aircraft.ts";
import type { Scenario, ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { placedOrigin, type SceneInput, unitOf, withPaths } from "../core/schema/scenario/source.ts";
import { keysOf, scenarioShape } from "./json-schema.ts";
import { withOutlinePaths } from "./outlines/paths.ts";
import { camerasOf } from "./resolve-vehicle.ts";

const FLOW = { collectionStyle: "flow", flowCollectionPadding: false, lineWidth: 0, blockQuote: false } as const;
/** One key of each section is always set, since a heading needs something under it. */
const ALWAYS_SET = ["inspection.goalPct", "vehicle.preset", "planner.method"];
const MEASURED = 'real flights need it, and "onceover align" measures it.';

const inline = (value: unknown): string =>
  typeof value === "string" && /\p{Cc}/u.test(value) ? JSON.stringify(value) : stringify(value, FLOW).trim();
const rounded = (point: Vec3): number[] => point.map((value) => Number(value.toFixed(1)));

type Line = (path: string, value: unknown, isSet: boolean, note?: string) => string;

interface Opened {
  scenario: Scenario;
  scene: Scene;
  placement: { metresPerHeightUnit: number; up: UpAxis };
}

/** `folder` is where the file will be. */
export function scenarioTemplate(given: ScenarioInput, { scenario, scene, placement }: Opened, folder: string): string {
  const input = withOutlinePaths(given, (file) => portablePath(file, folder));
  const descriptions = new Map(keysOf(scenarioShape()).map(({ path, shape }) => [path, shape.description]));
  const line: Line = (path, value, isSet, note = descriptions.get(path)) => {
    const indent = path.includes(".") ? "  " : "";
    const setting = `${indent}${isSet ? "" : "# "}${path.split(".").at(-1)}: ${inline(value)}`;
    return note ? `${setting.padEnd(34)} # ${note}` : setting;
  };
  const section = (name: string, shown: object, given: object = {}): string[] => [
    `${name}:`,
    ...Object.entries({ ...shown, ...given }).map(([key, value]) =>
      line(`${name}.${key}`, value, key in given || ALWAYS_SET.includes(`${name}.${key}`)),
    ),
    "",
  ];

  const source = withPaths(input.scene, (file) => portablePath(file, folder));
  const { preset, maxSpeedMps, maxAccelMps2, maxYawRateDegPerS, enduranceMin, reservePct } = scenario.vehicle;
  const unit = unitOf(placement.metresPerHeightUnit);
  const { min, max } = scene.boundsM;
  const accuracy = { accuracyM: 0.1, bearingAccuracyDeg: 0.2 };
  const origin = { latDeg: 47.39, lonDeg: 8.54, altitudeAmslM: 488, ...accuracy };
  return [
    `# yaml-language-server: $schema=${encodeURI(portablePath(packageFile("docs/scenario.schema.json"), folder))}`,
    "# To change a setting, remove the # before it. The defaults shown suit the model, and follow what you set.",
    `# Positions are in metres with z up. The model spans ${inline(rounded(min))} to ${inline(rounded(max))}.`,
    "version: 1",
    "",
    ...(source.standIns
      ? standInSection(source, scenario, line)
      : section(
          "scene",
          { ...source, ...(unit && { unit }), up: placement.up, groundZ: scenario.scene.groundZ },
          source,
        )),
    scenario.scene.georeference || placedOrigin(scenario.origin)
      ? line("origin", accuracy, false, `An example. How well the model's place is known: ${MEASURED}`)
      : line("origin", origin, false, `An example. Where scene (0, 0, 0) is, for exports, and how well: ${MEASURED}`),
    line("home", scenario.home, input.home !== undefined),
    line("fence", scenario.fence, input.fence !== undefined),
    line(
      "targets",
      input.targets ?? [exampleTarget(scene)],
      input.targets !== undefined,
      "Boxes, outlines, classes or object names to inspect. Default: everything.",
    ),
    "",
    ...section("inspection", scenario.inspection, input.inspection),
    "# In place of a stand-off, inspection also takes resolutionMmPerPx or crackWidthMm; and lens and photogrammetry.",
    ...section(
      "vehicle",
      { preset, maxSpeedMps, maxAccelMps2, maxYawRateDegPerS, enduranceMin, reservePct },
      input.vehicle,
    ),
    ...cameraLines(camerasOf(scenario.vehicle, input.cameras), input.cameras ? "" : "# "),
    line("wind", scenario.wind, input.wind !== undefined),
    line("positioning", scenario.positioning, input.positioning !== undefined),
    "",
    ...section("planner", scenario.planner, input.planner),
  ].join("\n");
}

/** A key that has its default is left out, but for the yaw. */
function cameraLines(cameras: readonly Camera[], prefix: string): string[] {
  const usual = new Map<string, unknown>(
    Object.entries(cameraSchema.parse({ name: "-", fovDeg: [1, 1], pitchDeg: 0 })),
  );
  const stated = ({ name, fovDeg, pitchDeg, yawDeg, ...rest }: Camera) => ({
    ...{ name, fovDeg, pitchDeg, yawDeg },
    ...Object.fromEntries(Object.entries(rest).filter(([key, value]) => String(value) !== String(usual.get(key)))),
  });
  return [
    `${`${prefix}cameras:`.padEnd(34)} # A range of pitch is a gimbal; a number is a fixed mount.`,
    ...cameras.map((camera) => `${prefix}  - ${inline(stated(camera))}`),
  ];
}

/** For the one file of outlines that `init` was given. */
function standInSection({ standIns }: SceneInput, { scene }: Scenario, line: Line): string[] {
  const { heightM, uncertaintyM } = scene.standIns!.reduce((tallest, each) =>
    each.heightM > tallest.heightM ? each : tallest,
  );
  return [
    "scene:",
    "  standIns:",
    `    - outline: ${JSON.stringify(standIns![0]!.outline)}`,
    ...Object.entries({ heightM, uncertaintyM }).map(
      ([key, value]) => `    ${line(`scene.standIns[].${key}`, value, false)}`,
    ),
    line("scene.groundAmslM", 400, false, "An example. The ground's height above sea level: exports need it."),
    "",
  ];
}

function exampleTarget({ geometry, boundsM }: Scene): object {
  const names = [...new Set(geometry.objects.map(({ name }) => name))].filter(
    (name) => name !== FILL.name && !/\p{Cc}/u.test(name),
  );
  if (names.length > 1) return { object: names[0]! };
  const grown = (point: Vec3, byM: number): number[] => rounded(point.map((value) => value + byM) as Vec3);
  return { min: grown(boundsM.min, -0.1), max: grown(boundsM.max.with(0, boxCentre(boundsM)[0]) as Vec3, 0.1) };
}
