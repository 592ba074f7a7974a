import { createRequire } from "node:module";
import { InputError } from "../../core/base/errors.ts";
import { checkLimit, cutOff, damaged, formatCount, LIMITS } from "../../core/base/limits.ts";
import { viewOf } from "../binary.ts";
import type { ByteSource } from "./byte-source.ts";
import type { LasHeader } from "./las-header.ts";

interface LazPerf {
  HEAPU8: Uint8Array;
  _malloc(bytes: number): number;
  LASZip: new () => { open(at: number, length: number): void; getPoint(to: number): void };
}

const LASZIP_RECORD = 22204;
const UNCHUNKED = 1;
const VARIABLE_CHUNKS = 0xffffffff;
/** Even identical points take more room than this. */
const MOST_POINTS_PER_BYTE = 200;
const COPY_BYTES = 1 << 22;

/** The table of chunks comes after the points, so it shows a cut or a false count before anything is unpacked. */
export function checkChunks(source: ByteSource, { pointsAt, count, records }: LasHeader): void {
  checkLimit(source.size, LIMITS.wholeBytes, "bytes");
  const laszip = records.get(LASZIP_RECORD);
  if (!laszip || laszip.length < 34) throw damaged("it is compressed but does not say how");
  if (laszip.readUInt16LE(0) === UNCHUNKED)
    throw new InputError("it is LAZ of version 1. Save it again with a newer tool.");
  const offsetAt = (at: number): number =>
    at + 8 <= source.size ? Number(source.read(at, 8).readBigInt64LE()) : Infinity;
  // A writer that could not go back puts the table's place at the very end.
  const tableAt = offsetAt(pointsAt) === -1 ? offsetAt(source.size - 8) : offsetAt(pointsAt);
  if (!(tableAt > pointsAt && tableAt + 8 <= source.size)) throw cutOff("its compressed points have no end");
  const chunks = source.read(tableAt + 4, 4).readUInt32LE();
  if (chunks > tableAt - pointsAt) throw damaged("its table of chunks is not valid");
  const perChunk = laszip.readUInt32LE(12);
  const room = Math.min(
    perChunk === VARIABLE_CHUNKS ? Infinity : chunks * perChunk,
    MOST_POINTS_PER_BYTE * (tableAt - pointsAt),
  );
  if (count > room)
    throw damaged(`its header promises ${formatCount(count)} points, but it has room for ${formatCount(room)}`);
}

export async function forEachPoint(
  source: ByteSource,
  { count, recordBytes }: LasHeader,
  visit: (view: DataView, at: number) => void,
): Promise<void> {
  const lazPerf = await startLazPerf();
  const [file, record] = [lazPerf._malloc(source.size), lazPerf._malloc(recordBytes + 256)];
  if (!file) throw new InputError("it is too large to unpack. Crop it, or save it as LAS.");
  for (let at = 0; at < source.size; at += COPY_BYTES) lazPerf.HEAPU8.set(source.read(at, COPY_BYTES), file + at);
  try {
    const reader = new lazPerf.LASZip();
    reader.open(file, source.size);
    let heap = lazPerf.HEAPU8;
    let view = viewOf(heap);
    for (let point = 0; point < count; point++) {
      reader.getPoint(record);
      // The memory moves when it grows.
      if (heap !== lazPerf.HEAPU8) [heap, view] = [lazPerf.HEAPU8, viewOf(lazPerf.HEAPU8)];
      visit(view, record);
    }
  } catch {
    throw new InputError("its points do not unpack: it is damaged, or has waveforms. Export it again, or as LAS.");
  }
}

/** laz-perf adds handlers to the process that would print its minified source at any later crash. */
async function startLazPerf(): Promise<LazPerf> {
  const emitter: NodeJS.EventEmitter = process;
  const events = ["uncaughtException", "unhandledRejection"];
  const before = new Set(events.flatMap((event) => emitter.listeners(event)));
  const starting = createRequire(import.meta.url)("laz-perf").createLazPerf({ print() {}, printErr() {} });
  for (const event of events) {
    for (const listener of emitter.listeners(event)) {
      if (!before.has(listener)) emitter.off(event, listener as () => void);
    }
  }
  return starting;
}
