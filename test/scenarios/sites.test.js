import { expect, test } from "vitest";
import { openScenario } from "../../app/open-scene.ts";
import { gradeShots } from "../../core/coverage/grade.ts";
import { sampleForGrading } from "../../core/coverage/grading-samples.ts";
import { plannedShots } from "../../core/coverage/shot.ts";
import { planMission } from "../../planner/plan.ts";
import { coverageByObject } from "../../report/coverage-causes.ts";
import { BUILTIN_NAMES, builtinModel } from "../../scenarios/sites/index.ts";

test.each(BUILTIN_NAMES)("%s stands on the ground, has named objects, and uses the paper's camera", async (name) => {
  const { scene, scenario } = await openScenario(name);
  expect(scene.boundsM.min[2]).toBeCloseTo(0, 1);
  const names = builtinModel(name).objects.map((object) => object.name);
  expect(new Set(names).size).toBe(names.length);
  expect(names.length).toBeGreaterThan(5);
  expect(scenario.inspection.standoffM).toBe(1);
  expect(scenario.cameras.map(({ fovDeg }) => fovDeg)).toEqual(Array(3).fill([60, 60]));
});

test("without the upward cameras, the underside of the bridge cannot be covered", async () => {
  // A part of an approach span, which is enough to show it and quick to plan.
  const bay = {
    targets: [{ min: [18, -2, 5], max: [21, 2, 7] }],
    positioning: { kind: "ideal" },
    inspection: { marginM: 0.15 },
    planner: { effort: 1 },
  };
  const undersidePct = async (overrides) => {
    const { scene, scenario } = await openScenario("bridge", { ...bay, ...overrides });
    const grading = sampleForGrading(scene, scenario);
    const { sorties } = await planMission(grading, { seed: 1 });
    const objects = coverageByObject(grading, gradeShots(grading, plannedShots(sorties, scenario.cameras)));
    return objects.find(({ name }) => name === "Deck underside").coveragePct;
  };
  const [all, gimbalOnly] = [
    await undersidePct({}),
    await undersidePct({ cameras: [{ name: "gimbal", fovDeg: [60, 60], pitchDeg: [-90, 17] }] }),
  ];
  // The ribs themselves hide nearly a quarter of it.
  expect(all).toBeGreaterThan(70);
  expect(gimbalOnly).toBeLessThan(5);
});
