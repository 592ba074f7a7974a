// PX4's ULog container: definitions of topics, then their samples.
// @foxglove/ulog 2.3.2 gives the same values on three real logs, whole or cut off, in 4 to 13 times as long. It does
// not resume at a sync mark: 512 zeroed bytes lost it all of one log, and 512 missing bytes 45 % of another, where
// this reader lost 2 % and 7 %. It also refuses a nested type that has no timestamp.
import { InputError } from "../../core/base/errors.ts";
import { damaged } from "../../core/base/limits.ts";
import { NUMBER_TYPES, type NumberType, viewOf } from "../binary.ts";
import { memoised } from "../helpers.ts";

export const ULOG_MAGIC = Buffer.from("ULog\x01\x12\x35", "latin1");

const SYNC_MAGIC = Buffer.from([0x2f, 0x73, 0x13, 0x20, 0x25, 0x0c, 0xbb, 0x12]);
const [FILE_HEADER_BYTES, HEADER_BYTES, TOPIC_ID_BYTES] = [16, 3, 2];
const MOST_NESTING = 16;
const KNOWN_TYPES = "BFIMPQARDLCSO";

const TYPES = new Map<string, NumberType>([
  ...Object.entries(NUMBER_TYPES).map(([name, type]) => [`${name}_t`, type] as const),
  ["char", NUMBER_TYPES.uint8],
  ["bool", NUMBER_TYPES.uint8],
  ["float", NUMBER_TYPES.float32],
  ["double", NUMBER_TYPES.float64],
]);

interface TopicLayout {
  bytes: number;
  fields: Map<string, { at: number; type: NumberType | undefined }>;
}

/** A field of one sample, or an entry of an array field. NaN where the topic has no such field. */
export type FieldReader = (field: string, index?: number) => number;

/** `instance` tells apart several sensors of one kind. */
type SampleVisitor = (topic: string, instance: number, sample: FieldReader) => void;

/** Looks a topic up in `definitions` when it is first asked for, so a bad definition that is never used does no harm. */
function layoutsOf(definitions: ReadonlyMap<string, string>): (topic: string) => TopicLayout {
  let depth = 0;
  const layoutOf = memoised((name: string): TopicLayout => {
    const text = definitions.get(name);
    if (text === undefined || depth++ > MOST_NESTING) throw damaged("one of its topics has no proper definition");
    const layout: TopicLayout = { bytes: 0, fields: new Map() };
    for (const definition of text.split(";").filter((each) => each !== "")) {
      const [, type = "", count = "1", field = ""] = /^(\w+)(?:\[(\d+)\])? (\w+)$/.exec(definition) ?? [];
      layout.fields.set(field, { at: layout.bytes, type: TYPES.get(type) });
      layout.bytes += Number(count) * (TYPES.get(type)?.size ?? layoutOf(type).bytes);
    }
    depth--;
    return layout;
  });
  return layoutOf;
}

/** Where data was appended after a crash, the part before it may end in mid-message. */
function appendedOffsets(bytes: Buffer): number[] {
  const flagsAt = FILE_HEADER_BYTES + HEADER_BYTES;
  if (bytes.length < flagsAt + 40 || bytes.toString("latin1", flagsAt - 1, flagsAt) !== "B") return [];
  if (bytes.readBigUInt64LE(flagsAt + 8) > 1n) {
    throw new InputError("it uses a ULog feature that this release does not know. Score the flight's .tlog instead.");
  }
  const offsets = [16, 24, 32].map((at) => Number(bytes.readBigUInt64LE(flagsAt + at)));
  return offsets.filter((offset, index) => offset > (offsets[index - 1] ?? flagsAt) && offset < bytes.length);
}

/** After damage, reading goes on from the next sync mark. Returns whether all of the part could be read. */
function forEachMessage(part: Buffer, visit: (type: string, body: Buffer) => void): boolean {
  let whole = true;
  for (let at = 0; at < part.length; ) {
    if (at + HEADER_BYTES > part.length) return false;
    const [end, type] = [at + HEADER_BYTES + part.readUInt16LE(at), String.fromCharCode(part[at + 2]!)];
    if (end <= part.length && KNOWN_TYPES.includes(type)) {
      visit(type, part.subarray(at + HEADER_BYTES, end));
      at = end;
      continue;
    }
    whole = false;
    const syncAt = part.indexOf(SYNC_MAGIC, at);
    at = syncAt < 0 ? part.length : syncAt + SYNC_MAGIC.length;
  }
  return whole;
}

/** Returns whether the whole file could be read. */
export function forEachUlogSample(bytes: Buffer, visitSample: SampleVisitor): boolean {
  const definitions = new Map<string, string>();
  const layoutOf = layoutsOf(definitions);
  const topics = new Map<number, { name: string; instance: number }>();
  const visit = (type: string, body: Buffer): void => {
    if (body.length < 3) return;
    if (type === "F") {
      const colon = body.indexOf(":");
      definitions.set(body.toString("latin1", 0, colon), body.toString("latin1", colon + 1));
    }
    if (type === "A") topics.set(body.readUInt16LE(1), { name: body.toString("latin1", 3), instance: body[0]! });
    const topic = type === "D" && topics.get(body.readUInt16LE(0));
    if (!topic) return;
    visitSample(topic.name, topic.instance, (name, index = 0) => {
      const field = layoutOf(topic.name).fields.get(name);
      if (!field?.type) return Number.NaN;
      const at = TOPIC_ID_BYTES + field.at + index * field.type.size;
      return at + field.type.size > body.length ? Number.NaN : field.type.read(viewOf(body), at, true);
    });
  };
  const starts = [FILE_HEADER_BYTES, ...appendedOffsets(bytes)];
  return starts.map((start, index) => forEachMessage(bytes.subarray(start, starts[index + 1]), visit)).every(Boolean);
}
