// The built-in flight on the LiDAR tracker, and the tracker as a process of its own.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { flyInTwin } from "../../app/fly.ts";
import { startBroker } from "../../app/mqtt/broker.ts";
import { openMission } from "../../app/open-scene.ts";
import { Scanner } from "../../sim/lidar/scanner.ts";
import { pcapOf, truthAt } from "../lidar.js";
import { onceover, onceoverOutput, startOnceover } from "../onceover.js";
import { dataFile } from "./data.js";

const folder = mkdtempSync(join(tmpdir(), "onceover-lidar-"));
const path = join(folder, "mission.json");
let mission;
let scene;

beforeAll(async () => {
  await onceoverOutput(["plan", "uav-flight", "--effort", "1", "--seed", "2", "--out", folder]);
  ({ mission, scene } = await openMission(path));
});
afterAll(() => rmSync(folder, { recursive: true }));

test.each(["packets", "model"])("on %s it keeps its clearance, and no failsafe acts", async (lidar) => {
  const flight = await flyInTwin(mission, scene, { seed: 3, brokerUrl: "none", lidar });
  const cruise = flight.track.filter(({ phase }) => phase === "cruise");
  expect(flight.completed).toBe(true);
  expect(flight.events.filter(({ cause }) => cause)).toEqual([]);
  expect(Math.min(...cruise.map(({ positionM }) => scene.clearanceM(positionM, 1)))).toBeGreaterThan(0.55);
});

test("twin, tracker and pilot as three processes fly the start of it", async () => {
  const short = JSON.parse(readFileSync(path, "utf8"));
  short.scenario.faults = [{ kind: "operator", action: "return", atS: 15 }];
  writeFileSync(join(folder, "short.json"), JSON.stringify(short));
  const broker = await startBroker();
  const common = ["short.json", "--broker", broker.url];
  const tracker = startOnceover(["tracker", ...common, "--source", "bus", "--json"], folder);
  const twin = startOnceover(["sim", ...common, "--lidar", "bus"], folder);
  await tracker.says(/localising/);
  const { stderr } = await onceover(["fly", ...common, "--vehicle", "remote", "--out", "remote"], folder);
  await twin.ended;
  tracker.child.kill("SIGINT");
  const summary = JSON.parse((await tracker.ended).stdout);
  await broker.close();
  expect(stderr).toMatch(/returning: the operator said to return/);
  expect(stderr).not.toMatch(/position fixes/);
  expect(summary).toMatchObject({ refusal: null, losses: 0 });
  expect(summary.fixes).toBeGreaterThan(200);
});

test("a capture is replayed to track.csv", async () => {
  const scanner = new Scanner(scene, mission, 1);
  const ticks = Array.from({ length: 31 }, (_, tick) => truthAt(tick / 10, [0, -5, 0.04 + tick / 30]));
  writeFileSync(join(folder, "a.pcap"), pcapOf(ticks.flatMap((truth) => scanner.packetsUntil(truth, 0))));
  const { status, stdout } = await onceover(["tracker", path, "--source", "a.pcap", "--out", "replay"], folder);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/The sensor is at \[-6\.\d+, -[78]\.\d+, 1\.\d+\]/)]);
  const [, x, y, z] = readFileSync(join(folder, "replay/track.csv"), "utf8").trim().split("\n").at(-1).split(",");
  expect(Math.hypot(x, Number(y) + 5, z - 1)).toBeLessThan(0.2);
});

test.each([
  ["vlp16_static_gps.pcap", 1, /pose was refused/],
  ["hdl32e.pcap", 2, /HDL-32E/],
  ["ouster_os1_32.pcap", 2, /no VLP-16 data packets/],
  ["ouster_os1_32.json", 2, /not a pcap/],
])("%s ends with status %i", async (name, expected, message) => {
  const { status, stdout, stderr } = await onceover(["tracker", path, "--source", dataFile("hardware/lidar", name)]);
  expect([status, stdout + stderr]).toEqual([expected, expect.stringMatching(message)]);
});
