// The defaults of a site with land: what to inspect, how far the survey vouches for the air, and room for vegetation.

import { area } from "../core/base/wording.ts";
import type { SceneObject } from "../core/scene/geometry.ts";
import { primitiveAreaM2 } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import { targetFilter } from "../core/scene/targets.ts";
import type { Inspection, Target } from "../core/schema/scenario/inspection.ts";
import type { Scenario, ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { twoFigures } from "./resolve-inspection.ts";

/** Less than this on the land is litter and noise, not something to inspect. */
const LEAST_STRUCTURE_M2 = 10;
/** An estimate of a year's growth and a branch's sway together. */
const VEGETATION_MARGIN_M = 1;

type Class = NonNullable<SceneObject["surfaceClass"]>;

/** The area of each class, among the objects that could be inspected. */
function areasM2Of(scene: Scene): Record<Class, number> {
  const { objects, objectOf } = scene.geometry;
  const areasM2 = { structure: 0, foundation: 0, land: 0, vegetation: 0, noise: 0 };
  for (let primitive = 0; primitive < objectOf.length; primitive++) {
    const { role, surfaceClass = "structure" } = objects[objectOf[primitive]!]!;
    if (role === "target") areasM2[surfaceClass] += primitiveAreaM2(scene, primitive);
  }
  return areasM2;
}

const selectsByKind = ({ object, class: wanted, lasClass, ifcType }: Target): boolean =>
  [object, wanted, lasClass, ifcType].some((each) => each !== undefined);

/** An outline is drawn round a structure, so it leaves out the land within it, as giving no targets does. */
export function chooseTargets(
  scene: Scene,
  given: Target[] | undefined,
): { targets: Target[]; chosen: string[]; warnings: string[] } {
  const unchanged = { targets: given ?? [], chosen: [], warnings: [] };
  const { objects } = scene.geometry;
  if (
    !objects.some(
      ({ role, surfaceClass }) => role === "target" && (surfaceClass === "land" || surfaceClass === "vegetation"),
    )
  )
    return unchanged;
  const areasM2 = areasM2Of(scene);
  const structureM2 = areasM2.structure + areasM2.foundation;
  const everything = "for everything, set targets: [{ class: all }]";
  if (given) {
    const bare = (target: Target) =>
      target.outline !== undefined && !selectsByKind(target) && structureM2 >= LEAST_STRUCTURE_M2;
    const chosen = given.some(bare)
      ? ["targets[].class: structure (within an outline, land and vegetation are left out unless class is all)"]
      : [];
    return {
      targets: given.map((target) => (bare(target) ? { ...target, class: "structure" } : target)),
      chosen,
      warnings: [],
    };
  }
  if (structureM2 >= LEAST_STRUCTURE_M2) {
    const stated = objects.some(({ lasClass, ifcType }) => lasClass !== undefined || ifcType !== undefined);
    const obstacles = (["land", "vegetation"] as const)
      .filter((each) => areasM2[each] > 0)
      .map((each) => `${area(areasM2[each])} of ${each}`);
    const by = stated ? "by the file's classes, and by shape where it has none" : "by shape";
    const chosen = `targets: [{ class: structure }] (${area(structureM2)}; ${obstacles.join(" and ")}, told apart ${by}, ${obstacles.length > 1 ? "are obstacles" : "is an obstacle"}; ${everything})`;
    return { targets: [{ class: "structure" }], chosen: [chosen], warnings: [] };
  }
  if (areasM2.land === 0) return unchanged;
  const warning = `No structure was found on the land, so the land itself (${area(areasM2.land)}) is inspected. To choose a part, give targets an outline; ${everything}.`;
  return { targets: [{ class: "land" }], chosen: [], warnings: [warning] };
}

/** The settings that only a site with land has, each as given or chosen. */
export function chooseLandSettings(
  scene: Scene,
  input: ScenarioInput,
  targets: Target[],
  inspection: Inspection,
): { scene: Pick<Scenario["scene"], "beyondSurvey">; inspection: Partial<Inspection>; chosen: string[] } {
  const { ground, objects } = scene.geometry;
  if (!ground) return { scene: {}, inspection: {}, chosen: [] };
  const chosen: string[] = [];
  if (input.scene.terrain === undefined) {
    chosen.push(
      "scene.terrain: true (nothing is flown under the land, or under a roof or deck that was seen from one side only)",
    );
  }
  const { beyondSurvey = ground.drawn ? "open" : "avoid" } = input.scene;
  if (!input.scene.beyondSurvey) {
    chosen.push(
      ground.drawn
        ? "scene.beyondSurvey: open (the land is drawn, and is taken to go on level past its edge)"
        : "scene.beyondSurvey: avoid (past the survey's edge nothing is known; if you know the air there to be clear, set open)",
    );
  }
  const isVegetation = ({ surfaceClass }: SceneObject): boolean => surfaceClass === "vegetation";
  if (inspection.vegetationMarginM !== undefined || !objects.some(isVegetation))
    return { scene: { beyondSurvey }, inspection: {}, chosen };
  // Vegetation that is to be inspected must stay within the cameras' range.
  const isTarget = targetFilter(scene.geometry, targets).objects.some(
    (part, index) => part === "all" && isVegetation(objects[index]!),
  );
  const spareM = inspection.rangeM[1] - inspection.clearanceM - inspection.marginM;
  const vegetationMarginM = isTarget ? Math.min(VEGETATION_MARGIN_M, twoFigures(spareM / 4)) : VEGETATION_MARGIN_M;
  chosen.push(`inspection.vegetationMarginM: ${vegetationMarginM} (an estimate of growth and sway)`);
  return { scene: { beyondSurvey }, inspection: { vegetationMarginM }, chosen };
}

export function landWarnings({ geometry: { ground, isLandInDoubt } }: Scene): string[] {
  if (!isLandInDoubt) return [];
  const block = "The model is a block with a building on top, and its top is taken for";
  return [
    ground
      ? `${block} land, so its sides are not inspected. If it is a roof, set scene.terrain: false.`
      : `${block} a roof, so the aircraft flies beside it and lower. If it is the land, that is under the ground: set scene.terrain: true.`,
  ];
}
