import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../folder.js";
import { onceover } from "../onceover.js";
import { box, objOf } from "../shapes.js";
import { dataFile } from "./data.js";

async function resultOf(args, folder) {
  const { status, stdout, stderr } = await onceover([...args, "--json"], folder);
  expect(status, stderr).toBeLessThan(2);
  return JSON.parse(stdout);
}

test.each(["uav-flight", "bridge", "aircraft", "machine-shop"])("the built-in %s is a go", async (site) => {
  const path = folderWith();
  await resultOf(["plan", site, "--effort", "1", "--out", "."], path());
  const { checks } = await resultOf(["preflight", "mission.json", "--flights", "2"], path());
  expect(checks.filter(({ passed }) => !passed)).toEqual([]);
});

test("the stated 5th percentile of coverage holds on fresh seeds", async () => {
  const scenario = {
    scene: { file: "kiosk.obj", up: "z" },
    inspection: { standoffM: 4.5, rangeM: [2, 6] },
    positioning: { kind: "gnss" },
    planner: { effort: 1 },
  };
  const path = folderWith({ "kiosk.obj": objOf(box([0, 0, 0], [4, 3, 4])), "kiosk.json": JSON.stringify(scenario) });
  await resultOf(["plan", "kiosk.json", "--out", "."], path());
  const { p5, median } = (await resultOf(["preflight", "mission.json"], path())).spread.coveragePct;
  const fresh = await resultOf(["preflight", "mission.json", "--seed", "2", "--shard", "1/1"], path());
  expect(p5).toBeLessThan(median);
  // Five are expected; the two samples' errors together make more than 15 a chance of about 1 in 200.
  expect(fresh.flights.filter(({ coveragePct }) => coveragePct < p5).length).toBeLessThanOrEqual(15);
});

test("on a span of bridge.obj, in gusty wind on GNSS, repair makes a go, for under half as much time again", async () => {
  const scenario = {
    scene: { file: dataFile("scenes", "bridge.obj") },
    home: [15, -18.2, -30],
    fence: { min: [-20, -27, -30], max: [50, 17, 16] },
    targets: [{ min: [0, -12, -31], max: [25, 2, 1] }],
    inspection: { standoffM: 5.1 },
    wind: { speedMps: 5 },
    positioning: { kind: "gnss" },
    planner: { effort: 2 },
  };
  const path = folderWith({ "span.json": JSON.stringify(scenario) });
  const planned = await resultOf(["plan", "span.json", "--out", "."], path());
  const { verdict, repair } = await resultOf(["preflight", "mission.json", "--flights", "4", "--repair"], path());
  const { summary } = JSON.parse(readFileSync(path("repaired/mission.json"), "utf8"));
  expect([verdict, summary.inspectablePct]).toEqual(["go", planned.inspectablePct]);
  expect(repair.changes).not.toEqual([]);
  expect(summary.durationS / planned.durationS).toBeLessThan(1.5);
});
