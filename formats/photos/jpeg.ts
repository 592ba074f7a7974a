// The structure of a JPEG file, read without touching most of it.
import { InputError } from "../../core/base/errors.ts";

/** Gives fewer bytes at the end of the file. */
export type ReadAt = (startByte: number, length: number) => Buffer;

export interface Segment {
  marker: number;
  /** Where its content lies in the file. */
  startByte: number;
  data: Buffer;
}

export interface Jpeg {
  widthPx: number;
  heightPx: number;
  /** All that comes before the first scan's data. */
  header: Buffer;
  segments: Segment[];
  /** Of the main picture, which a preview may follow. */
  endByte: number;
  /** False where no end marker was found: the file is cut off, or from a camera that writes none. */
  hasEnd: boolean;
}

export const MARKER = {
  baseline: 0xc0,
  extended: 0xc1,
  progressive: 0xc2,
  huffman: 0xc4,
  scan: 0xda,
  quantisers: 0xdb,
} as const;
const APP2 = 0xe2;
const END = Buffer.from([0xff, 0xd9]);
const FIRST_READ = 1 << 17;
/** A thermal picture keeps its temperatures in the header. */
const MOST_HEADER_BYTES = 32e6;
const SEARCH_BYTES = 1 << 20;

export const isJpeg = (start: Buffer): boolean => start[0] === 0xff && start[1] === 0xd8 && start[2] === 0xff;
export const isFrame = ({ marker }: Segment): boolean => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

export const cutOff = (): InputError => new InputError("It is cut off. Copy it from the card again.");
const damaged = (): InputError => new InputError("Its header is damaged. Copy it from the card again.");

function headerOf(read: ReadAt, size: number): Pick<Jpeg, "header" | "segments"> {
  let bytes = read(0, FIRST_READ);
  const segments: Segment[] = [];
  const need = (endByte: number): void => {
    if (endByte > size) throw cutOff();
    if (endByte > MOST_HEADER_BYTES) throw damaged();
    if (endByte > bytes.length) bytes = read(0, 2 * endByte);
  };
  for (let at = 2; ; ) {
    need(at + 4);
    if (bytes[at] !== 0xff) throw damaged();
    const marker = bytes[at + 1]!;
    const endByte = marker === 0xff ? at + 1 : at + 2 + Math.max(2, bytes.readUInt16BE(at + 2));
    need(endByte);
    if (marker !== 0xff) segments.push({ marker, startByte: at + 4, data: bytes.subarray(at + 4, endByte) });
    if (marker === MARKER.scan) return { header: bytes.subarray(0, endByte), segments };
    at = endByte;
  }
}

/** Where a file of several pictures (CIPA DC-007) says that its second begins. */
function previewStartOf(segments: readonly Segment[]): number | undefined {
  const index = segments.find(({ marker, data }) => marker === APP2 && data.toString("latin1", 0, 4) === "MPF\0");
  if (!index) return undefined;
  const view = new DataView(index.data.buffer, index.data.byteOffset + 4, index.data.length - 4);
  try {
    const isLittle = view.getUint8(0) === 0x49;
    const table = view.getUint32(4, isLittle);
    for (let at = table + 2; at < table + 2 + 12 * view.getUint16(table, isLittle); at += 12) {
      if (view.getUint16(at, isLittle) !== 0xb002 || view.getUint32(at + 4, isLittle) < 32) continue;
      return index.startByte + 4 + view.getUint32(view.getUint32(at + 8, isLittle) + 24, isLittle);
    }
  } catch {
    // An editor may leave the index cut short.
  }
  return undefined;
}

/** The end marker cannot occur within a scan. It is nearly always just before `limitByte`. */
function endOf(read: ReadAt, startByte: number, limitByte: number): number | undefined {
  for (let toByte = limitByte, length = 4096; toByte > startByte + 1; toByte -= length - 1, length = SEARCH_BYTES) {
    const fromByte = Math.max(startByte, toByte - length);
    const found = read(fromByte, toByte - fromByte).lastIndexOf(END);
    if (found >= 0) return fromByte + found;
  }
  return undefined;
}

export function readJpeg(read: ReadAt, size: number): Jpeg {
  const { header, segments } = headerOf(read, size);
  const frame = segments.find(isFrame)?.data;
  if (!frame || frame.length < 9 || frame.readUInt16BE(1) * frame.readUInt16BE(3) === 0) throw damaged();
  const previewByte = previewStartOf(segments) ?? size;
  // A resized copy may keep the index of the original.
  const limitByte = previewByte > header.length && isJpeg(read(previewByte, 3)) ? previewByte : size;
  const [heightPx, widthPx] = [frame.readUInt16BE(1), frame.readUInt16BE(3)];
  const endByte = endOf(read, header.length, limitByte);
  return { widthPx, heightPx, header, segments, endByte: endByte ?? limitByte, hasEnd: endByte !== undefined };
}
