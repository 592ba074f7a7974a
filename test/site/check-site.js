import { expect } from "vitest";
import { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { distance, lerp } from "../../core/math/frames.ts";
import { createRandom } from "../../core/math/random.ts";
import { sampleSurface } from "../../core/scene/samples.ts";
import { Scene } from "../../core/scene/scene.ts";
import { groundMeasures } from "../../core/verdict/measure-ground.ts";
import { planMission } from "../../planner/plan.ts";
import { resolveScenario } from "../../scenarios/resolve.ts";
import { buildGeometry } from "../../site/build-geometry.ts";
import { madeSite } from "./made-sites.js";

// With a position everywhere, so that only the ground limits the free space.
const SETTINGS = {
  positioning: { kind: "ideal" },
  inspection: { standoffM: 4, clearanceM: 0.5, marginM: 0.15 },
  planner: { effort: 1 },
};

export function openModel(model, input = {}) {
  const geometry = buildGeometry([{ model, name: "site", role: "target" }], input.scene);
  return resolveScenario({ ...input, scene: { ...input.scene } }, Scene.build(geometry, null), "");
}

/** The deepest that a path goes under the true ground; negative where it stays above. */
export function deepestM({ groundZ }, pathM) {
  let mostM = -Infinity;
  for (let leg = 1; leg < pathM.length; leg++) {
    const steps = Math.ceil(distance(pathM[leg - 1], pathM[leg]) / 0.2) + 1;
    for (let step = 0; step <= steps; step++) {
      const [x, y, z] = lerp(pathM[leg - 1], pathM[leg], step / steps);
      mostM = Math.max(mostM, groundZ(x, y) - z);
    }
  }
  return mostM;
}

/**
 * Plans the site with few, wide photos. One plan tries few places, so the free space, which holds every leg of every
 * plan, is also asked for thousands of places just under the true ground.
 */
export async function checkSite(seed) {
  const site = madeSite(seed);
  const { scene, scenario } = openModel(site.model, SETTINGS);
  const { home, fence } = scenario;
  expect(home[2] - site.groundZ(home[0], home[1]), `seed ${seed}: home`).toBeGreaterThan(-0.1);
  const space = new FreeSpace(scene, scenario);
  const random = createRandom(seed);
  const placeAt = (heightM) => {
    const [x, y] = [0, 1].map((axis) => fence.min[axis] + random() * (fence.max[axis] - fence.min[axis]));
    return [x, y, site.groundZ(x, y) + heightM];
  };
  const reached = (count, heightOf) =>
    Array.from({ length: count }, () => placeAt(heightOf())).filter((each) => space.reaches(each));
  expect(
    reached(6000, () => -3 * random() ** 2),
    `seed ${seed}: under the ground`,
  ).toEqual([]);
  expect(space.reaches(site.underBridgeM), `seed ${seed}: under the bridge`).toBe(true);
  const samples = sampleSurface(scene, scenario.targets, 5, 0);
  const ready = async () =>
    new GradingSamples(scene, scenario, { samples, access: new Uint8Array(samples.count) }, space);
  const { sorties } = await planMission({ scene, scenario, space, ready }, { seed, threads: 1 });
  const pathsM = sorties.map(({ waypoints }) => waypoints.map(({ positionM }) => positionM));
  for (const pathM of pathsM) expect(deepestM(site, pathM), `seed ${seed}: a leg`).toBeLessThan(0.1);
  const { underLandPct, outOfOpenAirPct } = groundMeasures(scene, scenario, pathsM);
  expect([underLandPct.value, outOfOpenAirPct.value], `seed ${seed}: the verdict's tests`).toEqual([0, 0]);
}
