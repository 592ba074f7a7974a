import draco3d, { type DecoderModule } from "draco3d";
import { checkLimit, damaged, LIMITS } from "../../core/base/limits.ts";

export type DracoDecoder = (bytes: Uint8Array, positionId: number) => { positions: Float64Array; indices: Uint32Array };

export async function startDraco(): Promise<DracoDecoder> {
  const draco = await draco3d.createDecoderModule({ print() {}, printErr() {} });
  return (bytes, positionId) => decode(draco, bytes, positionId);
}

function decode(draco: DecoderModule, bytes: Uint8Array, positionId: number): ReturnType<DracoDecoder> {
  const [decoder, buffer, mesh] = [new draco.Decoder(), new draco.DecoderBuffer(), new draco.Mesh()];
  const copyOut = (words: number, fill: (byteLength: number, at: number) => void): ArrayBuffer => {
    const at = draco._malloc(4 * words);
    fill(4 * words, at);
    const copy = new Uint8Array(draco.HEAPU8.buffer, at, 4 * words).slice().buffer;
    draco._free(at);
    return copy;
  };
  try {
    buffer.Init(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length);
    if (!decoder.DecodeBufferToMesh(buffer, mesh).ok()) throw new Error("Draco refused the data");
    checkLimit(mesh.num_faces(), LIMITS.triangles, "triangles");
    const attribute = decoder.GetAttributeByUniqueId(mesh, positionId);
    if (attribute.num_components() !== 3) throw new Error("The positions are missing");
    const indices = copyOut(3 * mesh.num_faces(), (length, at) => decoder.GetTrianglesUInt32Array(mesh, length, at));
    const positions = copyOut(3 * mesh.num_points(), (length, at) =>
      decoder.GetAttributeDataArrayForAllPoints(mesh, attribute, draco.DT_FLOAT32, length, at),
    );
    return { positions: Float64Array.from(new Float32Array(positions)), indices: new Uint32Array(indices) };
  } catch {
    throw damaged("its Draco data does not unpack");
  } finally {
    for (const object of [mesh, buffer, decoder]) draco.destroy(object);
  }
}
