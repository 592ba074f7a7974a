import { closeSync, openSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import zstd from "@foxglove/wasm-zstd";
import { McapWriter } from "@mcap/core";
import { z } from "zod";
import { makeFolder, writeFailure } from "../../core/base/disk.ts";
import { missionText } from "../../core/files/mission-file.ts";
import type { Delivery } from "../../core/protocol/bus/bus.ts";
import { encode } from "../../core/protocol/bus/wire.ts";
import { BUS_VERSION, MESSAGES } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { bodyTransform, FRAME_TRANSFORM, POSE_IN_FRAME, poseInScene } from "./foxglove.ts";

export const MISSION_ATTACHMENT = "mission.json";
export const FLIGHT_METADATA = "flight";

/** A kill loses the open chunk. A second of flight fills about 11 kB, and the twin flies many seconds in one. */
const CHUNK_BYTES = { realTime: 8_000, fast: 128_000 };
const FLUSH_MS = 100;

/** Gathers the writer's many small records, and hands them to the system ten times a second. */
class Sink {
  failure?: Error;
  private readonly file: number;
  private readonly timer = setInterval(() => this.flush(), FLUSH_MS).unref();
  private waiting: Uint8Array[] = [];
  private length = 0;

  constructor(private readonly path: string) {
    try {
      makeFolder(dirname(path));
      this.file = openSync(path, "w");
    } catch (error) {
      clearInterval(this.timer);
      throw writeFailure(path, error);
    }
  }

  position(): bigint {
    return BigInt(this.length);
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.waiting.push(Buffer.from(bytes));
    this.length += bytes.length;
  }

  close(): void {
    clearInterval(this.timer);
    this.flush();
    closeSync(this.file);
  }

  /** A full disk must not end a flight, so the failure is kept until the log is closed. */
  private flush(): void {
    try {
      if (!this.failure && this.waiting.length > 0) writeFileSync(this.file, Buffer.concat(this.waiting));
    } catch (error) {
      this.failure = writeFailure(this.path, error);
    }
    this.waiting = [];
  }
}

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
  static async open(path: string, mission: Mission, fast: boolean): Promise<LogWriter> {
    await zstd.isLoaded;
    const sink = new Sink(path);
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
    private readonly sink: Sink,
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
    if (this.sink.failure) throw this.sink.failure;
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
