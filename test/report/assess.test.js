import { describe, expect, test } from "vitest";
import { assess } from "../../report/assess.ts";
import { reportSchema } from "../../report/schema.ts";
import { summaryOf } from "../../report/summary.ts";
import { exactFlight } from "../flights.js";
import { waypoint } from "../missions.js";
import { wallSite } from "./site.js";

const { grading, mission } = wallSite();
const [WALL_M2, SIGN_M2] = [32, 0.5];

/** The report of the exact flight, after `spoil` has changed it or its mission. */
function reportAfter(spoil = () => {}, options = {}) {
  const [flight, plan] = [exactFlight(mission), structuredClone(mission)];
  spoil(flight, plan);
  return assess(grading, plan, flight, { name: "wall", ...options }).report;
}

const failed = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ name }) => name);
const midway = ({ track }) => track[Math.floor(track.length / 2)];
const moveTo = (point, positionM) => Object.assign(point, { positionM });

test("only a simulated flight's report tells of arming, and never clears a flight that failed", () => {
  const arming = { armable: true, whyNotArmable: [] };
  const after = (changes) => reportAfter((flight) => Object.assign(flight, changes), { arming });
  expect(summaryOf(after({}))).toMatch(/Aircraft Armable/);
  expect([after({ completed: false }).armable, after({ vehicle: "px4" }).armable]).toEqual([false, undefined]);
});

describe("an exact flight", () => {
  const report = reportAfter();

  test("is a go, with the figures that geometry gives", () => {
    expect(reportSchema.parse(JSON.parse(JSON.stringify(report)))).toEqual(report);
    expect(report.verdict).toBe("go");
    expect(report.flown.coveragePct).toBeCloseTo((100 * WALL_M2) / (WALL_M2 + SIGN_M2), 1);
    expect(report.flown.minClearanceM).toBeCloseTo(2, 3);
    expect(report.planned.minClearanceM).toBeCloseTo(2, 3);
    expect(report.flown.trackingRmsM).toBe(0);
    expect(report.flown.minBatteryPct).toBeCloseTo(50);
    // Up and down, out and back, and two rows of 6 m with 2 m between them; the first step is not in the track.
    expect(report.flown.lengthM).toBeCloseTo(4 + Math.hypot(6, 3) + Math.hypot(6, 3, 2) + 14 - 0.1, 3);
  });

  test("has causes, objects and sorties that add up", () => {
    const sum = (items, pick) => items.reduce((total, item) => total + pick(item), 0);
    expect(sum(report.causes, ({ pct }) => pct)).toBeCloseTo(100);
    expect(sum(report.sorties, ({ addedCoveragePct }) => addedCoveragePct)).toBeCloseTo(report.flown.coveragePct);
    expect(report.objects.map(({ name, coveragePct }) => [name, coveragePct])).toEqual([
      ["wall", 100],
      ["sign", 0],
    ]);
  });

  test("has the sign as its one gap", () => {
    expect(report.gaps).toMatchObject([{ cause: "not planned", object: "sign" }]);
    expect(report.gaps[0].areaM2).toBeCloseTo(SIGN_M2, 2);
    for (const [axis, expected] of [12, 0, 2.5].entries())
      expect(report.gaps[0].positionM[axis]).toBeCloseTo(expected, 1);
  });

  test("says what was assumed, and gives both coverages", () => {
    expect(summaryOf(report)).toMatch(/^GO: wall/);
    expect(summaryOf(report)).toContain("98.5 % of the inspectable surface, 98.5 % of the whole target");
    expect(summaryOf(report)).toContain("RTK positioning (the sky of an assumed 47.4° N, +y north) and still air");
  });
});

const FLAWS = [
  ["a collision", (flight) => flight.collisions.push(midway(flight)), ["collisions"]],
  ["one close pass", (flight) => moveTo(midway(flight), [7.001, 3, 3]), ["flown clearance"]],
  [
    "a step through the wall between two safe points",
    (flight) => moveTo(midway(flight), [10, 3, 3]),
    ["flown clearance"],
  ],
  ["a dip toward the ground", (flight) => moveTo(midway(flight), [4, 0, 0.5]), ["flown clearance"]],
  ["a drift toward the wall while landing", ({ track }) => moveTo(track.at(-15), [7.5, 0, 3]), ["flown clearance"]],
  [
    "a leg through the wall",
    (_, plan) => plan.sorties[0].waypoints.splice(4, 0, waypoint([10, 3, 3])),
    ["planned clearance"],
  ],
  ["a sideways take-off", (_, plan) => plan.sorties[0].waypoints.splice(1, 1), ["planned clearance"]],
  ["leaving the fence", (flight) => moveTo(midway(flight), [-30.01, 0, 3]), ["fence"]],
  ["entering a keep-out", (_, plan) => plan.scenario.keepOut.push({ min: [5, 1.5, 1], max: [7, 2.5, 3] }), ["fence"]],
  ["an early end", (flight) => Object.assign(flight, { completed: false }), ["completion"]],
  ["a low battery", (flight) => Object.assign(midway(flight), { batteryPct: 19.999 }), ["battery reserve"]],
  [
    "a battery level that is no number",
    (flight) => Object.assign(midway(flight), { batteryPct: Number.NaN }),
    ["battery reserve"],
  ],
  ["a hole in the log", ({ track }) => track.splice(30, 25), ["track record"]],
  ["a lost photo", ({ shots }) => shots.pop(), ["coverage"]],
  [
    "a failsafe that it recovered from",
    (flight) =>
      Object.assign(flight, { events: [{ timeS: 9, state: "holding", reason: "no fix", cause: "position" }] }),
    ["failsafes"],
  ],
  [
    "no flight at all",
    (flight) => Object.assign(flight, { track: [], shots: [] }),
    ["above ground", "flown clearance", "fence", "battery reserve", "coverage"],
  ],
];

