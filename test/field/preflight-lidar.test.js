// A campaign on a LiDAR mission also flies it once on the packet-level tracker.
import { expect, test } from "vitest";
import { commands } from "../../app/commands/index.ts";
import { readMission, writeMission } from "../../core/files/mission-file.ts";
import { YARD_LIDAR, yardFolder } from "../yard.js";

test("the flight is made by a whole campaign and by a merge alike, and by no shard", async () => {
  const at = yardFolder({ positioning: YARD_LIDAR });
  const path = at("mission.json");
  const command = async (name, argument, flags) => {
    const steps = new Set();
    const { signal } = new AbortController();
    const context = { progress: (step) => steps.add(step), note() {}, warn() {}, interruption: () => signal };
    const { run } = commands.find(({ usage }) => usage.startsWith(`${name} `));
    const { json } = await run([argument], { threads: 1, out: at(), ...flags }, context);
    return { json, onPackets: steps.has("Flying on the tracker itself") };
  };
  await command("plan", at("yard.json"), { effort: 1 });
  // The take-off and the landing are enough, and quick.
  const mission = readMission(path);
  const [sortie] = mission.sorties;
  const waypoints = [0, 1, 0].map((index) => sortie.waypoints[index]);
  writeMission(path, { ...mission, sorties: [{ ...sortie, waypoints }] });

  const whole = await command("preflight", path, { flights: 1 });
  expect(whole.json.checks).toContainEqual(expect.objectContaining({ name: "tracker flight", passed: true }));
  const shard = await command("preflight", path, { flights: 1, shard: { index: 1, count: 1 } });
  expect([whole.onPackets, shard.onPackets]).toEqual([true, false]);
  expect(await command("preflight", path, { merge: [at()] })).toEqual(whole);
});
