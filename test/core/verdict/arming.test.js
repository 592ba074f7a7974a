import { writeFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { preflightSchema } from "../../../core/schema/preflight.ts";
import { armingOf, exportArmingOf, goFor } from "../../../core/verdict/arming.ts";
import { withEarlierNoGos } from "../../../preflight/earlier-no-go.ts";
import { judgeCampaign } from "../../../preflight/judge.ts";
import { preflightSummaryOf } from "../../../preflight/summary.ts";
import { folderWith } from "../../folder.js";
import { missionOf, porch, porchSortie, scenarioOf } from "../../missions.js";
import { trials } from "../../trials.js";

const scene = porch();
const PLACE = { latDeg: 47, lonDeg: 8, altitudeAmslM: 400 };
const ACCURACY = { accuracyM: 0.03, bearingAccuracyDeg: 0.1 };
const missionWith = (settings) =>
  missionOf(scenarioOf({ positioning: { kind: "rtk" }, origin: { ...PLACE, ...ACCURACY }, ...settings }), [
    porchSortie(),
  ]);
const sound = missionWith();

function judged(mission, flights = trials(59), seed = 1) {
  const windLimit = { speedMps: 20, flights: 3, beyond: "" };
  const review = { checks: [], warnings: [] };
  return judgeCampaign(scene, mission, { name: "porch", seed, confidencePct: 95, windLimit, review, trials: flights });
}

describe("a go", () => {
  test("is armable from 59 flights, which bound a collision at 5 %", () => {
    const [few, enough] = [58, 59].map((count) => preflightSchema.parse(judged(sound, trials(count))));
    expect(enough).toMatchObject({ verdict: "go", armable: true, whyNotArmable: [], placeAccuracy: ACCURACY });
    expect(few).toMatchObject({ verdict: "go", armable: false, whyNotArmable: [expect.stringMatching(/58.*59/)] });
    expect([0.95 ** 58 > 0.05, 0.95 ** 59 < 0.05]).toEqual([true, true]);
    expect(preflightSummaryOf(few).split("\n")[1]).toMatch(/Not armable/);
  });

  const station = { positionM: [0, 3, 1] };
  const besideTracker = missionWith({
    positioning: { kind: "rtk", withoutSky: "lidar", stations: [station] },
    origin: PLACE,
  });
  const allTracked = { ...besideTracker, sorties: [{ ...besideTracker.sorties[0], station: 0 }] };
  test.each([
    ["ideal positioning", missionWith({ positioning: { kind: "ideal" } }), /ideal positioning/],
    ["a place of unknown accuracy", missionWith({ origin: PLACE }), /accuracyM and origin.bearingAccuracyDeg/],
    ["an unknown north", missionWith({ origin: { ...PLACE, accuracyM: 0.1 } }), /Set origin.bearingAccuracyDeg,/],
    ["no place", missionWith({ origin: undefined }), /no place on the Earth/],
    ["vision from an unknown start", missionWith({ positioning: { kind: "onboard" }, origin: PLACE }), /put on home/],
    ["a sortie on satellites beside a tracker", besideTracker, /accuracy of the model's place/],
    ["a start in the air", { ...sound, homeOnFloor: false }, /starts in the air/],
    ["a rehearsal's photos", { ...sound, earlier: { vehicle: "simulated px4", shots: [] } }, /simulated flight/],
  ])("with %s is not armable", (_, mission, reason) => {
    expect(judged(mission)).toMatchObject({
      verdict: "go",
      armable: false,
      whyNotArmable: [expect.stringMatching(reason)],
    });
  });

  test.each([
    ["a tracker, which needs no place", missionWith({ positioning: { kind: "lidar" }, origin: undefined })],
    ["only tracked sorties", allTracked],
    ["a stated accuracy of home and north", missionWith({ origin: ACCURACY })],
    ["a real flight's photos", { ...sound, earlier: { vehicle: "px4", shots: [] } }],
  ])("with %s is armable", (_, mission) => {
    expect(judged(mission).whyNotArmable).toEqual([]);
  });

  test("is judged anew, whatever its file claims", () => {
    const claim = { armable: true, whyNotArmable: [] };
    const go = judged(sound);
    const calm = { ...go.conditions, windMps: [0, 0] };
    expect([
      armingOf(sound, { ...judged(sound, trials(1)), ...claim }).armable,
      armingOf(sound, { ...go, onceoverVersion: "0.2.0" }).armable,
      armingOf(missionWith({ wind: { speedMps: 3 } }), { ...go, conditions: calm }).armable,
      armingOf(sound).armable,
    ]).toEqual([false, false, false, false]);
  });

  test("holds for an export only on satellites and at the place that was flown", () => {
    const reasons = (mission, origin = mission.scenario.origin, name = "ardupilot", departures = []) =>
      exportArmingOf(mission, judged(mission), origin, {
        autopilot: { name, title: name },
        departures,
      }).whyNotArmable.join();
    expect(reasons(sound, undefined, "px4")).toMatch(/px4 needs 0.5 m/);
    expect(reasons(sound, undefined, undefined, ["Too fast."])).toBe("Too fast.");
    expect(reasons(sound)).toBe("");
    expect(reasons(sound, { ...sound.scenario.origin, altitudeAmslM: 410 })).toBe("");
    expect(reasons(sound, { ...PLACE, yBearingDeg: 0 })).toMatch(/place that the flags give/);
    expect(reasons(missionWith({ origin: ACCURACY }), PLACE)).toMatch(/place that the flags give/);
    expect(reasons(allTracked)).toMatch(/a file is flown on satellites/);
  });
});

test.each([
  [{ windMps: [0, 0] }, "no-go"],
  [{ windMps: [0, 11.9] }, "no-go"],
  [{ windMps: [0, 12] }, "go"],
  [{ windMps: [13, 15] }, "go"],
  [{ windFromDeg: [20, 340] }, "no-go"],
  [{ windFromDeg: [-20, 20] }, "go"],
  [{ windFromDeg: [340, 380] }, "go"],
  [{ positionErrorScale: [0, 0.9] }, "no-go"],
  [{ massScale: [0.5, 0.9] }, "no-go"],
  [{ batteryHealth: [1.1, 2] }, "no-go"],
  [{}, "go"],
])("in a wind of 12 m/s from 350°, a campaign of %j is a %s", (preflight, verdict) => {
  const result = judged(missionWith({ wind: { speedMps: 12, fromDeg: 350 }, preflight }));
  expect([result.verdict, result.armable]).toEqual([verdict, verdict === "go"]);
});

describe("a no-go", () => {
  /** Flight 7 of seed 1 comes too close, and every other flight passes. */
  const campaign = (seed, count) =>
    judged(
      sound,
      trials(count, (at) => ({ seed: 1000 * seed + at, ...(seed === 1 && at === 7 && { minClearanceM: 0.5 }) })),
      seed,
    );
  const inTurn = (...campaigns) =>
    campaigns.reduce((stored, next) => preflightSchema.parse(withEarlierNoGos(sound, next, [stored])));

  test("stands from the campaign that meets it, whichever follow", () => {
    const campaigns = [1, 2].flatMap((seed) => [1, 7, 8, 12].map((count) => campaign(seed, count)));
    const runs = fc.array(fc.constantFrom(...campaigns), { minLength: 1, maxLength: 5 });
    fc.assert(
      fc.property(runs, (list) => {
        const met = list.some(({ seed, flights }) => seed === 1 && flights.length > 7);
        expect(inTurn(...list).verdict).toBe(met ? "no-go" : "go");
      }),
      { seed: 1, numRuns: 40 },
    );
    expect(inTurn(campaign(1, 20), campaign(2, 59))).toMatchObject({
      armable: false,
      whyNotArmable: [expect.stringMatching(/20 flights with --seed 1\. 1 of 20 flights failed/)],
    });
  });

  test("gives way to more of the same flights, where these excuse it", () => {
    const short = (count) =>
      judged(
        sound,
        trials(count, (at) => (at === 3 ? { ofInspectablePct: 94 } : {})),
      );
    expect([short(20).verdict, inTurn(short(20), short(2), short(100)).armable]).toEqual(["no-go", true]);
  });

  test("for want of flights is no evidence against the mission", () => {
    const mission = missionWith({ preflight: { maxCollisionPct: 5 } });
    const [few, others] = [
      judged(mission, trials(3)),
      judged(
        mission,
        trials(59, (at) => ({ seed: 100 + at })),
      ),
    ];
    expect([few.verdict, withEarlierNoGos(mission, others, [few]).verdict]).toEqual(["no-go", "go"]);
  });

  test("beside the mission outweighs a go that is kept elsewhere", () => {
    const path = folderWith();
    writeFileSync(path("other.json"), JSON.stringify(campaign(2, 59)));
    expect(goFor(sound, path("other.json"), path()).verdict).toBe("go");
    writeFileSync(path("preflight.json"), JSON.stringify(campaign(1, 20)));
    expect(goFor(sound, path("other.json"), path())).toMatch(/Another pre-flight of this mission is a no-go/);
  });
});
