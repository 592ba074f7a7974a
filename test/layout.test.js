import { expect, test } from "vitest";
import { breachesOf } from "../scripts/layout.js";

const SOUND = {
  "app/main.ts": ["preflight/campaign.ts", "report/assess.ts"],
  "preflight/campaign.ts": ["sim/twin.ts", "core/verdict/checks.ts"],
  "sim/twin.ts": ["core/math/frames.ts"],
  "report/assess.ts": ["core/verdict/checks.ts"],
  "core/verdict/checks.ts": ["core/math/frames.ts"],
  "core/math/frames.ts": [],
};
const breaches = (changes) => breachesOf(new Map(Object.entries({ ...SOUND, ...changes }))).join("\n");

test("a sound layout passes", () => {
  expect(breaches({})).toBe("");
});

test.each([
  [{ "sim/twin.ts": ["report/assess.ts"] }, /sim.twin.ts may not import report/],
  [{ "core/math/frames.ts": ["core/verdict/checks.ts"] }, /frames.ts may not import core.verdict/],
  [{ "core/math/frames.ts": ["sim/twin.ts"] }, /frames.ts may not import sim/],
  [
    { "sim/twin.ts": ["sim/body.ts"], "sim/body.ts": ["sim/twin.ts"] },
    /circle: sim.twin.ts > sim.body.ts > sim.twin.ts/,
  ],
  [{ "report/assess.ts": [] }, /Only preflight uses core.verdict.checks.ts/],
  [{ "core/misc/tool.ts": [] }, /in no layer/],
])("%j is a breach", (changes, message) => {
  expect(breaches(changes)).toMatch(message);
});
