// Campaigns on a small wall, through the built code.

import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { commands } from "../../app/commands/index.ts";
import { readMission, writeMission } from "../../core/files/mission-file.ts";
import { goFor } from "../../core/verdict/arming.ts";
import { onceover } from "../onceover.js";
import { box } from "../shapes.js";

vi.setConfig({ testTimeout: 600_000, hookTimeout: 600_000 });

const folder = mkdtempSync(join(tmpdir(), "onceover-"));
const at = (...names) => join(folder, ...names);
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function objOf(parts) {
  const triangles = (corners) =>
    Array.from({ length: corners.length / 3 }, (_, vertex) => {
      const line = `v ${corners.slice(3 * vertex, 3 * vertex + 3).join(" ")}\n`;
      return vertex % 3 === 2 ? `${line}f -3 -2 -1\n` : line;
    }).join("");
  return Object.entries(parts)
    .map(([name, corners]) => `o ${name}\n${triangles(corners)}`)
    .join("");
}

/** A wall to inspect, and behind home a beam that no plan needs to go near. */
const SITE = { wall: box([3, -3, 0], [3.2, 3, 3], ["+x", "-z"]), beam: box([-3, -3, 1.5], [-2.7, 3, 1.8]) };
const SCENARIO = {
  scene: { file: "site.obj", up: "z", unit: "m", groundZ: 0 },
  home: [0, 0, 0],
  fence: { min: [-6, -5, 0], max: [3, 5, 5] },
  targets: [{ min: [2.9, -3, 0], max: [3.01, 3, 3] }],
  inspection: { standoffM: 1.5, rangeM: [0.7, 2.5], clearanceM: 0.5 },
  cameras: [{ name: "gimbal", fovDeg: [60, 60], pitchDeg: [-90, 17] }],
  planner: { effort: 1 },
};

async function command(name, argument, flags, context = {}) {
  const quiet = { progress() {}, note() {}, warn() {}, interruption: () => new AbortController().signal };
  const { run } = commands.find(({ usage }) => usage.startsWith(`${name} `));
  return (await run([argument], { threads: 1, ...flags }, { ...quiet, ...context })).json;
}

const MISSION = at("plan", "mission.json");
const failedNames = ({ checks }) => checks.filter(({ passed }) => !passed).map(({ name }) => name);
const findingOf = ({ checks }, wanted) => checks.find(({ name }) => name === wanted).finding;

/** The mission with an edit, and its summary left as it was. */
function edited(name, edit) {
  const mission = readMission(MISSION);
  edit(mission);
  writeMission(at(name, "mission.json"), mission);
  return at(name, "mission.json");
}

let whole;
beforeAll(async () => {
  writeFileSync(at("site.obj"), objOf(SITE));
  writeFileSync(at("site.json"), JSON.stringify(SCENARIO));
  await command("plan", at("site.json"), { out: at("plan") });
  whole = await command("preflight", MISSION, { flights: 4 });
});

test("a sound mission is a go that allows a rehearsal", () => {
  expect(failedNames(whole)).toEqual([]);
  expect(new Set(whole.flights.map(({ minClearanceM }) => minClearanceM)).size).toBe(4);
  expect(whole.windLimit.speedMps).toBeGreaterThan(2);
  expect(goFor(readMission(MISSION), at("plan", "preflight.json")).verdict).toBe("go");
  expect(readFileSync(at("plan", "preflight.xml"), "utf8")).toContain('failures="0"');
});

test("the worst flight replays from its seed, and its report shows the campaign", async () => {
  const { flown } = await command("fly", MISSION, { vehicle: "sim", seed: whole.worstSeed, out: at("replay") });
  const { coveragePct, minClearanceM, minBatteryPct } = whole.flights.find(({ seed }) => seed === whole.worstSeed);
  expect(flown).toMatchObject({ coveragePct, minClearanceM, minBatteryPct });
  expect(readFileSync(at("replay", "report.html"), "utf8")).toContain("0 of 4 flights collided");
});

test("shards merged on two threads give the result of one machine", async () => {
  const shard = (index) => command("preflight", MISSION, { flights: 4, shard: { index, count: 2 }, out: at("shards") });
  const merge = (flags, mission = MISSION) => command("preflight", mission, { merge: [at("shards")], ...flags });
  await shard(1);
  await expect(merge()).rejects.toThrow(/missing from shard 2\/2/);
  await shard(2);
  await expect(merge({ seed: 9 })).rejects.toThrow(/another --seed/);
  await expect(
    merge(
      {},
      edited("other", (mission) => mission.sorties[0].waypoints[2].yawDeg++),
    ),
  ).rejects.toThrow(/another mission/);
  await expect(merge({ merge: [at("shards"), at("shards")] })).rejects.toThrow(/given twice/);
  await merge({ threads: 2, out: at("merged") });
  expect(readFileSync(at("merged", "preflight.json"), "utf8")).toBe(readFileSync(at("plan", "preflight.json"), "utf8"));
});

