// The parts of a glTF document that hold geometry. Materials and images are never looked at.

import { z } from "zod";
import { decodeText, encodingWarnings } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { checkLimit, checkPromise, cutOff, damaged, LIMITS } from "../../core/base/limits.ts";
import { type ByteSource, readWhole } from "./byte-source.ts";

const index = z.int().min(0);
const offset = index.default(0);
const numbers = (length: number) => z.array(z.number()).length(length).optional();
const listOf = <Item extends z.ZodType>(item: Item) => z.array(item).default([]);
const attributes = z.record(z.string(), index);
const name = z.string().nullish();

const meshopt = z
  .object({
    buffer: index,
    byteOffset: offset,
    byteLength: index,
    byteStride: index,
    count: index,
    mode: z.string(),
    filter: z.string().optional(),
  })
  .optional();

const primitive = z.object({
  attributes,
  indices: index.optional(),
  mode: index.default(4),
  extensions: z
    .object({ KHR_draco_mesh_compression: z.object({ bufferView: index, attributes }).optional() })
    .optional(),
});

const node = z.object({
  name,
  mesh: index.optional(),
  skin: index.optional(),
  children: listOf(index),
  matrix: numbers(16),
  translation: numbers(3),
  rotation: numbers(4),
  scale: numbers(3),
  extensions: z.object({ EXT_mesh_gpu_instancing: z.object({ attributes }).optional() }).optional(),
});

const accessor = z.object({
  bufferView: index.optional(),
  byteOffset: offset,
  componentType: index,
  normalized: z.boolean().default(false),
  count: index,
  type: z.string(),
  sparse: z
    .object({
      count: index,
      indices: z.object({ bufferView: index, byteOffset: offset, componentType: index }),
      values: z.object({ bufferView: index, byteOffset: offset }),
    })
    .optional(),
});

const bufferView = z.object({
  buffer: index,
  byteOffset: offset,
  byteLength: index,
  byteStride: index.optional(),
  extensions: z.object({ EXT_meshopt_compression: meshopt, KHR_meshopt_compression: meshopt }).optional(),
});

const documentSchema = z.object({
  extensionsRequired: listOf(z.string()),
  extensions: z
    .object({ CESIUM_RTC: z.object({ center: z.tuple([z.number(), z.number(), z.number()]) }).optional() })
    .optional(),
  scene: offset,
  scenes: listOf(z.object({ nodes: listOf(index) })),
  nodes: listOf(node),
  meshes: listOf(z.object({ name, primitives: listOf(primitive) })),
  accessors: listOf(accessor),
  bufferViews: listOf(bufferView),
  buffers: listOf(z.object({ uri: z.string().optional() })),
});

export type GltfDocument = z.infer<typeof documentSchema>;
export type GltfNode = z.infer<typeof node>;
export type GltfPrimitive = z.infer<typeof primitive>;

const BINARY_CHUNK = 0x004e4942;
const UNDERSTOOD = /texture|material|light|technique|draco_mesh|meshopt|quantization|gpu_instancing|CESIUM_RTC/;

export function entryOf<Item>(list: Item[], at: number, kind: string): Item {
  const item = list[at];
  if (item === undefined) throw damaged(`it refers to ${kind} ${at}, which it does not hold`);
  return item;
}

/** `binary` is the buffer inside a GLB file. */
export function readDocument(source: ByteSource): { document: GltfDocument; binary?: Buffer; warnings?: string[] } {
  const bytes = readWhole(source);
  if (bytes.toString("latin1", 0, 4) !== "glTF")
    return { document: parseDocument(bytes), warnings: encodingWarnings(bytes) };
  if (bytes.length < 20) throw cutOff("it is shorter than a GLB header");
  if (bytes.readUInt32LE(4) !== 2) throw new InputError("it is not glTF 2. Export it as glTF 2.0.");
  checkPromise(bytes.readUInt32LE(8), "bytes", 1, bytes.length);
  const jsonEnd = 20 + bytes.readUInt32LE(12);
  const hasBinary = jsonEnd + 8 <= bytes.length && bytes.readUInt32LE(jsonEnd + 4) === BINARY_CHUNK;
  return {
    document: parseDocument(bytes.subarray(20, jsonEnd)),
    binary: hasBinary ? bytes.subarray(jsonEnd + 8) : undefined,
  };
}

function parseDocument(bytes: Buffer): GltfDocument {
  checkLimit(bytes.length, LIMITS.documentBytes, "bytes of JSON");
  const text = decodeText(bytes).replace(/\0{1,3}$/, "");
  let json: { asset?: { version?: unknown } } | null;
  try {
    json = JSON.parse(text);
  } catch {
    throw text.trimEnd().endsWith("}") ? damaged("its JSON is not valid") : cutOff("its JSON does not end");
  }
  if (!String(json?.asset?.version).startsWith("2")) throw new InputError("it is not glTF 2. Export it as glTF 2.0.");
  const result = documentSchema.safeParse(json);
  if (!result.success) throw damaged(`its ${result.error.issues[0]!.path.join(".").slice(0, 80)} is not valid`);
  const unknown = result.data.extensionsRequired.find((extension) => !UNDERSTOOD.test(extension));
  if (unknown) throw new InputError(`it needs the extension ${unknown.slice(0, 60)}. Export it without that.`);
  return result.data;
}
