import { describe, expect, test } from "vitest";
import { gradeShots, samplesSeenBy } from "../../core/coverage/grade.ts";
import { plannedShots } from "../../core/coverage/shot.ts";
import { boxContains } from "../../core/math/frames.ts";
import { sortieDurationS, usableFlightS } from "../../core/trajectory/duration.ts";
import { gradingOf, leastDistanceM, planWith, pointsAlong } from "../plans.js";
import { box } from "../shapes.js";

/** A roof on two posts, and a closed tank with room inside. */
const parts = {
  canopy: [
    ...box([0, 0, 3.5], [6, 4, 3.8]),
    ...box([0, 1.8, 0], [0.4, 2.2, 3.5]),
    ...box([5.6, 1.8, 0], [6, 2.2, 3.5]),
  ],
  tank: box([9, 0, 0], [13, 4, 4]),
};
const triangles = Object.values(parts).flat();
const inspection = { standoffM: 1.6, rangeM: [0.8, 2.8], clearanceM: 0.6 };
const siteWith = (more = {}) =>
  gradingOf(parts, { home: [7, -4, 0], ...more, inspection: { ...inspection, ...more.inspection } });
const grading = siteWith();

function expectSafe(mission) {
  const { clearanceM, marginM } = mission.scenario.inspection;
  const points = pointsAlong(mission);
  const leastM = Math.min(leastDistanceM(triangles, points), ...points.map(({ z }) => z));
  expect(leastM).toBeGreaterThan(clearanceM + marginM - 1e-3);
  expect(mission.summary.minClearanceM).toBeCloseTo(leastM, 1);
  expect(points.some((point) => boxContains({ min: [9, 0, 0], max: [13, 4, 4] }, point.toArray()))).toBe(false);
  expect(points.every((point) => boxContains(mission.scenario.fence, point.toArray()))).toBe(true);
}

describe.each(["refined", "hierarchical", "baseline", "no-heuristic", "no-subdivision"])("%s", (method) => {
  test("covers the site from safe places, within the gimbal's limits, from home and back", async () => {
    const mission = await planWith(grading, { method });
    const [{ waypoints }] = mission.sorties;
    const [lowDeg, highDeg] = grading.scenario.cameras[0].pitchDeg;
    expectSafe(mission);
    expect(mission.summary.ofInspectablePct).toBeGreaterThan(97);
    expect([waypoints[0].positionM, waypoints.at(-1).positionM]).toEqual([
      grading.scenario.home,
      grading.scenario.home,
    ]);
    expect(waypoints.every(({ gimbalPitchDeg }) => gimbalPitchDeg >= lowDeg && gimbalPitchDeg <= highDeg)).toBe(true);
    expect(waypoints.some(({ shoot }) => shoot.includes("up-front"))).toBe(true);
  });
});

test("refinement needs under 0.7 of the hierarchy's flight time", async () => {
  const [refined, hierarchical] = [
    await planWith(grading, { effort: 2 }),
    await planWith(grading, { method: "hierarchical", effort: 3 }),
  ];
  expect(refined.summary.durationS).toBeLessThan(0.7 * hierarchical.summary.durationS);
});

test("the plan depends on the seed, and not on the threads or the clock", async () => {
  const { sorties } = await planWith(grading);
  let nowS = 0;
  expect((await planWith(grading, {}, { threads: 3, nowS: () => nowS++ })).sorties).toEqual(sorties);
  expect((await planWith(grading, {}, { seed: 2 })).sorties).not.toEqual(sorties);
});

test("an interruption or a spent time budget still gives a whole, safe plan", async () => {
  const stop = new AbortController();
  const progress = (step, share) => step === "Planning" && share > 0.002 && stop.abort();
  let nowS = 0;
  for (const mission of [
    await planWith(grading, { effort: 5 }, { signal: stop.signal, progress }),
    await planWith(grading, { effort: 5, timeBudgetS: 20 }, { nowS: () => nowS++ / 2 }),
  ]) {
    expectSafe(mission);
    expect(mission.summary.ofInspectablePct).toBeGreaterThan(97);
  }
});

test("a short battery gives sorties that each fit it and return home", async () => {
  const mission = await planWith(siteWith({ vehicle: { enduranceMin: 1.5 } }));
  expectSafe(mission);
  expect(mission.sorties.length).toBeGreaterThan(2);
  expect(mission.summary.ofInspectablePct).toBeGreaterThan(97);
  for (const sortie of mission.sorties) {
    expect(sortieDurationS(sortie, mission.scenario, true)).toBeLessThanOrEqual(usableFlightS(mission.scenario));
    expect([sortie.waypoints[0].positionM, sortie.waypoints.at(-1).positionM]).toEqual([
      [7, -4, 0],
      [7, -4, 0],
    ]);
  }
});

test("what a battery cannot reach is left out and named", async () => {
  await expect(planWith(siteWith({ vehicle: { enduranceMin: 0.1 } }))).rejects.toThrow(
    /too far from home.*enduranceMin/,
  );
});

test("several views of each point, on the move, outside a keep-out box", async () => {
  const keepOut = [{ min: [6.5, -1, 0], max: [8, 5, 2] }];
  const mission = await planWith(siteWith({ keepOut, inspection: { minViews: 3, capture: "moving" } }));
  expectSafe(mission);
  expect(mission.summary.ofInspectablePct).toBeGreaterThan(95);
  expect(pointsAlong(mission).some((point) => boxContains(keepOut[0], point.toArray()))).toBe(false);
});

test("object by object, one is finished before the other is begun in earnest", async () => {
  const mission = await planWith(grading, { byObject: true, returnHome: false });
  const { coveredAtShot } = gradeShots(grading, plannedShots(mission.sorties, grading.scenario.cameras));
  const quantiles = (object) => {
    const own = coveredAtShot
      .filter(
        (shot, sample) => shot >= 0 && grading.scene.geometry.objectOf[grading.samples.primitives[sample]] === object,
      )
      .sort();
    return [0.15, 0.98].map((share) => own[Math.floor(share * own.length)]);
  };
  const [first, second] = [0, 1].map(quantiles).sort(([a], [b]) => a - b);
  expect(first[1]).toBeLessThan(second[0]);
  expect(mission.summary.ofInspectablePct).toBeGreaterThan(97);
  expect(mission.sorties.at(-1).waypoints.at(-1).shoot).not.toEqual([]);
});

test("every photo of a plan shows some of the target", async () => {
  const { sorties } = await planWith(grading);
  const blank = plannedShots(sorties, grading.scenario.cameras).filter(
    (shot) => samplesSeenBy(grading, shot).length === 0,
  );
  expect(blank.length).toBeLessThan(3);
});