test("an interrupted campaign resumes, past a torn line", async () => {
  const [stop, notes] = [new AbortController(), []];
  const flags = { flights: 4, out: at("resumed") };
  const progress = (step, share) => step === "Flying" && share >= 0.5 && stop.abort();
  await expect(command("preflight", MISSION, flags, { progress, interruption: () => stop.signal })).rejects.toThrow(
    /abort/,
  );
  expect(existsSync(at("resumed", "preflight.json"))).toBe(false);
  writeFileSync(at("resumed", "preflight-unfinished.jsonl"), '\n["torn', { flag: "a" });
  expect(await command("preflight", MISSION, flags, { note: (note) => notes.push(note) })).toEqual(whole);
  expect(notes).toEqual([expect.stringMatching(/Resumed: 2 /)]);
  expect(existsSync(at("resumed", "preflight-unfinished.jsonl"))).toBe(false);
});

test("a leg through a beam is named, and repair leads the path round it on unseen seeds", async () => {
  const path = edited("beam", ({ sorties: [{ waypoints }] }) => {
    const steer = (positionM) => ({ ...waypoints[1], positionM, shoot: [] });
    waypoints.splice(2, 0, steer([-1, 0, 1.65]), steer([-4.5, 0, 1.65]), steer([-1, 0, 1.65]));
  });
  const flawed = await command("preflight", path, { flights: 1 });
  expect(failedNames(flawed)).toEqual(expect.arrayContaining(["planned clearance", "way home", "collisions"]));
  expect(findingOf(flawed, "planned clearance")).toMatch(/of beam near \(-(2\.7|3), 0, 1\.[67]\)/);
  expect(flawed.riskyPlaces[0].object).toBe("beam");

  const repaired = await command("preflight", path, { flights: 1, repair: true, out: at("beam") });
  expect(goFor(readMission(path), at("beam", "preflight.json")).verdict).toBe("go");
  expect(readMission(at("beam", "mission-before-repair.json")).sorties[0].waypoints[3].positionM).toEqual([
    -4.5, 0, 1.65,
  ]);
  expect(whole.flights.map(({ seed }) => seed)).not.toContain(repaired.flights[0].seed);
});

test("too little battery is named, and repair cuts the sorties anew", async () => {
  const path = edited("battery", ({ scenario }) => {
    Object.assign(scenario.vehicle, { maxSpeedMps: 0.15, enduranceMin: 1.3 });
  });
  expect(failedNames(await command("preflight", path, { flights: 1 }))).toContain("battery endurance");
  const { verdict, repair } = await command("preflight", path, { flights: 1, repair: true });
  expect([verdict, repair.changes.at(-1)]).toEqual(["go", expect.stringMatching(/A new cut/)]);
});

test("too much wind is named", async () => {
  const path = edited("wind", ({ scenario }) => {
    scenario.wind.speedMps = 16;
  });
  const stormy = await command("preflight", path, { flights: 1 });
  expect(failedNames(stormy)).toContain("wind");
  expect(stormy.windLimit.speedMps).toBeLessThan(13);
});

test("a stretch hidden from the tracker is named", async () => {
  const path = edited("hidden", ({ scenario }) => {
    scenario.positioning = { kind: "lidar", stations: [{ positionM: [6, 0, 1.2], yawDeg: 180, tiltDeg: 0 }] };
  });
  const blind = await command("preflight", path, { flights: 1 });
  expect(failedNames(blind)).toEqual(expect.arrayContaining(["tracker sight", "tracker fit"]));
  expect(findingOf(blind, "tracker sight")).toMatch(/it is hidden/);
});

test("a model changed since planning is named, and is beyond repair", async () => {
  writeFileSync(at("changed.obj"), objOf({ ...SITE, crate: box([-5, 4, 0], [-4.5, 4.5, 0.5]) }));
  const path = edited("changed", ({ scenario }) => {
    scenario.scene.file = at("changed.obj");
  });
  const preflight = await command("preflight", path, { flights: 1, repair: true });
  expect([failedNames(preflight), preflight.repair.unmended]).toEqual([
    ["model unchanged"],
    [expect.stringMatching(/model has changed/)],
  ]);
});

test("photos cut from a mission are missed, whatever its summary says", async () => {
  const path = edited("cut", ({ sorties }) => {
    for (const waypoint of sorties[0].waypoints) if (waypoint.positionM[1] > 0) waypoint.shoot = [];
  });
  const { status, stdout } = await onceover(["preflight", path, "--flights", "1", "--threads", "1", "--json"]);
  expect([status, failedNames(JSON.parse(stdout))]).toEqual([1, ["coverage"]]);
});

test("after a flight aborted halfway, the gaps flight makes up the rest", async () => {
  const path = edited("aborted", ({ scenario, summary }) => {
    scenario.faults = [{ kind: "operator", atS: summary.durationS / 2, action: "return" }];
  });
  const { planned, flown } = await command("fly", path, { vehicle: "sim" });
  expect(flown.coveragePct).toBeLessThan(70);
  const gaps = await command("plan", undefined, { gaps: [at("aborted", "flight.mcap")] });
  expect(gaps.viewpoints).toBeLessThan(0.8 * planned.viewpoints);
  const second = await command("fly", at("aborted", "gaps", "mission.json"), { vehicle: "sim" });
  const total = await command("report", [at("aborted"), at("aborted", "gaps")], { out: at("total") });
  expect(total.flown.coveragePct).toBeGreaterThan(planned.coveragePct - 1);
  expect([second.verdict, second.flown.coveragePct]).toEqual(["go", total.flown.coveragePct]);
});
