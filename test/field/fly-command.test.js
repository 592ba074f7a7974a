import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { PNG } from "pngjs";
import { filter, firstValueFrom } from "rxjs";
import { expect, onTestFinished, test } from "vitest";
import { flyInTwin, flyRemote, withNetwork } from "../../app/fly.ts";
import { startBroker } from "../../app/mqtt/broker.ts";
import { openMission, openScenario } from "../../app/open-scene.ts";
import { sampleForGrading } from "../../core/coverage/grading-samples.ts";
import { writeMission } from "../../core/files/mission-file.ts";
import { vecAt } from "../../core/math/frames.ts";
import { messagesOn } from "../../core/protocol/bus/bus.ts";
import { planMission } from "../../planner/plan.ts";
import { readFlightLog } from "../../report/recorder/read-log.ts";
import { folderWith } from "../folder.js";
import { missionOf, porch, porchSortie, scenarioOf } from "../missions.js";
import { onceover, startOnceover } from "../onceover.js";
import { box } from "../shapes.js";

const porchMission = () => missionOf(scenarioOf({ inspection: { capture: "moving" } }), [porchSortie()]);

/** Leaves a model and its mission.json in a folder. */
async function planHut(path) {
  const corners = box([3, -1, 0], [5, 1, 2], ["-z"]);
  const vertices = Array.from({ length: corners.length / 3 }, (_, at) => `v ${vecAt(corners, at).join(" ")}\n`);
  const faces = Array.from({ length: corners.length / 9 }, (_, at) => `f ${3 * at + 1} ${3 * at + 2} ${3 * at + 3}\n`);
  writeFileSync(path("hut.obj"), [...vertices, ...faces].join(""));
  const settings = { home: [0, 0, 0], inspection: { standoffM: 2 }, planner: { effort: 1 } };
  const { scene, scenario } = await openScenario(path("hut.obj"), settings);
  writeMission(path("mission.json"), await planMission(sampleForGrading(scene, scenario), { seed: 1 }));
}

async function brokerForTest() {
  const broker = await startBroker();
  onTestFinished(() => broker.close());
  return broker;
}

/** Resolves with the first state of a vehicle that is at or past a time. */
const stateAt = (url, name, timeS) =>
  withNetwork(url, name, async (network) =>
    firstValueFrom(
      messagesOn(await network(["vehicle/state"]), "vehicle/state").pipe(filter((state) => state.timeS >= timeS)),
    ),
  );

test("broker, sim and fly as three processes give the flight of one, and every photo as a picture", async () => {
  const path = folderWith();
  await planHut(path);
  const broker = startOnceover(["broker", "--port", "0"]);
  const [url] = await broker.says(/mqtt:\S+/);
  const sim = startOnceover(["sim", "mission.json", "--broker", url, "--seed", "5"], path());
  await sim.says(/waits for a pilot/);
  const flown = await onceover(
    ["fly", "mission.json", "--vehicle", "remote", "--out", ".", "--broker", url, "--images", "32", "--json"],
    path(),
  );
  expect(JSON.parse(flown.stdout).verdict).toBe("go");
  expect((await sim.ended).status).toBe(0);
  broker.child.kill("SIGINT");
  expect((await broker.ended).status).toBe(0);

  const { mission, scene } = await openMission(path("mission.json"));
  const direct = await flyInTwin(mission, scene, { seed: 5, brokerUrl: "none" });
  const { flight } = await readFlightLog(path("flight.mcap"));
  expect(flight).toMatchObject({ vehicle: "sim", seed: 5, shots: direct.shots, track: direct.track });
  const rows = readFileSync(path("images/poses.csv"), "utf8").trim().split("\n").slice(1);
  expect([rows.length, readdirSync(path("images")).length - 1]).toEqual([direct.shots.length, direct.shots.length]);
  expect(PNG.sync.read(readFileSync(path(`images/${rows[0].split(",").at(-1)}`))).width).toBe(32);
  expect(existsSync(path("unfinished-flight.mcap"))).toBe(false);
});

test("a killed flight leaves its log, up to the last second", async () => {
  const path = folderWith();
  await planHut(path);
  writeFileSync(path("unfinished-flight.mcap"), "an earlier flight");
  const { url } = await brokerForTest();
  const flying = startOnceover(["fly", "mission.json", "--broker", url, "--name", "uav", "--speed", "4"], path());
  await stateAt(url, "uav", 4);
  // The log must catch up while the flight goes on, with no help from a clean exit.
  const loggedS = async () => (await readFlightLog(path("unfinished-flight-2.mcap"))).flight.durationS;
  while ((await loggedS().catch(() => 0)) < 3) await sleep(50);
  const { timeS } = await stateAt(url, "uav", 0);
  flying.child.kill("SIGKILL");
  await flying.ended;
  const { flight, cutOff } = await readFlightLog(path("unfinished-flight-2.mcap"));
  expect({ cutOff, completed: flight.completed }).toEqual({ cutOff: true, completed: false });
  expect((timeS - flight.durationS) / 4).toBeLessThan(1);
  expect(readFileSync(path("unfinished-flight.mcap"), "utf8")).toBe("an earlier flight");
});

test("an unreachable broker is one message and status 3, before the mission is even read", async () => {
  const broker = await startBroker();
  await broker.close();
  const { status, stderr } = await onceover(["fly", "absent.json", "--broker", broker.url]);
  expect(status).toBe(3);
  expect(stderr).toMatch(/^Error: Cannot use the MQTT broker at .*\n$/);
});

test("a second pilot is refused, and leaves no trace in the first one's flight", async () => {
  const { url } = await brokerForTest();
  let refusal;
  const intrude = async () => {
    refusal = await flyRemote(porchMission(), porch(), url, "uav", {}).catch((error) => error.message);
  };
  const beforeState = ({ timeS }) => {
    if (timeS === 5) intrude();
    return timeS > 5 && !refusal && sleep(200);
  };
  const flight = await flyInTwin(porchMission(), porch(), { seed: 1, brokerUrl: url, name: "uav", beforeState });
  expect(refusal).toMatch(/another pilot has control/);
  const alone = await flyInTwin(porchMission(), porch(), { seed: 1, brokerUrl: "none" });
  expect(flight).toMatchObject({ completed: true, track: alone.track, events: alone.events });
});

test("a pilot that hears no vehicle says so", async () => {
  const { url } = await brokerForTest();
  await expect(flyRemote(porchMission(), porch(), url, "uav", { patienceS: 0.25 })).rejects.toThrow(
    /nothing was heard/,
  );
});

test("a flight can be called off", async () => {
  const stop = new AbortController();
  const logPath = folderWith()("flight.mcap");
  const beforeState = ({ timeS }) => timeS > 3 && stop.abort();
  const flying = flyInTwin(porchMission(), porch(), { seed: 1, signal: stop.signal, beforeState, logPath });
  await expect(flying).rejects.toMatchObject({ name: "AbortError" });
  expect(existsSync(logPath)).toBe(false);
});
