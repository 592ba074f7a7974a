// From a model with no place to a verdict that clears an aircraft, and the ways in which that is refused.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "../folder.js";
import { onceover, startOnceover } from "../onceover.js";
import { box, objOf } from "../shapes.js";
import { freeUdpUrl, resultOf } from "../yard.js";

const CUBE = objOf(box([-1, -1, 0], [1, 1, 2]));
const SITE = `scene: { file: cube.obj, groundZ: 0 }
home: [0, -4, 0]
inspection: { standoffM: 2, clearanceM: 0.6, goalPct: 80, capture: moving }
`;
const PLACE = "origin: { latDeg: 47, lonDeg: 8, altitudeAmslM: 400 }\n";
/** The model's +y points east. At 47° N, 20 m is 0.00017990° of latitude and 0.00026296° of longitude. */
const POINTS = `name,x,y,z,lat,lon,alt
nail,0,0,0,47,8,400
kerb,20,0,0,46.9998201,8,400
drain,0,20,0,47,8.00026296,400
`;
const plan = (path) => resultOf(onceover(["plan", "site.yaml", "--effort", "1", "--out", ".", "--json"], path()));
const failedIds = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ id }) => id);

test("an aligned model and 59 flights are armable, and the export and the report say so", async () => {
  const path = folderWith({ "cube.obj": CUBE, "site.yaml": SITE, "points.csv": POINTS });
  const run = (...args) => onceover(args, path());
  expect(await run("align", "site.yaml", "points.csv")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--accuracy/),
  });
  const { stdout } = await run("align", "site.yaml", "points.csv", "--accuracy", "0.04");
  writeFileSync(
    path("site.yaml"),
    SITE.replace("goalPct", "marginM: 0.55, goalPct") + stdout.slice(stdout.indexOf("\norigin:")),
  );
  await plan(path);
  const { origin } = JSON.parse(readFileSync(path("mission.json"), "utf8")).scenario;
  expect(origin).toMatchObject({ yBearingDeg: expect.closeTo(90, 1), accuracyM: expect.closeTo(0.04, 2) });
  expect((await run("export", "mission.json")).stdout).toMatch(/^NOT ARMABLE.*\n.*There is no preflight.json/);
  expect((await run("fly", "mission.json")).stdout).toMatch(/Not armable: one good flight.*\n.*had no pre-flight/);
  expect(readFileSync(path("report.html"), "utf8")).toMatch(/id="arming"><b>Not armable/);

  const cleared = await resultOf(run("preflight", "mission.json", "--flights", "59", "--json"));
  expect(cleared).toMatchObject({ armable: true, whyNotArmable: [] });
  expect(await resultOf(run("export", "mission.json", "--json"))).toMatchObject({ armable: true });
  expect(await resultOf(run("report", "flight.mcap", "--json"))).toMatchObject({ armable: true });
  for (const [flags, reason] of [
    ["--format litchi", /planned for RTK/],
    ["--heights amsl", /above sea level/],
  ]) {
    const { whyNotArmable } = await resultOf(run("export", "mission.json", ...flags.split(" "), "--json"));
    expect(whyNotArmable).toEqual([expect.stringMatching(reason)]);
  }
  const moved = await resultOf(run("export", "mission.json", "--home-at", "47,8,400", "--json"));
  expect([moved.armable, moved.dangers[0]]).toEqual([
    false,
    expect.stringMatching(/not armable.*place that the flags/),
  ]);
});

