import { writeFileSync } from "node:fs";
import { parseXml } from "@rgrove/parse-xml";
import { expect, test } from "vitest";
import { missionHash } from "../../core/files/mission-file.ts";
import { preflightSchema } from "../../core/schema/preflight.ts";
import { armingOf, goFor } from "../../core/verdict/arming.ts";
import { judgeCampaign } from "../../preflight/judge.ts";
import { junitOf } from "../../preflight/junit.ts";
import { preflightSummaryOf } from "../../preflight/summary.ts";
import { findWindLimit } from "../../preflight/wind-limit.ts";
import { folderWith } from "../folder.js";
import { missionOf, porch, porchSortie, scenarioOf } from "../missions.js";
import { trial, trials } from "../trials.js";

const scene = porch();
const missionWith = (settings) => missionOf(scenarioOf(settings), [porchSortie()]);
const review = { checks: [], warnings: [] };
const windLimit = { speedMps: 6, flights: 3, beyond: "at 7 m/s the aircraft came too close" };
const judged = (flights, { settings, ...more } = {}) =>
  judgeCampaign(scene, missionWith(settings), {
    name: "porch",
    seed: 1,
    confidencePct: 95,
    windLimit,
    review,
    trials: flights,
    ...more,
  });
const failedNames = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ name }) => name);

test.each([
  ["collisions", { collisions: 1 }],
  ["flown clearance", { minClearanceM: 0.999 }],
  ["fence", { fenceRoomM: -0.01 }],
  ["battery reserve", { minBatteryPct: 19.9 }],
  ["failsafes,battery endurance", { failsafes: [{ cause: "battery", reason: "low" }] }],
  ["fence", { fenceRoomM: 0, unmeasured: ["fenceRoomM"] }],
  ["track record", { longestSilenceS: 2.1 }],
  ["track record", { longestSilenceS: undefined }],
  ["failsafes", { failsafes: [{ cause: "tracking", reason: "off" }] }],
  ["completion", { completed: false }],
])("one flight in a hundred fails the check of %s", (name, flaw) => {
  const preflight = judged(trials(100, (seed) => (seed === 41 ? flaw : {})));
  expect([preflight.verdict, failedNames(preflight), preflight.worstSeed]).toEqual(["no-go", name.split(","), 41]);
});

test("coverage may fall short only in as many flights as the 5th percentile allows", () => {
  const verdict = (flights, short) =>
    judged(trials(flights, (seed) => (seed < short ? { ofInspectablePct: 94 } : {}))).verdict;
  expect([verdict(100, 1), verdict(100, 2), verdict(50, 1)]).toEqual(["go", "no-go", "no-go"]);
});

test("a few flights say how little they show, and fail a scenario that asks for more", () => {
  const few = judged(trials(3));
  expect(preflightSchema.parse(few).collisionChanceAtMostPct).toBeCloseTo(63.16, 2);
  expect(preflightSummaryOf(few)).toMatch(/only 3 flights, the chance of a collision could be as high as 63.2 %/);
  const settings = { preflight: { maxCollisionPct: 5 } };
  expect(failedNames(judged(trials(58), { settings }))).toEqual(["collision chance"]);
  expect(judged(trials(59), { settings }).verdict).toBe("go");
  expect(failedNames(judged(trials(3), { windLimit: null }))).toEqual(["still air"]);
});

test("close passes are gathered into places, the closest first", () => {
  const passesOf = (seed) => [
    { positionM: [5, 4, 4.9], clearanceM: 1.1 },
    ...(seed < 2 ? [{ positionM: [7.2, seed / 2, 2], clearanceM: 0.8 + 0.3 * seed }] : []),
  ];
  expect(judged(trials(10, (seed) => ({ closePasses: passesOf(seed) }))).riskyPlaces).toMatchObject([
    { object: "wall", minClearanceM: 0.8, flights: 2, tooClose: 1, seed: 0 },
    { object: "roof", flights: 10, tooClose: 0 },
  ]);
});

