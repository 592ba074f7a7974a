import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { onceover, onceoverOutput } from "../onceover.js";

const folder = mkdtempSync(join(tmpdir(), "onceover-exchange-"));
const PLACE = ["--home-at", "-33.86,151.21,12", "--bearing", "25"];
const run = (...args) => onceover(args, folder);

beforeAll(async () => {
  writeFileSync(join(folder, "wall.obj"), "v 0 0 0\nv 8 0 0\nv 8 0 4\nv 0 0 4\nf 1 2 3 4\n");
  await onceoverOutput(["plan", join(folder, "wall.obj"), "--effort", "1", "--threads", "1", "--out", folder]);
});
afterAll(() => rmSync(folder, { recursive: true }));

test("an export of a bare model names the flag that places it", async () => {
  const { status, stderr } = await run("export", "mission.json", "--format", "qgc");
  expect([status, /--home-at LAT,LON,ALT/.test(stderr)]).toEqual([2, true]);
});

test("an export's parts cover what the plan does, and a later export leaves none of them behind", async () => {
  const { files } = JSON.parse((await run("export", "mission.json", ...PLACE, "--max-items", "30", "--json")).stdout);
  expect(files.length).toBeGreaterThan(1);
  const score = await run(
    "score",
    "mission.json",
    ...files.map(({ path }) => path),
    ...PLACE,
    "--out",
    "score",
    "--json",
  );
  const { summary } = JSON.parse(readFileSync(join(folder, "mission.json")));
  const { flown, verdict } = JSON.parse(score.stdout);
  expect([score.status, verdict, flown.photos]).toEqual([0, "no-go", 3 * summary.viewpoints]);
  expect(flown.coveragePct).toBeGreaterThan(summary.coveragePct - 0.1);
  expect(readdirSync(join(folder, "score"))).toEqual(
    expect.arrayContaining(["report.json", "report.html", "coverage.png"]),
  );

  await run("export", "mission.json", ...PLACE);
  expect(readdirSync(join(folder, "export")).sort()).toEqual(["wall-qgc-notes.md", "wall-qgc.plan"]);
});

test("a score never replaces the file that it reads", async () => {
  writeFileSync(join(folder, "shots.csv"), "t,camera,x,y,z,yaw_deg\n0,gimbal,1,2,3,4\n");
  const { status, stderr } = await run("score", "wall.obj", "shots.csv", "--out", ".");
  expect([status, /would replace/.test(stderr)]).toEqual([2, true]);
});
