import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { reportLogs } from "../../app/report-logs.ts";
import { onceover, onceoverOutput } from "../onceover.js";

const root = mkdtempSync(join(tmpdir(), "onceover-logs-"));
const at = (...names) => join(root, ...names);
const WALL = "v 0 0 1\nv 3 0 1\nv 3 0 3\nv 0 0 3\nf 1 2 3 4\n";
afterAll(() => rmSync(root, { recursive: true }));

beforeAll(async () => {
  writeFileSync(at("wall.obj"), WALL);
  writeFileSync(at("site.yaml"), "scene: { file: wall.obj, groundZ: 0 }\nplanner: { effort: 1 }\n");
  await onceoverOutput(["run", at("site.yaml"), "--out", at("run")]);
});

test("the report from the log is the report of the run", async () => {
  const { status } = await onceover(["report", at("run"), "--out", at("again")]);
  expect(status).toBe(0);
  const timeless = (folder) => readFileSync(at(folder, "report.json"), "utf8").replace(/"realTimeFactor.*/, "");
  expect(timeless("again")).toBe(timeless("run"));
  for (const name of ["shots.csv", "gaps.csv", "coverage.png"]) {
    expect(readFileSync(at("again", name)).equals(readFileSync(at("run", name)))).toBe(true);
  }
});

test("what is no log, and a log given twice, are refused", async () => {
  await expect(reportLogs([at("wall.obj")], {})).rejects.toThrow(/holds no mission/);
  await expect(reportLogs([at("run"), at("run", "flight.mcap")], {})).rejects.toThrow(/given twice/);
});

test("a model that changed since the flight makes a no-go", async () => {
  writeFileSync(at("wall.obj"), WALL.replace("v 3 0 3", "v 3 0 3.01"));
  const { report } = await reportLogs([at("run")], { out: at("changed"), title: "North wall" });
  expect(report).toMatchObject({ name: "North wall", verdict: "no-go" });
  expect(report.checks[0]).toMatchObject({ name: "model unchanged", passed: false });
});
