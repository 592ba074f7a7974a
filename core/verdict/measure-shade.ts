// Whether a path stays where satellites give a position. It casts rays from the path itself, and so does not share the
// grid by which the planner keeps to the light.

import { addScaled, pathLengthM, positionsOf, stepsAlong, UP, type Vec3 } from "../math/frames.ts";
import { ASSUMED_OBSERVER, observerOf, Sky, type SkySettings } from "../positioning/sky.ts";
import type { Scene } from "../scene/scene.ts";
import type { SkyAssumed } from "../schema/check.ts";
import type { Mission } from "../schema/mission.ts";
import { avoidsShade, isTracked, usesSatellites } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import type { CheckId } from "./checks.ts";
import type { Figure, Measures } from "./measures.ts";

/** A place is in the shade if it has no position for more than this share of the day. */
const SHADED_SHARE = 0.1;
const STEP_M = 0.5;
/** For a path of 100 km. A longer one, as a damaged file can hold, gets longer steps. */
const MOST_POINTS = 200_000;
/** On the floor the antenna is this high. */
const LEAST_HEIGHT_M = 0.3;

/** The length of the paths that is in the shade, and the middle of the longest stretch. */
export function shadeAlong(
  scene: Scene,
  settings: SkySettings,
  pathsM: readonly Vec3[][],
  shadedShare = SHADED_SHARE,
): Figure {
  const sky = new Sky(scene, settings);
  const stepM = Math.max(STEP_M, pathsM.reduce((sum, pathM) => sum + pathLengthM(pathM), 0) / MOST_POINTS);
  let [pointsInShade, longest]: [number, Vec3[]] = [0, []];
  for (const pathM of pathsM) {
    const liftedM = pathM.map((pointM) =>
      scene.firstHit(addScaled(pointM, UP, LEAST_HEIGHT_M), [0, 0, -1], 2 * LEAST_HEIGHT_M)
        ? addScaled(pointM, UP, LEAST_HEIGHT_M)
        : pointM,
    );
    let stretchM: Vec3[] = [];
    for (const pointM of stepsAlong(liftedM, stepM)) {
      if (sky.dayAt(pointM).noPositionShare > shadedShare) stretchM.push(pointM);
      else stretchM = [];
      // The aircraft coasts through a shadow that is narrower than a step, such as a beam's.
      pointsInShade += stretchM.length === 2 ? 2 : Number(stretchM.length > 2);
      if (stretchM.length > Math.max(1, longest.length)) longest = stretchM;
    }
  }
  const positionM = longest[longest.length >> 1];
  return { value: pointsInShade * stepM, positionM, detail: positionM && objectOver(scene, positionM) };
}

/** The name of what hides the sky, if it is straight above. */
function objectOver(scene: Scene, pointM: Vec3): string | undefined {
  const { objects, objectOf } = scene.geometry;
  const hit = scene.firstHit(pointM, UP, Infinity);
  return hit && objects.length > 1 ? objects[objectOf[hit.primitive]!]!.name : undefined;
}

export const shadeChecksFor = ({ positioning }: Scenario): CheckId[] =>
  avoidsShade(positioning) ? ["satellites"] : [];

/** Those of the sorties that depend on satellites. */
export function satellitePathsM({ scenario: { positioning }, sorties }: Mission): Vec3[][] {
  const untracked = avoidsShade(positioning) ? sorties.filter((sortie) => !isTracked(positioning, sortie)) : [];
  return untracked.map(({ waypoints }) => positionsOf(waypoints));
}

export const shadeMeasures = (scene: Scene, mission: Mission): Measures => ({
  shadeM: shadeAlong(scene, mission.scenario, satellitePathsM(mission)),
});

export function skyAssumedIn(scenario: Scenario): SkyAssumed {
  if (!usesSatellites(scenario.positioning)) return {};
  const observer = observerOf(scenario);
  return {
    withoutSky: scenario.positioning.withoutSky ?? "avoid",
    sky: { latDeg: observer.latDeg, placed: observer !== ASSUMED_OBSERVER },
  };
}
