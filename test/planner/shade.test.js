// A canopy whose underside shows only from where there are no satellites.
import { beforeAll, expect, test } from "vitest";
import { flyInTwin } from "../../app/fly.ts";
import { createRandom } from "../../core/math/random.ts";
import { satelliteMarginOf } from "../../core/positioning/positioning-map.ts";
import { canFix } from "../../core/positioning/receiver.ts";
import { Sky } from "../../core/positioning/sky.ts";
import { assess } from "../../report/assess.ts";
import { summaryOf } from "../../report/summary.ts";
import { resolveScenario } from "../../scenarios/resolve.ts";
import { hasPosition } from "../dilution.js";
import { exactFlight } from "../flights.js";
import { gradingOf, planWith, pointsAlong } from "../plans.js";
import { box, sceneOf } from "../shapes.js";

const canopy = { canopy: box([-7, -7, 5], [7, 7, 5.3]) };
const settings = {
  scene: { groundZ: 0 },
  home: [0, -14, 0],
  inspection: { standoffM: 2, clearanceM: 0.5, marginM: 0.15 },
};
const reportOf = (grading, mission, flight = exactFlight(mission)) =>
  assess(grading, mission, flight, { name: "canopy" }).report;
const shadePct = ({ causes }) => causes.find(({ cause }) => cause === "no satellites")?.pct;
const resolve = (parts, input) => resolveScenario({ scene: {}, ...input }, sceneOf(parts), "");
let lit, withVision;

beforeAll(async () => {
  const planned = async (positioning) => {
    const grading = gradingOf(canopy, { ...settings, positioning });
    return { grading, mission: await planWith(grading) };
  };
  [lit, withVision] = [await planned({ kind: "rtk" }), await planned({ kind: "rtk", withoutSky: "onboard" })];
});

test("the plan keeps a position at nearly any time of day, and says what that leaves out", () => {
  const { grading, mission } = lit;
  const sky = new Sky(grading.scene, grading.scenario);
  const moments = Array.from({ length: 40 }, (_, step) => sky.at(2111 * step + 300));
  for (const point of pointsAlong(mission).filter((_, index) => index % 10 === 0)) {
    expect(moments.filter((at) => !hasPosition(at(point.toArray()))).length).toBeLessThanOrEqual(2);
  }
  const report = reportOf(grading, mission);
  expect(report.verdict).toBe("go");
  expect(shadePct(report)).toBeGreaterThan(15);
  expect(report.planned.inspectablePct).toBeLessThanOrEqual(100 - shadePct(report));
  expect(summaryOf(report).split("\n")[2]).toMatch(/No sky +\d+\.\d % .*withoutSky/);
});

test("under a high roof, no place is lit at which RTK floats for a quarter of the day", () => {
  const scene = sceneOf({ deck: box([-6, -6, 20], [6, 6, 21]) });
  const [marginAtM, sky] = [satelliteMarginOf(scene, lit.grading.scenario), new Sky(scene, lit.grading.scenario)];
  const moments = Array.from({ length: 60 }, (_, step) => sky.at(1439 * step));
  const random = createRandom(1);
  const fixedShares = Array.from({ length: 400 }, () => [0, -8 + 16 * random(), 12 + 8 * random()])
    .filter((pointM) => marginAtM(pointM) < Infinity)
    .map((pointM) => moments.filter((at) => canFix(at(pointM))).length / moments.length);
  expect(fixedShares.length).toBeGreaterThan(100);
  expect(Math.min(...fixedShares)).toBeGreaterThan(0.75);
});

test("with vision the underside is flown, and the same path without it is a no-go that names the place", async () => {
  const { grading, mission } = withVision;
  const flown = (flownMission) => flyInTwin(flownMission, grading.scene, { seed: 1, brokerUrl: "none" });
  const flight = await flown(mission);
  const report = reportOf(grading, mission, flight);
  expect([report.verdict, shadePct(report), report.flown.coveragePct > 94]).toEqual(["go", undefined, true]);
  expect(new Set(flight.track.map(({ fix }) => fix))).toEqual(new Set(["fixed", "onboard"]));

  const without = { ...mission, scenario: lit.grading.scenario };
  const { passed, finding } = reportOf(lit.grading, without).checks.find(({ id }) => id === "satellites");
  const [x, y, z] = finding
    .match(/near \((.*)\)/)[1]
    .split(", ")
    .map(Number);
  expect([passed, Math.max(Math.abs(x), Math.abs(y)) < 7, z < 5]).toEqual([false, true, true]);
  const noSky = (report) => summaryOf(report).match(/No sky.*/)[0];
  expect(noSky(reportOf(lit.grading, without))).toBe(noSky(reportOf(lit.grading, lit.mission)));
  expect((await flown(without)).completed).toBe(false);
});

test("an interior gets onboard and is told so, and a home in the shade is refused", () => {
  const hall = { hall: [...box([0, 0, 0], [12, 10, 5]), ...box([5, 4, 0], [6, 5, 2])] };
  const { scenario, chosen, warnings } = resolve(hall, { home: [2, 2, 0] });
  expect([scenario.positioning.kind, chosen.join(), warnings.join()]).toEqual([
    "onboard",
    expect.stringContaining("positioning.kind: onboard"),
    expect.stringMatching(/interior.*vision or SLAM/),
  ]);
  expect(resolve(hall, { home: [-9, 2, 0] }).scenario.positioning.kind).toBe("rtk");
  expect(() => resolve(hall, { home: [2, 2, 0], positioning: { kind: "rtk" } })).toThrow(/too little sky.*onboard/);
});

test("withoutSky needs no kind, but does need a home under the sky", () => {
  const positioning = { withoutSky: "onboard" };
  expect(resolve(canopy, { ...settings, positioning }).scenario.positioning).toEqual({ kind: "rtk", ...positioning });
  expect(() => resolve(canopy, { ...settings, positioning, home: [0, 0, 0] })).toThrow(/too little sky/);
});

test("settings that would do nothing are refused, and a home beside steel is warned of", () => {
  expect(() => resolve(canopy, { ...settings, positioning: { kind: "ideal", withoutSky: "onboard" } })).toThrow(
    /withoutSky is for rtk and gnss/,
  );
  expect(() => resolve(canopy, { ...settings, scene: { groundZ: 0, steel: ["girder"] } })).toThrow(
    /"girder".*no such object/,
  );
  expect(() => resolve(canopy, { ...settings, positioning: { kind: "rtk", constellations: ["gps"] } })).toThrow(
    /constellations: even under an open sky/,
  );
  const tank = { tank: box([0, 0, 0], [2, 2, 2]) };
  expect(resolve(tank, { scene: { steel: true }, home: [-3, 1, 0] }).warnings.join()).toMatch(/within 5 m of steel/);
});

test("under a narrow deck the default stand-off grows, but never one that was given", () => {
  const deck = { deck: box([-3, -15, 6], [3, 15, 6.3]) };
  const standoffM = (input) => resolve(deck, { scene: { groundZ: 0 }, ...input }).scenario.inspection.standoffM;
  expect(standoffM({})).toBeGreaterThanOrEqual(1.5 * standoffM({ positioning: { kind: "ideal" } }));
  expect(standoffM({ inspection: { standoffM: 1 } })).toBe(1);
});
