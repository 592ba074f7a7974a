import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { openMission, openScenario } from "../../app/open-scene.ts";
import { replaceResults } from "../../core/base/results.ts";
import { missionHash, readMission, writeMission } from "../../core/files/mission-file.ts";
import { folderWith } from "../folder.js";
import * as write from "../formats/models/writers.js";

const MAIN = fileURLToPath(new URL("../../dist/app/main.js", import.meta.url));
const onceover = (cwd, ...args) => spawnSync(process.execPath, [MAIN, ...args], { cwd, encoding: "utf8" });
const scaledBox = (factor) =>
  write
    .obj()
    .toString()
    .replace(/^v .*/gm, (line) => line.replace(/\d+/g, (value) => value * factor));

test("y up and the file's unit become z up and metres, unless the scenario says otherwise", async () => {
  const file = folderWith({ "a.dae": write.collada({ asset: '<unit meter="2"/><up_axis>Y_UP</up_axis>' }) })("a.dae");
  const boundsWith = async (scene) =>
    Object.values((await openScenario(file, { scene })).scene.boundsM)
      .flat()
      .map((value) => value + 0);
  expect(await boundsWith({})).toEqual([0, -8, 0, 4, 0, 6]);
  expect(await boundsWith({ unit: "m", up: "z", scale: 3 })).toEqual([0, 0, 0, 6, 9, 12]);
});

test("a scene may be several files, some only obstacles", async () => {
  const yaml =
    "scene:\n  file: a.obj\n  files:\n    - { file: crane.stl, role: obstacle, yawDeg: 90, offsetM: [20, 0, 0] }";
  const { scene } = await openScenario(
    folderWith({ "site.yaml": yaml, "a.obj": write.obj(), "crane.stl": write.stlBinary() })("site.yaml"),
  );
  expect(scene.geometry.objects).toEqual([
    { name: "Box", role: "target" },
    { name: "crane", role: "obstacle" },
  ]);
  expect(scene.surfaceDistanceM([15, 1, 1])).toBeCloseTo(2);
});

test("a 60 km structure is warned of, with the likely unit, even where it is then refused", async () => {
  const path = folderWith({ "large.obj": scaledBox(15000), "huge.obj": scaledBox(50000) });
  expect(onceover(path(), "info", "large.obj").stderr).toMatch(/60 km across.*likely unit is mm, which makes it 60 m/);
  await expect(openScenario(path("huge.obj"))).rejects.toThrow(/limit is 100 km.*likely unit is mm/s);
});

test("a model that stands on y = 0 is suspected of having y up", async () => {
  const file = folderWith({ "a.obj": "v -5 0 -5\nv 5 0 -5\nv 0 0 5\nv 0 9 0\nf 1 2 4\nf 2 3 4\nf 3 1 4\n" })("a.obj");
  expect((await openScenario(file)).warnings).toEqual([expect.stringContaining("--up y")]);
  expect((await openScenario(file, { scene: { up: "z" } })).warnings).toEqual([]);
});

test("a user's settings are laid over a built-in site's", async () => {
  const { scenario, name } = await openScenario({ scene: { builtin: "UAV flight" }, inspection: { goalPct: 80 } });
  expect({ name, ...scenario.inspection }).toMatchObject({ name: "uav-flight", goalPct: 80, standoffM: 1 });
});

test("a mission moves with its model, keeps its hash, and notices a changed model", async () => {
  const [path, moved] = [folderWith({ "a.obj": write.obj() }), folderWith()];
  const { scenario } = await openScenario(path("a.obj"));
  const waypoint = { positionM: scenario.home, yawDeg: 0, gimbalPitchDeg: 0, shoot: [] };
  const figures = [
    "coveragePct",
    "inspectablePct",
    "ofInspectablePct",
    "viewpoints",
    "photos",
    "lengthM",
    "durationS",
    "minClearanceM",
    "planS",
  ];
  const summary = Object.fromEntries(figures.map((key) => [key, 1]));
  const mission = {
    version: 1,
    seed: 1,
    scenario,
    homeOnFloor: true,
    summary,
    sorties: [{ waypoints: [waypoint, waypoint] }],
    subspaces: [],
  };
  await replaceResults(path("out"), [], (staging) => writeMission(join(staging, "mission.json"), mission));
  cpSync(path(), moved(), { recursive: true });

  const reread = readMission(moved("out/mission.json"));
  expect(reread.scenario.scene.file).toBe(moved("a.obj"));
  expect(missionHash({ ...reread, summary: { ...reread.summary, planS: 9 } })).toBe(
    missionHash(readMission(path("out/mission.json"))),
  );
  expect(missionHash({ ...reread, seed: 2 })).not.toBe(missionHash(reread));
  expect((await openMission(moved("out/mission.json"))).modelChanged).toBe(false);
  writeFileSync(moved("a.obj"), scaledBox(2));
  expect((await openMission(moved("out/mission.json"))).modelChanged).toBe(true);
});

describe("the command line", () => {
  test("info --json prints the result alone, in the file's own units", () => {
    const { stdout, status } = onceover(
      folderWith({ "a.obj": write.obj() })(),
      "info",
      "a.obj",
      "--unit",
      "ft",
      "--json",
    );
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      kind: "mesh",
      count: 12,
      fileArea: 52,
      fileBounds: { max: [2, 3, 4] },
      unit: "ft",
    });
  });

  test("init writes a scenario that means the same with its comments switched on, and does not overwrite", async () => {
    const path = folderWith({ "my #1: box.dae": write.collada({ asset: '<unit meter="2"/><up_axis>Y_UP</up_axis>' }) });
    expect(onceover(path(), "init", "my #1: box.dae", "--out", "sites/a.yaml").status).toBe(0);
    const { scenario, scene } = await openScenario(path("sites/a.yaml"));
    const text = readFileSync(path("sites/a.yaml"), "utf8").replace(
      /^( *)# (?=(?!origin|targets)\w+: | {2}- )/gm,
      "$1",
    );
    writeFileSync(path("sites/a.yaml"), text);
    const switchedOn = await openScenario(path("sites/a.yaml"));
    expect(switchedOn.chosen).toEqual([]);
    expect(switchedOn.scene.boundsM).toEqual(scene.boundsM);
    expect(switchedOn.scenario).toMatchObject(scenario);
    expect(onceover(path(), "init", "my #1: box.dae", "--out", "sites/a.yaml")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--force"),
    });
  });

  test.each([
    [["run", "brige.stl"], /brige\.stl does not exist\. Did you mean bridge\.stl\?/],
    [["run", "empty.obj"], /empty\.obj is empty/],
    [["run", "bridge.stl"], /bridge\.stl: the file is cut off/],
    [["run", "far.yaml"], /standoffM.*9.*2/],
    [["run", "--seed", "abc"], /--seed.*whole number/],
  ])("%j ends in one message and status 2", (args, message) => {
    const far = "scene: a.obj\ninspection: { standoffM: 9, rangeM: [1, 2] }";
    const path = folderWith({
      "empty.obj": "",
      "bridge.stl": write.stlBinary().subarray(0, 300),
      "a.obj": write.obj(),
      "far.yaml": far,
    });
    const { status, stdout, stderr } = onceover(path(), ...args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
    expect(stderr).toMatch(/^Error: .*\n$/);
    expect(stderr).toMatch(message);
  });
});
