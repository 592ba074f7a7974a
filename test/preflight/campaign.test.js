// Campaigns on a short hop beside a wall.
import { expect, test } from "vitest";
import { flyInTwin } from "../../app/fly.ts";
import { conditionsOf } from "../../core/schema/scenario/conditions.ts";
import { review } from "../../preflight/campaign.ts";
import { trialOf } from "../../preflight/trial.ts";
import { TrialPool } from "../../preflight/trial-pool.ts";
import { trialSeeds } from "../../sim/disturbance.ts";
import { exactFlight } from "../flights.js";
import { missionOf, waypoint } from "../missions.js";
import { wallSite } from "../report/site.js";

const { grading, mission } = wallSite();
const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 2])];
const hopTo = (...pointsM) =>
  missionOf(mission.scenario, [[home, above, ...pointsM.map((each) => waypoint(each)), above, home]]);
const withPool = (flown, work) =>
  TrialPool.use(grading, flown, { simulator: { fly: flyInTwin }, modelHash: "", threads: 1 }, work);
const failedIn = async (flown, modelChanged) =>
  (await withPool(flown, (pool) => review(pool, modelChanged))).checks.filter(({ passed }) => !passed);

test("the review of a plan measures its legs, whatever its summary says", async () => {
  expect(await failedIn(hopTo([6.9, 0, 2]))).toEqual([]);
  const [check] = await failedIn(hopTo([7.1, 0, 2]));
  expect(check).toMatchObject({ id: "planned-clearance", value: expect.closeTo(0.9, 3) });
  expect(check.finding).toMatch(/of wall near \(7.1, 0, 2\)/);
  expect((await failedIn(hopTo([6, 0, 2]), true)).map(({ id }) => id)).toEqual(["model-unchanged"]);
});

test("a trial is flown in the conditions that were drawn for it", async () => {
  const flown = (changes) =>
    withPool(hopTo([2, 0, 2]), async (pool) => {
      const calm = { ...conditionsOf(mission.scenario), windMps: [0, 0], batteryHealth: [1, 1], mapErrorM: [0, 0] };
      return (await pool.fly(trialSeeds(1, 1), { ...calm, ...changes }, ""))[0];
    });
  const calm = await flown({});
  expect((await flown({ windMps: [7, 7] })).strayM[0]).toBeGreaterThan(1.5 * calm.strayM[0]);
  expect(100 - (await flown({ batteryHealth: [0.5, 0.5] })).minBatteryPct).toBeCloseTo(
    2 * (100 - calm.minBatteryPct),
    1,
  );
  expect(Math.hypot(...(await flown({ mapErrorM: [0.4, 0.4] })).strayM)).toBeGreaterThan(0.2);
});

test("a trial keeps which of its figures were not measured", () => {
  const flight = exactFlight(mission);
  expect(trialOf(grading, mission, flight, 0).unmeasured).toBeUndefined();
  Object.assign(flight.track[80], { positionM: [Number.NaN, 0, 0], batteryPct: Number.NaN });
  expect(trialOf(grading, mission, flight, 0)).toMatchObject({
    fenceRoomM: 0,
    unmeasured: ["minClearanceM", "minBatteryPct", "fenceRoomM"],
  });
});

const withSettings = (flown, settings) => ({ ...flown, scenario: { ...flown.scenario, ...settings } });
const failedIds = async (flown) => (await failedIn(flown)).map(({ id }) => id);

test("a battery that does not last the path leaves no way home", async () => {
  const vehicle = { ...mission.scenario.vehicle, enduranceMin: 0.1 };
  expect(await failedIds(withSettings(hopTo([6, 0, 2]), { vehicle }))).toEqual(["way-home"]);
});

test("a return through the wall fails only where the autopilot would fly it", async () => {
  const behind = hopTo([6, 0, 7], [10, 0, 7], [10, 0, 2], [10, 0, 7], [6, 0, 7]);
  const returning = (autopilotReturns) =>
    failedIds(withSettings(behind, { preflight: { returnHeightM: 3, autopilotReturns } }));
  expect([await returning(false), await returning(true)]).toEqual([[], ["autopilot-return"]]);
});

test("a station that the wall blinds, and a hop that fails, are both named", async () => {
  const positioning = { kind: "lidar", stations: [{ positionM: [11, 0, 2], yawDeg: 180, tiltDeg: 0 }] };
  const simulator = { fly: async () => ({ completed: false, endReason: "it never saw the aircraft" }) };
  const { checks } = await TrialPool.use(
    grading,
    withSettings(hopTo([4, 0, 2]), { positioning }),
    { simulator, threads: 1 },
    review,
  );
  expect(checks.filter(({ passed }) => !passed).map(({ id }) => id)).toEqual(["tracker-sight", "tracker-fit"]);
});

test("a trial keeps a flight's collision, failsafes and early end", () => {
  const events = ["position", "position", "operator", "battery"].map((cause) => ({ cause, reason: cause }));
  const flight = {
    ...exactFlight(mission),
    completed: false,
    collisions: [{ timeS: 1, positionM: [8, 0, 2] }],
    events,
  };
  expect(trialOf(grading, mission, flight, 0)).toMatchObject({
    collisions: 1,
    completed: false,
    failsafes: [{ cause: "position" }, { cause: "battery" }],
  });
});
