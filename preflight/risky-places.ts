import { distance, type Vec3 } from "../core/math/frames.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { RiskyPlace, Trial } from "../core/schema/preflight.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { placeRadiusM } from "./trial.ts";

const MOST_PLACES = 10;

/** `clearanceM` is the distance to it, which beside a take-off or landing is more than to the floor. */
export function nearestObject(scene: Scene, pointM: Vec3, clearanceM: number): string {
  const { objects, objectOf, slackM = 0 } = scene.geometry;
  const within = (radiusM: number) => scene.primitivesNear(pointM, Math.max(0, radiusM) + slackM + 1e-3);
  const nearestM = scene.clearanceM(pointM, 1000);
  const nearer = new Set(clearanceM > nearestM + 0.01 ? within(clearanceM - 0.01) : []);
  const primitive = within(Math.max(clearanceM, nearestM)).find((each) => !nearer.has(each));
  return primitive === undefined ? "the ground" : objects[objectOf[primitive]!]!.name;
}

/** Where the flights came closest, the closest first. */
export function riskyPlacesOf(scene: Scene, scenario: Scenario, trials: readonly Trial[]): RiskyPlace[] {
  let passes = trials
    .flatMap(({ seed, closePasses }) => closePasses.map((pass) => ({ ...pass, seed })))
    .sort((first, second) => first.clearanceM - second.clearanceM);
  const flightsAmong = (some: typeof passes): number => new Set(some.map(({ seed }) => seed)).size;
  const places: RiskyPlace[] = [];
  while (passes.length > 0 && places.length < MOST_PLACES) {
    const { positionM, clearanceM, seed } = passes[0]!;
    const isHere = (pass: { positionM: Vec3 }): boolean =>
      distance(pass.positionM, positionM) <= placeRadiusM(scenario);
    const here = passes.filter(isHere);
    places.push({
      positionM,
      object: nearestObject(scene, positionM, clearanceM),
      minClearanceM: clearanceM,
      flights: flightsAmong(here),
      tooClose: flightsAmong(here.filter((pass) => pass.clearanceM < scenario.inspection.clearanceM)),
      seed,
    });
    passes = passes.filter((pass) => !isHere(pass));
  }
  return places;
}
