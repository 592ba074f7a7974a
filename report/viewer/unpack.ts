import { ARRAY_TYPES, type PackedArray, type PageData } from "./data.ts";
import { byId } from "./dom.ts";

/** The inverse of `pack`. */
export async function unpack<Value>(packed: Uint8Array): Promise<Value> {
  const inflating = new Blob([packed.slice()]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = await new Response(inflating).arrayBuffer();
  const arraysAt = 4 + new DataView(bytes).getUint32(0, true);
  return JSON.parse(new TextDecoder().decode(bytes.slice(4, arraysAt)), (_, item) => {
    if (!item?.arrayType) return item;
    const { arrayType, startByte, endByte } = item as PackedArray;
    return new ARRAY_TYPES[arrayType](bytes.slice(arraysAt + startByte, arraysAt + endByte));
  });
}

export function readPageData(): Promise<PageData> {
  const text = atob(byId("data").textContent!);
  const packed = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) packed[at] = text.charCodeAt(at);
  return unpack(packed);
}
