import zstd from "@foxglove/wasm-zstd";
import { McapWriter } from "@mcap/core";
import { z } from "zod";
import { missionText } from "../../core/files/mission-file.ts";
import type { Delivery } from "../../core/protocol/bus/bus.ts";
import { encode } from "../../core/protocol/bus/wire.ts";
import { BUS_VERSION, MESSAGES } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { bodyTransform, FRAME_TRANSFORM, POSE_IN_FRAME, poseInScene } from "./foxglove.ts";
import { LogSink } from "./log-sink.ts";

export const MISSION_ATTACHMENT = "mission.json";
export const FLIGHT_METADATA = "flight";

/** A kill loses the open chunk. A second of flight fills about 11 kB, and the twin flies many seconds in one. */
const CHUNK_BYTES = { realTime: 8_000, fast: 128_000 };

interface Entry {
  topic: string;
  type: { name: string; schema: z.ZodType };
  timeMs: number;
  data: Uint8Array;
}

/** Writes flight.mcap: the mission, every message of the bus as it came, and poses for Foxglove. */
export class LogWriter {
  private readonly channels = new Map<string, number>();
  private queue: Entry[] = [];
  private writing?: Promise<void>;
  private timeMs = 0;
  private hasTruth = false;

  /** `fast` says that the flight runs many times faster than the wall clock. */
  static async open(
    path: string,
    mission: Mission,
    fast: boolean,
    warn?: (message: string) => void,
  ): Promise<LogWriter> {
    await zstd.isLoaded;
    const sink = new LogSink(path, warn);
    const writer = new McapWriter({
      writable: sink,
      chunkSize: fast ? CHUNK_BYTES.fast : CHUNK_BYTES.realTime,
      compressChunk: (chunk) => ({ compression: "zstd", compressedData: zstd.compress(chunk, 1) }),
    });
    await writer.start({ profile: "", library: "onceover" });
    const data = Buffer.from(missionText(path, mission));
    await writer.addAttachment({
      name: MISSION_ATTACHMENT,
      mediaType: "application/json",
      logTime: 0n,
      createTime: 0n,
      data,
    });
    return new LogWriter(writer, sink);
  }

  private constructor(
    private readonly writer: McapWriter,
    private readonly sink: LogSink,
  ) {}

  add(delivery: Delivery): void {
    const { topic, message, payload } = delivery;
    this.hasTruth ||= topic === "twin/truth";
    const isPose = topic === "twin/truth" || (topic === "vehicle/state" && !this.hasTruth);
    // The log's time is the vehicle's clock, which never runs back.
    if (isPose) this.timeMs = Math.max(this.timeMs, Math.round(1000 * message.timeS));
    const { timeMs, queue } = this;
    const type = { name: `onceover.v${BUS_VERSION}.${topic.replace("/", ".")}`, schema: MESSAGES[topic] };
    queue.push({ topic: `/${topic}`, type, timeMs, data: payload ?? encode(message) });
    if (isPose)
      queue.push({ topic: "/tf", type: FRAME_TRANSFORM, timeMs, data: encode(bodyTransform(message, timeMs)) });
    if (topic === (this.hasTruth ? "twin/photo" : "vehicle/photo")) {
      queue.push({ topic: "/photo_pose", type: POSE_IN_FRAME, timeMs, data: encode(poseInScene(message, timeMs)) });
    }
    this.writing ??= this.drain();
  }

  async close(wallS: number): Promise<void> {
    await this.writing;
    await this.writer.addMetadata({ name: FLIGHT_METADATA, metadata: new Map([["wallS", String(wallS)]]) });
    await this.writer.end();
    this.sink.close();
  }

  /** The writer takes one record at a time. */
  private async drain(): Promise<void> {
    for (const { topic, type, timeMs, data } of this.queue) {
      const channelId = this.channels.get(topic) ?? (await this.register(topic, type));
      const logTime = BigInt(timeMs) * 1_000_000n;
      await this.writer.addMessage({ channelId, sequence: 0, logTime, publishTime: logTime, data });
    }
    this.queue = [];
    this.writing = undefined;
  }

  private async register(topic: string, { name, schema }: Entry["type"]): Promise<number> {
    const data = encode(jsonSchemaOf(schema));
    const schemaId = await this.writer.registerSchema({ name, encoding: "jsonschema", data });
    const channelId = await this.writer.registerChannel({
      topic,
      schemaId,
      messageEncoding: "json",
      metadata: new Map(),
    });
    this.channels.set(topic, channelId);
    return channelId;
  }
}

/** Foxglove reads neither tuples nor unions, so these are given as plain arrays and as their first type. */
function jsonSchemaOf(schema: z.ZodType): unknown {
  return z.toJSONSchema(schema, {
    override({ jsonSchema }) {
      const { prefixItems, anyOf, type } = jsonSchema;
      if (prefixItems) Object.assign(jsonSchema, { items: prefixItems[0], prefixItems: undefined });
      if (anyOf) Object.assign(jsonSchema, anyOf[0], { anyOf: undefined });
      if (Array.isArray(type)) jsonSchema.type = type[0];
    },
  });
}
