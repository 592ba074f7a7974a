import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import * as onceover from "../../app/index.ts";
import { folderWith } from "../folder.js";
import { box, objOf } from "../shapes.js";

const crate = objOf(box([0, 0, 0], [1.5, 1, 2]));

test("the library exports only what it promises", () => {
  expect(Object.keys(onceover).sort()).toEqual([
    "InputError",
    "RunError",
    "fly",
    "plan",
    "preflight",
    "readMission",
    "run",
    "score",
  ]);
});

test("run, fly, score and preflight agree about one mission", async () => {
  const path = folderWith({ "crate.obj": crate });
  const messages = [];
  const scenario = { scene: { file: path("crate.obj") }, planner: { effort: 1 } };
  const report = await onceover.run(scenario, {
    out: path("run"),
    seed: 4,
    onMessage: (message) => messages.push(message),
  });
  expect(report.verdict).toBe("go");
  expect(messages.join()).toMatch(/home: /);
  for (const name of ["report.html", "coverage.png", "flight.mcap"]) expect(existsSync(path(`run/${name}`))).toBe(true);
  expect(onceover.readMission(path("run/mission.json")).summary).toMatchObject({ lengthM: report.planned.lengthM });

  await onceover.fly(path("run/mission.json"), { out: path("again") });
  expect(readFileSync(path("again/shots.csv"), "utf8")).toBe(readFileSync(path("run/shots.csv"), "utf8"));
  const scored = await onceover.score(path("run/mission.json"), path("run/shots.csv"), { out: path("score") });
  expect(scored.flown.coveragePct).toBeCloseTo(report.flown.coveragePct, 1);
  expect((await onceover.preflight(path("run/mission.json"), { flights: 2 })).flights.length).toBe(2);
});

test("bad input is an InputError, and an aborted run writes no report", async () => {
  const path = folderWith({ "crate.obj": crate });
  await expect(onceover.plan(path("none.obj"))).rejects.toBeInstanceOf(onceover.InputError);
  await expect(onceover.plan(path("crate.obj"), { seed: -1 })).rejects.toThrow(/seed is -1/);
  await expect(onceover.run(path("crate.obj"), { out: path("out"), signal: AbortSignal.abort() })).rejects.toThrow(
    /abort/i,
  );
  expect(existsSync(path("out/report.json"))).toBe(false);
  expect(onceover.readMission(path("out/interrupted-mission.json")).summary.ofInspectablePct).toBeGreaterThan(95);
});