test("a campaign of one flight does not replace a no-go, wherever it is written", async () => {
  const path = folderWith({ "cube.obj": CUBE, "site.yaml": SITE + PLACE });
  await plan(path);
  const preflight = async (...flags) =>
    JSON.parse((await onceover(["preflight", "mission.json", "--json", ...flags], path())).stdout);
  // The goal is put just above the worst of six flights, which the first one passes.
  const { flights } = await preflight("--flights", "6", "--shard", "1/1");
  const coveredPct = flights.map(({ ofInspectablePct }) => ofInspectablePct);
  const mission = JSON.parse(readFileSync(path("mission.json"), "utf8"));
  mission.scenario.inspection.goalPct = Math.min(...coveredPct) + 1e-3;
  writeFileSync(path("mission.json"), JSON.stringify(mission));
  expect(failedIds(await preflight("--flights", "1"))).toEqual([]);
  expect(failedIds(await preflight("--flights", "6", "--out", "longer"))).toContain("coverage");
  expect((await onceover(["export", "mission.json"], path())).stdout).toMatch(/Another pre-flight .* is a no-go/);
  for (const out of [".", "elsewhere"])
    expect(failedIds(await preflight("--flights", "1", "--out", out))).toEqual(["earlier-campaign"]);
  const rehearsal = await onceover(["fly", "mission.json", "--vehicle", "px4", "--link", "twin", "--arm"], path());
  expect(rehearsal).toMatchObject({ status: 1, stdout: expect.stringMatching(/earlier campaign of 6 flights/) });
});

test("a model with a CRS keeps it beside a stated accuracy, and beside a correction", async () => {
  const onMap = objOf(box([500_000, 5_200_000, 400], [500_002, 5_200_002, 402]));
  const site = "scene: { file: cube.obj, crs: EPSG:32632 }\n";
  const path = folderWith({
    "cube.obj": onMap,
    "site.yaml": `${site}origin: { accuracyM: 0.2, bearingAccuracyDeg: 0.1 }`,
    "points.csv":
      "x,y,z,easting,northing,alt\n500000,5200000,400,500000,5200001.5,400\n500030,5200000,400,500030,5200001.5,400",
  });
  const run = (...args) => resultOf(onceover([...args, "--json"], path()));
  await plan(path);
  const { scenario } = JSON.parse(readFileSync(path("mission.json"), "utf8"));
  expect([scenario.scene.georeference.name, scenario.inspection.marginM]).toEqual(["EPSG:32632", 0.56]);

  const before = (await run("info", "site.yaml")).place;
  const { origin } = await run("align", "site.yaml", "points.csv", "--points-crs", "EPSG:32632", "--accuracy", "0.03");
  writeFileSync(path("site.yaml"), `${site}origin: ${JSON.stringify(origin)}`);
  const after = (await run("info", "site.yaml")).place;
  expect(111_171 * (after.latDeg - before.latDeg)).toBeCloseTo(1.5, 2);
});

test("points are read from an aircraft as it is carried to each, and kept", async () => {
  const path = folderWith({ "cube.obj": CUBE, "marks.csv": "name,x,y,z\nsouth,0,-4,0\nnorth,0,16,0\n" });
  const link = await freeUdpUrl();
  const align = startOnceover(
    ["align", "cube.obj", "marks.csv", "--vehicle", "px4", "--link", link, "--wait", "120", "--out", ".", "--json"],
    path(),
  );
  writeFileSync(path("site.yaml"), SITE + PLACE);
  await plan(path);
  const mission = JSON.parse(readFileSync(path("mission.json"), "utf8"));
  // Each twin stands on its own home, and the second's site lies 20 m farther east.
  for (const [name, lonDeg] of [
    ["south", 8],
    ["north", 8.00026296],
  ]) {
    mission.scenario.origin.lonDeg = lonDeg;
    writeFileSync(path("mission.json"), JSON.stringify(mission));
    const sim = startOnceover(["sim", "mission.json", "--vehicle", "px4", "--link", link], path());
    await sim.says(/is a px4 aircraft/);
    await align.says(new RegExp(`Stand the aircraft on "${name}"`));
    align.child.stdin.write("\n");
    await align.says(new RegExp(`"${name}"[^]*Read to`));
    sim.child.kill("SIGINT");
    await sim.ended;
  }
  const { origin } = await resultOf(align.ended);
  expect(Math.abs(origin.yBearingDeg - 90)).toBeLessThan(origin.bearingAccuracyDeg);
  expect(origin.bearingAccuracyDeg).toBeLessThan(0.4);
  expect(origin.altitudeAmslM).toBeCloseTo(400, 0);
  const again = await resultOf(onceover(["align", "cube.obj", "measured-points.csv", "--json"], path()));
  expect(again.origin.yBearingDeg).toBeCloseTo(origin.yBearingDeg, 2);
});
