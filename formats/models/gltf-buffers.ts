import { MeshoptDecoder } from "three/examples/jsm/libs/meshopt_decoder.module.js";
import { checkLimit, checkPromise, damaged, LIMITS } from "../../core/base/limits.ts";
import { NUMBER_TYPES, type NumberType, viewOf } from "../binary.ts";
import { memoised } from "../helpers.ts";
import type { ByteSource } from "./byte-source.ts";
import { entryOf, type GltfDocument } from "./gltf-document.ts";

/** With the value that a normalised component calls 1. */
const COMPONENTS = new Map<number, [NumberType, number]>([
  [5120, [NUMBER_TYPES.int8, 127]],
  [5121, [NUMBER_TYPES.uint8, 255]],
  [5122, [NUMBER_TYPES.int16, 32767]],
  [5123, [NUMBER_TYPES.uint16, 65535]],
  [5125, [NUMBER_TYPES.uint32, 1]],
  [5126, [NUMBER_TYPES.float32, 1]],
]);
/** Meshopt spends at least two bits on every sixteen bytes, or a little less in its later version. */
const BEST_MESHOPT_RATIO = 1024;

interface AccessorRange {
  bufferView: number;
  byteOffset: number;
  componentType: number;
  count: number;
}

export const decodersReady: Promise<void> = MeshoptDecoder.ready;

/** Reads buffers only as geometry asks for them, so that a missing texture does not matter. */
export class GltfBuffers {
  readonly view = memoised((index: number) => this.unpack(index));
  private readonly document: GltfDocument;
  private readonly source: ByteSource;
  private readonly buffer: (index: number) => Buffer;
  private numbersRead = 0;

  constructor(document: GltfDocument, source: ByteSource, binary: Buffer | undefined) {
    this.document = document;
    this.source = source;
    const embedded = document.buffers[0]?.uri === undefined ? binary : undefined;
    this.buffer = memoised(
      (index) => (index === 0 && embedded) || this.load(entryOf(document.buffers, index, "buffer").uri),
    );
  }

  /** An accessor's values, `width` to an element. */
  numbers(index: number, width: 1 | 3 | 4): Float64Array {
    const accessor = entryOf(this.document.accessors, index, "accessor");
    const { bufferView, componentType, count, sparse } = accessor;
    if (accessor.type !== (width === 1 ? "SCALAR" : `VEC${width}`))
      throw damaged(`accessor ${index} is of the wrong type`);
    if (bufferView === undefined) checkPromise(count, "values", 0.01, this.source.size);
    const values =
      bufferView === undefined ? this.allocate(count * width) : this.read({ ...accessor, bufferView }, width);
    if (sparse) {
      const indices = this.read({ ...sparse.indices, count: sparse.count }, 1);
      const changed = this.read({ ...sparse.values, componentType, count: sparse.count }, width);
      changed.forEach((value, at) => {
        values[indices[Math.floor(at / width)]! * width + (at % width)] = value;
      });
    }
    return this.normalised(index, values);
  }

  normalised(accessor: number, values: Float64Array): Float64Array {
    const { normalized, componentType } = entryOf(this.document.accessors, accessor, "accessor");
    const one = COMPONENTS.get(componentType)?.[1] ?? 1;
    return normalized && one > 1 ? values.map((value) => Math.max(-1, value / one)) : values;
  }

  /** Many accessors may share the same few bytes, so the total is bounded as well as each. */
  private allocate(length: number): Float64Array {
    this.numbersRead += length;
    checkLimit(this.numbersRead, 12 * LIMITS.triangles, "coordinates and corners or more");
    return new Float64Array(length);
  }

  private read({ bufferView, byteOffset, componentType, count }: AccessorRange, width: number): Float64Array {
    const type = COMPONENTS.get(componentType)?.[0];
    if (!type) throw damaged(`${componentType} is no type of component`);
    const bytes = this.view(bufferView);
    const stride = Math.max(this.document.bufferViews[bufferView]!.byteStride ?? 0, width * type.size);
    checkPromise(count, "values", stride, bytes.length - byteOffset + stride - width * type.size);
    const values = this.allocate(count * width);
    const view = viewOf(bytes);
    for (let element = 0; element < count; element++) {
      for (let part = 0; part < width; part++) {
        values[element * width + part] = type.read(view, byteOffset + element * stride + part * type.size, true);
      }
    }
    return values;
  }

  private unpack(index: number): Uint8Array {
    const view = entryOf(this.document.bufferViews, index, "buffer view");
    const packed = view.extensions?.EXT_meshopt_compression ?? view.extensions?.KHR_meshopt_compression;
    const { buffer, byteOffset, byteLength } = packed ?? view;
    const whole = this.buffer(buffer);
    checkPromise(byteOffset + byteLength, "bytes in a buffer", 1, whole.length);
    const bytes = whole.subarray(byteOffset, byteOffset + byteLength);
    if (!packed) return bytes;
    const length = packed.count * packed.byteStride;
    checkPromise(length, "bytes of compressed values", 1, Math.min(LIMITS.wholeBytes, BEST_MESHOPT_RATIO * byteLength));
    const plain = new Uint8Array(length);
    try {
      MeshoptDecoder.decodeGltfBuffer(plain, packed.count, packed.byteStride, bytes, packed.mode, packed.filter);
    } catch {
      throw damaged("its meshopt data does not unpack");
    }
    return plain;
  }

  private load(uri: string | undefined): Buffer {
    if (uri === undefined) throw damaged("one of its buffers has no data");
    if (uri.startsWith("data:")) return Buffer.from(uri.slice(uri.indexOf(",") + 1), "base64");
    return this.source.sibling(unescapeUri(uri));
  }
}

/** Not every exporter escapes a percent sign. */
function unescapeUri(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}
