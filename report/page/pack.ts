import { deflateSync } from "node:zlib";
import type { PackedArray } from "../viewer/data.ts";

/** A value with typed arrays in it, deflated: the JSON's length in four bytes, the JSON, then the arrays' bytes. */
export function pack(value: unknown): Buffer {
  const arrays: Buffer[] = [];
  let endByte = 0;
  const json = Buffer.from(
    JSON.stringify(value, (_, item) => {
      if (!ArrayBuffer.isView(item)) return item;
      arrays.push(Buffer.from(item.buffer, item.byteOffset, item.byteLength));
      endByte += item.byteLength;
      return { arrayType: item.constructor.name, startByte: endByte - item.byteLength, endByte } as PackedArray;
    }),
  );
  const length = Buffer.alloc(4);
  length.writeUInt32LE(json.length);
  return deflateSync(Buffer.concat([length, json, ...arrays]), { level: 2 });
}
