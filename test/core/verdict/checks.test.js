import fc from "fast-check";
import { expect, test } from "vitest";
import { checkSchema } from "../../../core/schema/check.ts";
import { CHECKS } from "../../../core/verdict/checks.ts";
import { judge, verdictOf } from "../../../core/verdict/judge.ts";
import { mishapsOf } from "../../../core/verdict/measures.ts";
import { scenarioOf } from "../../missions.js";

const scenario = scenarioOf({ preflight: { maxCollisionPct: 5 }, vehicle: { maxWindMps: 12 } });
const judged = (id, figure) => judge(id, { [CHECKS[id].measure]: figure }, scenario, "flight");

test.each(Object.keys(CHECKS))("%s fails where its figure was not measured, and can be stored", (id) => {
  for (const figure of [undefined, { value: Number.NaN }, { value: Infinity }, { value: -Infinity }, { value: null }]) {
    const check = judged(id, figure);
    expect(check).toMatchObject({ id, passed: false, measured: false });
    expect(checkSchema.parse(JSON.parse(JSON.stringify(check)))).toEqual(check);
  }
});

test("a check passes at its limit and on one side of it only", () => {
  fc.assert(
    fc.property(fc.constantFrom(...Object.keys(CHECKS)), fc.double({ min: 1e-6, max: 50, noNaN: true }), (id, by) => {
      const { limit, bound } = judged(id, { value: 0 });
      const passes = [limit - by, limit, limit + by].map((value) => judged(id, { value }).passed);
      expect(passes).toEqual(bound === "at least" ? [false, true, true] : [true, true, false]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a check that was stored without an id gets the table's", () => {
  for (const id of Object.keys(CHECKS))
    expect(checkSchema.parse({ ...judged(id, { value: 1 }), id: undefined }).id).toBe(id);
});

test("no checks are no go", () => {
  expect(verdictOf([])).toBe("no-go");
});

test.each([
  [{}, 0, /flown to its end/],
  [{ events: [{ cause: "position", reason: "the fixes stopped" }] }, 1, /a failsafe acted: the fixes stopped/],
  [{ completed: false, endReason: "it landed" }, 1, /ended early: it landed/],
  [{ completed: false, collisions: [{ positionM: [1, 2, 3] }] }, 2, /collided near \(1, 2, 3\)/],
])("a flight with %j has %i mishaps", (changes, value, finding) => {
  const mishaps = mishapsOf({ completed: true, collisions: [], events: [], ...changes });
  const check = judged("tracker-flight", { value: mishaps.length, detail: mishaps[0] });
  expect(check).toMatchObject({ value, limit: 0, passed: value === 0, finding: expect.stringMatching(finding) });
});
