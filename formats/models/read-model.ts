import { createHash } from "node:crypto";
import { closeSync, openSync, readSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { quote, utf8Of } from "../../core/base/decode.ts";
import { readBytes, readFailure, sizeOfFile } from "../../core/base/disk.ts";
import { InputError } from "../../core/base/errors.ts";
import { checkLimit, LIMITS } from "../../core/base/limits.ts";
import type { ModelFile, ReadModel } from "../../core/scene/model.ts";
import type { ByteSource } from "./byte-source.ts";
import { withOffsetFile } from "./offset-files.ts";
import { refusalByContent, refusalByEnding } from "./unread-formats.ts";

interface ModelFormat {
  name: string;
  endings: string[];
  /** How a file begins, which counts for more than its name. */
  signature?: RegExp;
  load(): Promise<{ read(source: ByteSource): ModelFile | Promise<ModelFile> }>;
}

const FORMATS: ModelFormat[] = [
  { name: "STL", endings: ["stl"], load: () => import("./stl.ts") },
  { name: "OBJ", endings: ["obj"], load: () => import("./obj.ts") },
  { name: "PLY", endings: ["ply"], signature: /^ply\s/, load: () => import("./ply.ts") },
  { name: "PCD", endings: ["pcd"], signature: /^# \.PCD/, load: () => import("./pcd.ts") },
  {
    name: "glTF",
    endings: ["gltf", "glb"],
    signature: /^(glTF\p{Cc}|\s*\{.*"(accessors|bufferViews|primitives)"\s*:\s*\[)/su,
    load: () => import("./gltf.ts"),
  },
  { name: "COLLADA", endings: ["dae"], load: () => import("./collada.ts") },
  { name: "IFC", endings: ["ifc", "ifczip"], signature: /^ISO-10303-21/, load: () => import("./ifc.ts") },
  {
    name: "CityJSON",
    endings: ["cityjson", "jsonl", "json"],
    signature: /^\s*\{.*"(CityJSON(Feature)?|CityObjects)"/s,
    load: () => import("./cityjson.ts"),
  },
  { name: "LAS", endings: ["las", "laz"], signature: /^LASF/, load: () => import("./las.ts") },
  { name: "E57", endings: ["e57"], signature: /^ASTM-E57/, load: () => import("./e57.ts") },
  { name: "text", endings: ["xyz", "pts", "csv", "tsv", "txt", "asc"], load: () => import("./xyz.ts") },
];

/** Files that are often mistaken for a model, and what to do about each. */
const NOT_MODELS: [RegExp, string][] = [
  [/^version https:\/\/git-lfs/, 'it is a Git LFS pointer, not the model. Fetch the model with "git lfs pull".'],
  [/^\s*<(!doctype html|html)/i, "it is a web page, not a model. Download the raw file."],
];
/** Many formats are archives, so these come after what the ending tells. */
const ARCHIVES: [RegExp, string][] = [
  [/^PK\p{Cc}{2}/u, "it is a zip archive. Unpack it, and name the model inside."],
  [/^\p{Cc}\u008b\p{Cc}/u, "it is compressed with gzip. Unpack it first."],
];

const HEAD_BYTES = 1 << 16;

/** Reads a model of any format from bytes. The name's ending tells the format where the bytes do not. */
export async function parseModel(name: string, source: ByteSource): Promise<ReadModel> {
  try {
    const format = formatOf(name, utf8Of(source.read(0, HEAD_BYTES)).toString("latin1"));
    const file = await (await format.load()).read(source);
    const { model } = file;
    if ((model.kind === "mesh" ? model.indices : model.positions).length === 0) {
      throw new InputError("it holds no faces and no points. Check what was selected when it was exported.");
    }
    return { ...file, format: format.name };
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${name}: ${error.message}`) : error;
  }
}

function formatOf(name: string, head: string): ModelFormat {
  const faultIn = (faults: [RegExp, string][]) => faults.find(([signature]) => signature.test(head))?.[1];
  const ending = /\.ifc\.zip$/i.test(name) ? "ifczip" : extname(name).slice(1).toLowerCase();
  const signed = FORMATS.find(({ signature }) => signature?.test(head));
  if (signed) return signed;
  const named = FORMATS.find(({ endings }) => endings.includes(ending));
  const isZippedIfc = named?.name === "IFC" && head.startsWith("PK");
  const refusal =
    faultIn(NOT_MODELS) ?? refusalByContent(head) ?? refusalByEnding(ending) ?? (!isZippedIfc && faultIn(ARCHIVES));
  if (refusal) throw new InputError(refusal);
  if (named) return named;
  const known = FORMATS.flatMap(({ endings }) => endings.map((each) => `.${each}`));
  throw new InputError(`this is no kind of model that can be read. Export it as one of ${known.join(", ")}.`);
}

/** `hash` is the SHA-256 of the file and of any others that its shape came from, but not of its offset file. */
export async function readModel(path: string): Promise<ReadModel & { hash: string }> {
  const size = sizeOfFile(path);
  const descriptor = open(path);
  try {
    const hash = createHash("sha256");
    const source: ByteSource = {
      size,
      read(offset, length) {
        const bytes = Buffer.allocUnsafe(Math.max(0, Math.min(length, size - offset)));
        return bytes.length > 0 ? bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, offset)) : bytes;
      },
      sibling(reference) {
        const bytes = readBytes(localPath(path, reference), LIMITS.wholeBytes);
        hash.update(bytes);
        return bytes;
      },
    };
    checkLimit(size, LIMITS.streamedBytes, "bytes");
    const file = await parseModel(path, source);
    const chunk = Buffer.allocUnsafe(1 << 20);
    for (let offset = 0; offset < size; offset += chunk.length) {
      hash.update(chunk.subarray(0, readSync(descriptor, chunk, 0, chunk.length, offset)));
    }
    return { ...withOffsetFile(file, path, source.read(0, 1024).toString("latin1")), hash: hash.digest("hex") };
  } finally {
    closeSync(descriptor);
  }
}

function open(path: string): number {
  try {
    return openSync(path, "r");
  } catch (error) {
    throw readFailure(path, error);
  }
}

/** Only relative references are followed, which rules out web addresses and Windows network shares alike. */
function localPath(modelPath: string, reference: string): string {
  const relative = reference.replaceAll("\\", "/");
  if (/^([a-z][a-z\d+.-]*:|\/)/i.test(relative)) {
    throw new InputError(`it refers to ${quote(reference)}. Put that file beside it, and refer to it by name.`);
  }
  return resolve(dirname(modelPath), relative);
}
