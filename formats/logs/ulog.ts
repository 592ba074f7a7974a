// PX4's ULog container: definitions of topics, then their samples.
import { InputError } from "../../core/base/errors.ts";
import { damaged } from "../../core/base/limits.ts";

export const ULOG_MAGIC = Buffer.from("ULog\x01\x12\x35", "latin1");

const SYNC_MAGIC = Buffer.from([0x2f, 0x73, 0x13, 0x20, 0x25, 0x0c, 0xbb, 0x12]);
const [FILE_HEADER_BYTES, HEADER_BYTES] = [16, 3];
const MOST_NESTING = 16;
const KNOWN_TYPES = "BFIMPQARDLCSO";

type Read = (bytes: Buffer, at: number) => number;

const TYPES = new Map<string, [bytes: number, read: Read]>([
  ["char", [1, (bytes, at) => bytes.readUInt8(at)]],
  ["bool", [1, (bytes, at) => bytes.readUInt8(at)]],
  ["float", [4, (bytes, at) => bytes.readFloatLE(at)]],
  ["double", [8, (bytes, at) => bytes.readDoubleLE(at)]],
  ["int64_t", [8, (bytes, at) => Number(bytes.readBigInt64LE(at))]],
  ["uint64_t", [8, (bytes, at) => Number(bytes.readBigUInt64LE(at))]],
  ...[1, 2, 4].flatMap((size): [string, [number, Read]][] => [
    [`int${8 * size}_t`, [size, (bytes, at) => bytes.readIntLE(at, size)]],
    [`uint${8 * size}_t`, [size, (bytes, at) => bytes.readUIntLE(at, size)]],
  ]),
]);

interface TopicLayout {
  bytes: number;
  fields: Map<string, { at: number; type: string }>;
}

/** A field of one sample, or an entry of an array field. NaN where the topic has no such field. */
export type FieldReader = (field: string, index?: number) => number;

interface UlogVisitor {
  /** `instance` tells apart several sensors of one kind. */
  sample(topic: string, instance: number, sample: FieldReader): void;
  parameter?(name: string): void;
}

class Formats {
  private readonly texts = new Map<string, string>();
  private readonly layouts = new Map<string, TopicLayout>();

  define(text: string): void {
    const colon = text.indexOf(":");
    this.texts.set(text.slice(0, colon), text.slice(colon + 1));
  }

  layoutOf(name: string, depth = 0): TopicLayout {
    const known = this.layouts.get(name);
    if (known) return known;
    const text = this.texts.get(name);
    if (text === undefined || depth > MOST_NESTING) throw damaged("one of its topics has no proper definition");
    const layout: TopicLayout = { bytes: 0, fields: new Map() };
    for (const definition of text.split(";").filter((each) => each !== "")) {
      const [, type = "", count = "1", field = ""] = /^(\w+)(?:\[(\d+)\])? (\w+)$/.exec(definition) ?? [];
      layout.fields.set(field, { at: layout.bytes, type });
      layout.bytes += Number(count) * (TYPES.get(type)?.[0] ?? this.layoutOf(type, depth + 1).bytes);
    }
    this.layouts.set(name, layout);
    return layout;
  }
}

function sampleOf(data: Buffer, layout: () => TopicLayout): FieldReader {
  return (name, index = 0) => {
    const field = layout().fields.get(name);
    const [size, read] = TYPES.get(field?.type ?? "") ?? [];
    if (!field || !size || field.at + (index + 1) * size > data.length) return Number.NaN;
    return read!(data, field.at + index * size);
  };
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
export function forEachUlogSample(bytes: Buffer, visitor: UlogVisitor): boolean {
  const formats = new Formats();
  const topics = new Map<number, { name: string; instance: number }>();
  const visit = (type: string, body: Buffer): void => {
    if (body.length < 3) return;
    if (type === "F") formats.define(body.toString("latin1"));
    if (type === "P") visitor.parameter?.(body.toString("latin1", 1, 1 + body[0]!).split(" ")[1] ?? "");
    if (type === "A") topics.set(body.readUInt16LE(1), { name: body.toString("latin1", 3), instance: body[0]! });
    const topic = type === "D" && topics.get(body.readUInt16LE(0));
    if (topic)
      visitor.sample(
        topic.name,
        topic.instance,
        sampleOf(body.subarray(2), () => formats.layoutOf(topic.name)),
      );
  };
  const starts = [FILE_HEADER_BYTES, ...appendedOffsets(bytes)];
  return starts.map((start, index) => forEachMessage(bytes.subarray(start, starts[index + 1]), visit)).every(Boolean);
}
