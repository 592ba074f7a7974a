import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import zstd from "@foxglove/wasm-zstd";
import { McapIndexedReader } from "@mcap/core";
import { Quaternion, Vector3 } from "three";
import { afterAll, beforeAll, expect, test } from "vitest";
import { flyInTwin } from "../../../app/fly.ts";
import { axesOf, distance } from "../../../core/math/frames.ts";
import { FlightBuilder } from "../../../report/recorder/flight-builder.ts";
import { readFlightLog } from "../../../report/recorder/read-log.ts";
import { missionOf, porch, porchSortie, scenarioOf, underPorch } from "../../missions.js";

const folder = mkdtempSync(join(tmpdir(), "onceover-"));
const logPath = join(folder, "flight.mcap");
const scenario = scenarioOf({
  inspection: { capture: "moving" },
  wind: { speedMps: 5 },
  positioning: underPorch("gnss"),
});
const mission = missionOf(scenario, [porchSortie()]);
let flight;

beforeAll(async () => {
  flight = await flyInTwin(mission, porch(), { seed: 3, logPath });
});
afterAll(() => rmSync(folder, { recursive: true }));

/** Read through the file's index, as Foxglove does. */
async function indexedMessages() {
  const file = await open(logPath);
  const bytes = await file.readFile().finally(() => file.close());
  const reader = await McapIndexedReader.Initialize({
    readable: {
      size: async () => BigInt(bytes.length),
      read: async (at, length) => bytes.subarray(Number(at), Number(at + length)),
    },
    decompressHandlers: { zstd: (chunk, size) => zstd.decompress(chunk, Number(size)) },
  });
  const messages = [];
  for await (const { channelId, data } of reader.readMessages()) {
    const { topic, schemaId } = reader.channelsById.get(channelId);
    messages.push({ topic, schema: reader.schemasById.get(schemaId).name, message: JSON.parse(Buffer.from(data)) });
  }
  return messages;
}

test("the log gives back the flight and its mission", async () => {
  expect(await readFlightLog(logPath)).toEqual({ mission, flight, cutOff: false });
});

test("a log that is cut off gives the flight so far, and never a completed one", async () => {
  const bytes = readFileSync(logPath);
  writeFileSync(join(folder, "cut.mcap"), bytes.subarray(0, Math.floor(0.7 * bytes.length)));
  const cut = await readFlightLog(join(folder, "cut.mcap"));
  expect(cut).toMatchObject({ cutOff: true, flight: { completed: false } });
  expect(cut.flight.track.length).toBeGreaterThan(100);
  expect(cut.flight.track.slice(0, -1)).toEqual(flight.track.slice(0, cut.flight.track.length - 1));
});

test("a file that is no log is refused", async () => {
  writeFileSync(join(folder, "text.mcap"), "not a flight log at all");
  await expect(readFlightLog(join(folder, "text.mcap"))).rejects.toThrow(/holds no mission/);
});

test("Foxglove's schemas carry the body and each photo's pose", async () => {
  const messages = await indexedMessages();
  const of = (name) => messages.filter(({ schema }) => schema === name).map(({ message }) => message);
  const [x, y, z] = flight.track.at(-1).positionM;
  expect(of("foxglove.FrameTransform").at(-1)).toMatchObject({ parent_frame_id: "scene", translation: { x, y, z } });
  expect(of("foxglove.PoseInFrame")).toHaveLength(flight.shots.length);
  of("foxglove.PoseInFrame").forEach(({ pose: { orientation } }, index) => {
    const { forward, left } = axesOf(flight.shots[index]);
    const turned = (...axis) => new Vector3(...axis).applyQuaternion(new Quaternion().copy(orientation)).toArray();
    expect(distance(turned(1, 0, 0), forward) + distance(turned(0, 1, 0), left)).toBeLessThan(1e-3);
  });
});

test("without the twin's truth, as on a real aircraft, the flight is what the vehicle believed", async () => {
  const builder = new FlightBuilder();
  for (const { topic, message } of await indexedMessages()) {
    if (/^\/(vehicle|pilot)\//.test(topic)) builder.add({ topic: topic.slice(1), message });
  }
  const believed = builder.flight(1);
  expect(believed).toMatchObject({ completed: true, durationS: flight.durationS });
  const errorM = distance(believed.shots[0].positionM, flight.shots[0].positionM);
  expect(errorM).toBeGreaterThan(0.05);
  expect(errorM).toBeLessThan(2);
});
