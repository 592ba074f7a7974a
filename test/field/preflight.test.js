import { expect, test } from "vitest";
import { folderWith } from "../folder.js";
import { onceover } from "../onceover.js";
import { box, objOf } from "../shapes.js";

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
