import { createReadStream } from "node:fs";
import zstd from "@foxglove/wasm-zstd";
import { McapStreamReader, type TypedMcapRecord } from "@mcap/core";
import { sizeOfFile } from "../../core/base/disk.ts";
import { InputError } from "../../core/base/errors.ts";
import { parseMission } from "../../core/files/mission-file.ts";
import { decode } from "../../core/protocol/bus/wire.ts";
import type { Flight } from "../../core/schema/flight.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { FlightBuilder } from "./flight-builder.ts";
import { FLIGHT_METADATA, MISSION_ATTACHMENT } from "./log-writer.ts";

export interface FlightLog {
  /** The models' paths in it are absolute. */
  mission: Mission;
  flight: Flight;
  /** The file has no proper end, as after a kill. The flight holds all that could be read. */
  cutOff: boolean;
}

/** Calls `visit` with each record, up to the first that is damaged. Returns whether the file ended properly. */
async function readRecords(path: string, visit: (record: TypedMcapRecord) => void): Promise<boolean> {
  await zstd.isLoaded;
  const reader = new McapStreamReader({
    decompressHandlers: { zstd: (bytes, size) => zstd.decompress(bytes, Number(size)) },
  });
  for await (const bytes of createReadStream(path, { highWaterMark: 1 << 20 })) {
    try {
      reader.append(bytes);
      for (let record = reader.nextRecord(); record; record = reader.nextRecord()) visit(record);
    } catch {
      return false;
    }
  }
  return reader.done();
}

export async function readFlightLog(path: string): Promise<FlightLog> {
  sizeOfFile(path);
  const builder = new FlightBuilder();
  const topics = new Map<number, string>();
  let missionJson: string | undefined;
  let wallS = 0;
  const whole = await readRecords(path, (record) => {
    if (record.type === "Channel") topics.set(record.id, record.topic.slice(1));
    if (record.type === "Metadata" && record.name === FLIGHT_METADATA) wallS = Number(record.metadata.get("wallS"));
    if (record.type === "Attachment" && record.name === MISSION_ATTACHMENT) {
      missionJson = new TextDecoder().decode(record.data);
    }
    const envelope = record.type === "Message" && decode(topics.get(record.channelId) ?? "", record.data);
    if (envelope) builder.add(envelope);
  });
  if (missionJson === undefined) {
    throw new InputError(`${path} holds no mission. Give the flight.mcap that "onceover run" or "onceover fly" wrote.`);
  }
  return { mission: parseMission(path, missionJson), flight: builder.flight(wallS), cutOff: !whole };
}
