// What the site means for the positioning: whether it is indoors, where its sky is, and what disturbs its compass.

import { InputError } from "../core/base/errors.ts";
import { percent } from "../core/base/wording.ts";
import {
  add,
  addScaled,
  boxContains,
  everyNth,
  growBox,
  normalise,
  scale,
  UP,
  type Vec3,
  vecAt,
} from "../core/math/frames.ts";
import { satelliteMarginOf } from "../core/positioning/positioning-map.ts";
import type { SkySettings } from "../core/positioning/sky.ts";
import { Sky } from "../core/positioning/sky.ts";
import { type Samples, samplePositionM } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import { steelAmong } from "../core/scene/steel.ts";
import type { Inspection } from "../core/schema/scenario/inspection.ts";
import { fliesBy, type Positioning, usesSatellites } from "../core/schema/scenario/positioning.ts";
import type { Scenario, ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { twoFigures } from "./resolve-inspection.ts";
import { openSky, type Survey } from "./survey-site.ts";

/** With less of the sky than this in view, a home is under a roof and among walls. */
const INDOORS_SHARE = 0.15;
/** ArduPilot's advice for calibrating near reinforced concrete, which it calls untested. */
const STEEL_AT_HOME_M = 5;

/** `survey` is asked only where the sky over home leaves it open. */
function startsIndoors(scene: Scene, homeM: Vec3 | undefined, survey: () => Survey): boolean {
  if (!homeM) return survey().kind === "interior";
  const share = openSky(scene, addScaled(homeM, UP, 0.5));
  if (share < INDOORS_SHARE) return true;
  // Sky shows through the gaps of a scan, and all of it where the scanner never saw the ceiling.
  if (isScan(scene) && !scene.geometry.ground)
    return boxContains(growBox(scene.boundsM, 0.1), homeM) && survey().kind === "interior";
  if (share > 0.6) return false;
  const { kind, roomsM } = survey();
  return kind === "interior" && boxContains(growBox(roomsM!, 1), homeM);
}

const isScan = ({ geometry }: Scene): boolean => geometry.discs.length > 0;

/** Vision or SLAM for an interior, unless the scenario names a kind or a setting of satellites. */
export function choosePositioning(
  scene: Scene,
  { home, positioning: given = {} }: ScenarioInput,
  asked: Positioning,
  survey: () => Survey,
): { positioning: Positioning; indoors: boolean } {
  if ([given.kind, given.withoutSky, given.constellations].every((value) => value === undefined)) {
    const indoors = startsIndoors(scene, home, survey);
    return { positioning: indoors ? { ...asked, kind: "onboard" } : asked, indoors };
  }
  // A mesh's roof hides the sky by itself, and such a home is refused with the launch.
  if (usesSatellites(asked) && isScan(scene) && !scene.geometry.ground && startsIndoors(scene, home, survey)) {
    throw new InputError(
      `positioning.kind is ${asked.kind}, but this is the scan of an interior, which no satellite reaches; the sky shows only through its gaps. ` +
        "Set the kind to onboard (vision or SLAM) or lidar. To fly round the outside, set a home there.",
    );
  }
  return { positioning: asked, indoors: false };
}

/** Multiples of the default stand-off, and the share of the target that a longer one must win back from the shade. */
const LONGER = [1.5, 2];
const WORTH_LONGER = 0.1;
const MOST_PROBES = 300;
/** The views tried of each, off its normal: first from above, where the sky is more open. */
const LEANS: Vec3[] = [
  [0, 0, 0.7],
  [0, 0, 0],
  [0.8, 0, 0.4],
  [-0.8, 0, 0.4],
  [0, 0.8, 0.4],
  [0, -0.8, 0.4],
];

/**
 * Close beside a wall, half of the sky is hidden. Returns a longer stand-off where that brings much more of the target
 * within reach of satellites. `samples` are a thousand or so points of it.
 */
export function standoffForSky(
  scene: Scene,
  samples: Samples,
  inspection: Inspection,
  settings: SkySettings,
): number | undefined {
  const marginAtM = satelliteMarginOf(scene, settings);
  const keepM = inspection.clearanceM + inspection.marginM;
  const probes = everyNth([...samples.skinsM.keys()], MOST_PROBES);
  /** Undefined where there is no room for a view at all. */
  const isShaded = (sample: number, factor: number): boolean | undefined => {
    let hasView = false;
    for (const side of [1, -1]) {
      const normal = scale(vecAt(samples.normals, sample), side);
      const skinM = addScaled(samplePositionM(samples, sample), normal, 2 * samples.skinsM[sample]!);
      for (const lean of LEANS) {
        const eyeM = addScaled(skinM, normalise(add(normal, lean)), 0.95 * factor * inspection.rangeM[1]);
        const spareM = scene.inSight(skinM, eyeM) ? scene.clearanceM(eyeM) - keepM : 0;
        if (spareM > 0 && marginAtM(eyeM) < spareM) return false;
        hasView ||= spareM > 0;
      }
    }
    return hasView || undefined;
  };
  const shaded = probes.filter((sample) => isShaded(sample, 1));
  let [best, bestShare] = [1, 0];
  for (const factor of shaded.length >= WORTH_LONGER * probes.length ? LONGER : []) {
    const share = shaded.filter((sample) => isShaded(sample, factor) === false).length / probes.length;
    if (share >= bestShare + (best === 1 ? WORTH_LONGER : WORTH_LONGER / 2)) [best, bestShare] = [factor, share];
  }
  return best > 1 ? twoFigures(best * inspection.standoffM) : undefined;
}

function steelWarnings(scene: Scene, { scene: { steel }, home }: Scenario): string[] {
  if (!steel) return [];
  const { objects, objectOf } = scene.geometry;
  const unknown = steel === true ? undefined : steel.find((pattern) => !steelAmong(objects, [pattern]).includes(true));
  if (unknown !== undefined) {
    throw new InputError(
      `scene.steel names ${JSON.stringify(unknown)}, but the model has no such object. "onceover info" lists them.`,
    );
  }
  const isSteel = steelAmong(objects, steel);
  if (!scene.primitivesNear(home, STEEL_AT_HOME_M).some((primitive) => isSteel[objectOf[primitive]!])) return [];
  return [
    `Home is within ${STEEL_AT_HOME_M} m of steel, where a compass or a gimbal can start with a wrong heading. Move home, or switch the aircraft on farther away.`,
  ];
}

/** Refuses settings that would do nothing, or with which no place would have a position. */
export function checkPositioning(scene: Scene, settings: SkySettings): void {
  const { positioning } = settings;
  if (positioning.withoutSky && !usesSatellites(positioning)) {
    throw new InputError(
      `positioning.withoutSky is for rtk and gnss, but the kind is ${positioning.kind}, which needs no sky. Remove it, or change the kind.`,
    );
  }
  if (!positioning.constellations || !usesSatellites(positioning)) return;
  const { noPositionShare } = new Sky(scene, settings).dayAt(addScaled(scene.boundsM.max, UP, 1));
  if (noPositionShare === 0) return;
  throw new InputError(
    `positioning.constellations: even under an open sky, ${positioning.constellations.join(" and ")} would give no reliable position for ` +
      `${percent(100 * noPositionShare)} of the day. Use a receiver with more constellations, or set positioning.kind to lidar or onboard.`,
  );
}

export function describePositioning(
  scene: Scene,
  scenario: Scenario,
  indoors: boolean,
): { chosen: string[]; warnings: string[] } {
  const { positioning } = scenario;
  const warnings = steelWarnings(scene, scenario);
  if (positioning.kind === "gnss" && fliesBy(positioning, "lidar")) {
    warnings.push(
      `Tracked sorties keep the margin of plain GNSS too (${scenario.inspection.marginM} m), so they cannot fly under anything low. ` +
        "For that, plan the shaded part as a mission of its own, with targets and positioning.kind: lidar.",
    );
  }
  if (!indoors) return { chosen: [], warnings };
  const told =
    "This is an interior, which no satellite reaches, so the plan is for an aircraft that holds its place by vision or SLAM. " +
    "If yours cannot, set positioning.kind to lidar.";
  return { chosen: ["positioning.kind: onboard (an interior)"], warnings: [told, ...warnings] };
}
