// The satellites against real orbits, and the two bridges against both.
import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { openMission, openScenario } from "../../app/open-scene.ts";
import { hasPosition, median, modelledAt, PLACES, plainDilution } from "../dilution.js";
import { folderWith } from "../folder.js";
import { onceover } from "../onceover.js";
import { resultOf } from "../yard.js";
import { dataFile } from "./data.js";
import { openSkyOf, realSkies } from "./orbits.js";

const skies = realSkies();

test.each(PLACES)("$name: real orbits give the published figures, and the model is never more hopeful", (place) => {
  const seen = skies.map((sky) => sky.filter(({ direction }) => !place.parts.some(({ hides }) => hides(direction))));
  const real = {
    satellites: median(seen.map(({ length }) => length)),
    pdop: median(seen.map((each) => plainDilution(each).pdop)),
  };
  const modelled = modelledAt(place);
  expect(Math.abs(real.satellites - place.real[0])).toBeLessThanOrEqual(1);
  expect(modelled.satellites).toBeLessThanOrEqual(real.satellites);
  expect(modelled.satellites).toBeGreaterThanOrEqual(0.75 * real.satellites - 1);
  if (place.real[1] > 6) expect(Math.min(real.pdop, modelled.pdop)).toBeGreaterThan(6);
  else {
    expect(real.pdop).toBeCloseTo(place.real[1], 0);
    expect(modelled.pdop / real.pdop).toBeGreaterThanOrEqual(1);
    expect(modelled.pdop / real.pdop).toBeLessThan(1.4);
  }
});

describe.each([
  ["bridge.obj", () => dataFile("scenes", "bridge.obj")],
  ["the built-in bridge", () => "bridge"],
])("%s", (_, site) => {
  test("real orbits give every waypoint of the default plan enough satellites, and seldom a poor geometry", async () => {
    const path = folderWith();
    await resultOf(onceover(["plan", site(), "--out", ".", "--json"], path()));
    const { mission, scene } = await openMission(path("mission.json"));
    const isOpen = openSkyOf(scene);
    const halfHourly = skies.filter((_, epoch) => epoch % 6 === 0);
    const views = mission.sorties
      .flatMap(({ waypoints }) => waypoints.slice(1, -1))
      .map(({ positionM }) =>
        halfHourly.map((sky) => plainDilution(sky.filter(({ direction }) => isOpen(positionM, direction)))),
      );
    expect(views.length).toBeGreaterThan(500);
    // There are always enough satellites. Beside any wall their geometry is poor for a few minutes now and then.
    expect(views.flat().filter(({ spare }) => spare < 4)).toEqual([]);
    expect(Math.max(...views.map((day) => day.filter((view) => !hasPosition(view)).length))).toBeLessThanOrEqual(2);
    expect(views.flat().filter((view) => !hasPosition(view)).length / views.flat().length).toBeLessThan(0.005);
  });

  test("a mission that ignores the sky, as release 0.1 planned it, is a no-go that names the place", async () => {
    const source = site() === "bridge" ? { builtin: "bridge" } : { file: site() };
    const blind = {
      scene: source,
      positioning: { kind: "ideal" },
      inspection: { marginM: 0.15 },
      planner: { effort: 1 },
    };
    const path = folderWith({ "site.json": JSON.stringify(blind) });
    await resultOf(onceover(["plan", "site.json", "--out", ".", "--json"], path()));
    const mission = JSON.parse(readFileSync(path("mission.json"), "utf8"));
    mission.scenario.positioning = { kind: "rtk" };
    writeFileSync(path("mission.json"), JSON.stringify(mission));
    const { status, stdout } = await onceover(["preflight", "mission.json", "--flights", "1"], path());
    expect([status, stdout]).toEqual([1, expect.stringMatching(/FAIL +satellites.*no position.*near \(/s)]);
    const tour = await onceover(
      ["export", "mission.json", "--format", "qgc", "--origin", "47.4,8.55,400", "--out", "export"],
      path(),
    );
    expect(tour.stdout + tour.stderr).toMatch(/satellites give no position/);
    const scored = await onceover(["score", "mission.json", "mission.json", "--out", "score"], path());
    expect(scored.stdout).toMatch(/Note +For .* satellites give no position/);
  });
});

test("with a LiDAR in the shade, the built-in bridge is covered as on ideal positioning, and is a go", async () => {
  const site = (positioning) => JSON.stringify({ scene: { builtin: "bridge" }, positioning });
  const path = folderWith({
    "ideal.json": site({ kind: "ideal" }),
    "mixed.json": site({ kind: "rtk", withoutSky: "lidar" }),
  });
  const ideal = await resultOf(onceover(["plan", "ideal.json", "--out", "ideal", "--json"], path()));
  const { verdict, flown } = await resultOf(onceover(["run", "mixed.json", "--out", "mixed", "--json"], path()));
  expect(verdict).toBe("go");
  expect(flown.coveragePct).toBeGreaterThan(ideal.coveragePct - 3);
  const { sorties } = JSON.parse(readFileSync(path("mixed/mission.json"), "utf8"));
  expect([sorties[0].station, sorties.at(-1).station]).toEqual([undefined, expect.any(Number)]);
});

test("the gaps in the scan of a room are not taken for sky", async () => {
  const scene = { file: dataFile("scenes", "room_scan.pcd") };
  // Nothing was scanned over this spot.
  const path = folderWith({
    "rtk.json": JSON.stringify({ scene, positioning: { kind: "rtk" } }),
    "home.json": JSON.stringify({ scene, home: [-0.645, -2.545, -1.351] }),
  });
  await expect(openScenario(path("rtk.json"))).rejects.toThrow(/scan of an interior.*onboard/);
  expect((await openScenario(path("home.json"))).scenario.positioning.kind).toBe("onboard");
});
