import { expect, test } from "vitest";
import { mishapsOf, trackerFlightCheck } from "../../preflight/tracker-checks.ts";

test.each([
  [{}, 0, /flown to its end/],
  [{ events: [{ cause: "position", reason: "the fixes stopped" }] }, 1, /a failsafe acted: the fixes stopped/],
  [{ completed: false, endReason: "it landed" }, 1, /ended early: it landed/],
  [{ completed: false, collisions: [{ positionM: [1, 2, 3] }] }, 2, /collided near \(1, 2, 3\)/],
])("a flight with %j has %i mishaps", (changes, value, finding) => {
  const check = trackerFlightCheck(mishapsOf({ completed: true, collisions: [], events: [], ...changes }));
  expect(check).toMatchObject({ value, limit: 0, passed: value === 0, finding: expect.stringMatching(finding) });
});