test("the wind limit is that of the frailest flight, and none where wind is not the cause", async () => {
  const limitWith = (breaksAtMps) => {
    const flown = (seed, windMps) => trial(seed, { windMps, minClearanceM: windMps < breaksAtMps(seed) ? 1.1 : 0.9 });
    const campaign = { scenario: scenarioOf(), confidencePct: 95, trials: [0, 1, 2].map((seed) => flown(seed, 0.7)) };
    return findWindLimit(review, campaign, async (seeds, windMps) => seeds.map((seed) => flown(seed, windMps)));
  };
  expect(await limitWith((seed) => [12.5, 7.5, 9.5][seed])).toMatchObject({
    speedMps: 7,
    beyond: expect.stringMatching(/^at 8 m/),
  });
  expect(await limitWith((seed) => (seed === 2 ? 0.6 : 10))).toMatchObject({ speedMps: 0.5 });
  expect(await limitWith(() => Infinity)).toMatchObject({ speedMps: 20 });
  expect(await limitWith((seed) => (seed === 1 ? 0 : 10))).toBeNull();
});

test("JUnit XML has a case for each check, and keeps a name as text", () => {
  const name = '<a href="x">&\u0001]]>';
  const preflight = judged([trial(0, { completed: false, endReason: name })], { name });
  const suite = parseXml(junitOf(preflight)).root.children.find((child) => child.name === "testsuite");
  const cases = suite.children.filter((child) => child.name === "testcase");
  expect(suite.attributes).toMatchObject({
    name: 'preflight.<a href="x">& ]]>',
    tests: `${cases.length}`,
    failures: "1",
  });
  expect(cases.map(({ attributes }) => attributes.name)).toEqual(preflight.checks.map((check) => check.name));
  expect(cases.filter(({ children }) => children.some((child) => child.name === "failure"))).toHaveLength(1);
});

test("only a go for the very mission, borne out by its flights, allows arming", () => {
  const path = folderWith()("preflight.json");
  const answerTo = (preflight, mission = missionWith()) => {
    writeFileSync(path, JSON.stringify(preflight));
    return goFor(mission, path);
  };
  expect(goFor(missionWith(), path)).toMatch(/There is no/);
  const go = judged(trials(5));
  expect(answerTo(go)).toMatchObject({ verdict: "go" });
  expect(answerTo(go, missionWith({ inspection: { clearanceM: 0.9 } }))).toMatch(/another mission/);
  expect(answerTo({ ...judged([trial(0, { collisions: 1 })]), verdict: "go" })).toMatch(/no-go.*1 collision/);
  expect(answerTo({ ...go, onceoverVersion: "0.1.0" })).toMatch(/release 0.1.0.*Run "onceover preflight"/);
  expect(answerTo({ ...go, verdict: "no-go" })).toMatch(/holds no go/);
  const afterFlightOf = (vehicle) => {
    const mission = { ...missionWith(), earlier: { vehicle, shots: [] } };
    return armingOf(mission, answerTo({ ...go, missionHash: missionHash(mission) }, mission)).whyNotArmable.join();
  };
  expect(afterFlightOf("px4")).not.toMatch(/simulated flight/);
  expect(afterFlightOf("simulated px4")).toMatch(/simulated flight/);
  expect(answerTo({ ...go, checks: [] })).toMatch(/holds no go/);
  for (const flaw of [{ collisions: 1 }, { completed: false }]) {
    expect(answerTo({ ...go, flights: [trial(0), trial(1, flaw)] })).toMatch(/holds no go/);
  }
  expect(answerTo({ ...go, flights: [] })).toMatch(/holds no go/);
  expect(answerTo({ version: 1, verdict: "go" })).toMatch(/no valid pre-flight result/);
});

test("sound flights do not outweigh a flaw of the plan, or a wind limit inside the range", () => {
  const flaw = { ...judged(trials(3)).checks[0], name: "way home", passed: false };
  expect(failedNames(judged(trials(3), { review: { checks: [flaw], warnings: [] } }))).toEqual(["way home"]);
  const windy = (topMps) => judged(trials(3), { settings: { preflight: { windMps: [2, topMps] } } });
  expect([failedNames(windy(6)), failedNames(windy(6.5))]).toEqual([[], ["wind"]]);
});
