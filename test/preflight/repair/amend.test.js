import fc from "fast-check";
import { expect, test } from "vitest";
import { amend, initialState } from "../../../preflight/repair/amend.ts";
import { scenarioOf } from "../../missions.js";
import { trial } from "../../trials.js";

const amended = (flaw, settings) => amend(initialState(scenarioOf(settings)), { checks: [], trials: [trial(0, flaw)] });

test("each finding has its remedy", () => {
  expect(amended({})).toBeUndefined();
  expect(amended({ minClearanceM: 0.8 }).state.scenario.inspection).toMatchObject({
    marginM: 0.45,
    inspectableMarginM: 0.2,
  });
  expect(amended({ ofInspectablePct: 93 }).overlap.gainPct).toBeGreaterThan(2);
  expect(amended({ ofInspectablePct: 50 }).replan).toBe(true);
  const blurred = amended({ ofInspectablePct: 90, blurredPct: 6 }, { inspection: { capture: "moving" } });
  expect(blurred.state.scenario.inspection.photoSpeedMps).toBe(1.8);
  expect(amended({ failsafes: [{ cause: "tracking", reason: "" }] }).state.scenario.vehicle.maxSpeedMps).toBeLessThan(
    2,
  );
  expect(amended({ failsafes: [{ cause: "motor", reason: "a motor is weak" }] })).toMatch(/No change.*a motor is weak/);
});

test("a stored route is not slowed below its least speed, nor planned anew for too much wind", () => {
  const vehicle = { route: "dji-pilot", maxSpeedMps: 1.2 };
  const scenario = scenarioOf();
  const state = initialState({ ...scenario, vehicle: { ...scenario.vehicle, ...vehicle } });
  const lagging = trial(0, { failsafes: [{ cause: "tracking", reason: "" }] });
  expect(amend(state, { checks: [], trials: [lagging] }).state.scenario.vehicle.maxSpeedMps).toBe(1);
  const windy = { id: "rated-wind", passed: false, finding: "Too windy.", remedy: "Wait." };
  expect(amend(state, { checks: [windy], trials: [] })).toBe("Too windy. Wait.");
});

test("no run of findings eases what the user asked for", () => {
  const finding = fc.record({
    minClearanceM: fc.double({ min: 0, max: 1.3, noNaN: true }),
    ofInspectablePct: fc.double({ min: 0, max: 100, noNaN: true }),
    blurredPct: fc.constantFrom(0, 30),
    minBatteryPct: fc.constantFrom(5, 50),
    collisions: fc.constantFrom(0, 0, 1),
    failsafes: fc.subarray([{ cause: "tracking" }, { cause: "battery" }]),
  });
  const scenario = scenarioOf({ inspection: { capture: "moving", maxBlurPx: 2 } });
  const asked = ({ inspection, vehicle, ...rest }) => {
    const { marginM, inspectableMarginM = marginM, capture: _, photoSpeedMps: __, ...goals } = inspection;
    return { ...rest, goals, inspectableMarginM, vehicle: { ...vehicle, maxSpeedMps: 0 } };
  };
  fc.assert(
    fc.property(fc.array(finding, { maxLength: 10 }), (findings) => {
      let state = { ...initialState(scenario), rerouted: true };
      for (const flaw of findings) state = amend(state, { checks: [], trials: [trial(0, flaw)] })?.state ?? state;
      expect(asked(state.scenario)).toEqual(asked(scenario));
      expect(state.scenario.inspection.marginM).toBeGreaterThanOrEqual(scenario.inspection.marginM);
      expect(state.batteryShare).toBeLessThanOrEqual(1);
    }),
    { seed: 1 },
  );
});

test("overlap that has hardly helped is not tried again", () => {
  const { state } = amended({ ofInspectablePct: 89 });
  const next = (ofInspectablePct) => amend(state, { checks: [], trials: [trial(0, { ofInspectablePct })] });
  expect(next(90)).toMatch(/More overlap does not/);
  expect(next(93).overlap).toBeDefined();
});