test.each(FLAWS)("%s is a no-go that names it and gives a remedy", (_, spoil, names) => {
  const report = reportAfter(spoil);
  expect(report.verdict).toBe("no-go");
  expect(failed(report)).toEqual(names);
  expect(summaryOf(report)).toContain(report.checks.find(({ passed }) => !passed).remedy);
  expect(() => reportSchema.parse(JSON.parse(JSON.stringify(report)))).not.toThrow();
});

test("a changed model is a no-go", () => {
  expect(failed(reportAfter(undefined, { modelChanged: true }))).toEqual(["model unchanged"]);
});

test("a value just short of its limit is not shown as equal to it", () => {
  const report = reportAfter((flight) => Object.assign(midway(flight), { batteryPct: 19.999 }));
  expect(summaryOf(report)).toContain("19.999 %");
});

test("an operator's pause is no failsafe", () => {
  const events = [{ timeS: 9, state: "holding", reason: "the operator said to pause", cause: "operator" }];
  expect(reportAfter((flight) => Object.assign(flight, { events })).verdict).toBe("go");
});

test("two half flights add up to the whole, and a collision in the first is not forgotten", () => {
  const first = { ...exactFlight(mission), completed: false };
  first.shots.splice(4);
  const secondHalf = ({ shots }) => shots.splice(0, 4);
  const report = reportAfter(secondHalf, { earlier: [first] });
  expect(report.verdict).toBe("go");
  expect(report.flown.coveragePct).toBe(reportAfter().flown.coveragePct);
  expect(report.flights.map(({ coveragePct }) => Math.round(coveragePct))).toEqual([53, 53]);
  expect(report.sorties.map(({ photos }) => photos)).toEqual([4, 4]);
  expect(failed(reportAfter(secondHalf, { earlier: [{ ...first, collisions: [midway(first)] }] }))).toEqual([
    "collisions",
  ]);
});

test("the twin's photos never count toward a real flight", () => {
  const report = reportAfter((flight) => Object.assign(flight, { vehicle: "px4", shots: [] }), {
    simulated: exactFlight(mission),
  });
  expect(report.simulated.coveragePct).toBeGreaterThan(98);
  expect(report.flown.coveragePct).toBe(0);
  expect(report.verdict).toBe("no-go");
});

test.each([
  ["sim", "px4", 0],
  ["simulated px4", "px4", 0],
  ["simulated px4", "sim", 98],
  ["px4", "px4", 98],
])("earlier photos of %s, in a flight of %s, cover %i %%", (earlier, vehicle, pct) => {
  const report = reportAfter((flight, plan) => {
    plan.earlier = { vehicle: earlier, shots: flight.shots.splice(0) };
    flight.vehicle = vehicle;
  });
  expect(Math.floor(report.flown.coveragePct)).toBe(pct);
});

test("photos of surface that is not inspectable from here earn nothing", () => {
  const southOnly = wallSite({ fence: { min: [-30, -30, 0], max: [30, -4.2, 30] }, home: [0, -6, 0] });
  const flight = exactFlight(mission);
  flight.shots = flight.shots.filter(({ positionM }) => positionM[1] > 0);
  const { flown, planned, objects } = assess(southOnly.grading, mission, flight, { name: "wall" }).report;
  expect(planned.inspectablePct).toBeLessThan(48);
  expect(flown.coveragePct).toBeGreaterThan(48);
  expect([flown.ofInspectablePct, objects[0].ofInspectablePct]).toEqual([0, 0]);
});

test("a fault that no failsafe noticed is listed, and one that never began is not", () => {
  const late = { kind: "broker-restart", atS: 5, durationS: 3 };
  const report = reportAfter((_, { scenario }) => Object.assign(scenario, { faults: [{ ...late, atS: 9e3 }, late] }));
  expect(reportSchema.parse(report).faults).toEqual([late]);
  expect(summaryOf(report)).toMatch(/1 fault in this flight: broker-restart at 5 s/);
});
