// The Velodyne VLP-16's data packet, which the twin writes and the tracker reads. It is little-endian throughout.
// The sensor's frame has x forward, y left and z up, and its azimuth rises clockwise seen from above.
import { InputError } from "../base/errors.ts";
import { RAD_PER_DEG } from "../math/frames.ts";

export const DATA_PORT = 2368;
export const PACKET_BYTES = 1206;
export const BLOCKS = 12;
const BLOCK_BYTES = 100;
export const LASERS = 16;
/** A block starts with its flag and its azimuth, and then holds two firings of all the lasers. */
const BLOCK_HEADER_BYTES = 4;
/** A range, where 0 is no return, and a reflectivity. */
export const RETURN_BYTES = 3;
export const RANGE_STEP_M = 0.002;
/** Azimuths are in hundredths of a degree. */
export const AZIMUTH_STEPS = 36_000;

export const LASER_S = 2.304e-6;
export const FIRING_S = 55.296e-6;
export const BLOCK_S = 2 * FIRING_S;
export const PACKET_S = BLOCKS * BLOCK_S;
/** The time stamp counts from the full hour. */
export const STAMP_WRAP_S = 3600;

export const NEAREST_M = 0.5;
export const FARTHEST_M = 100;
export const TOP_RING_DEG = 15;
export const RING_GAP_RAD = 2 * RAD_PER_DEG;
/** Between two firings at 600 rpm. */
export const COLUMN_GAP_RAD = 0.2 * RAD_PER_DEG;

/** Rings count upward from the lowest; the lasers fire from the lower and the upper half in turn. */
export const ringOfLaser = (laser: number): number => (laser >> 1) + 8 * (laser & 1);
export const laserOfRing = (ring: number): number => 2 * (ring & 7) + (ring >> 3);
export const ringElevationRad = (ring: number): number => ring * RING_GAP_RAD - TOP_RING_DEG * RAD_PER_DEG;

const BLOCK_FLAG = 0xeeff;
const STAMP_AT = 1200;
const MODE_AT = 1204;
const PRODUCT_AT = 1205;
const MODES = { strongest: 0x37, last: 0x38, dual: 0x39 };
const VLP16 = 0x22;
const OTHER_PRODUCTS: Record<number, string> = { 33: "HDL-32E", 36: "Puck Hi-Res", 40: "VLP-32C", 161: "VLS-128" };

export const wordAt = (bytes: Uint8Array, at: number): number => bytes[at]! | (bytes[at + 1]! << 8);

export function setWord(bytes: Uint8Array, at: number, word: number): void {
  bytes[at] = word;
  bytes[at + 1] = word >> 8;
}

export const azimuthOf = (packet: Uint8Array, block: number): number => wordAt(packet, block * BLOCK_BYTES + 2);

/** Where a return's range lies in its packet. Each block has firings 0 and 1. */
export const returnAt = (block: number, firing: number, laser: number): number =>
  block * BLOCK_BYTES + BLOCK_HEADER_BYTES + (firing * LASERS + laser) * RETURN_BYTES;

/** Of the packet's first firing, in seconds past the hour. */
export const stampOf = (packet: Uint8Array): number =>
  (wordAt(packet, STAMP_AT) + 65_536 * wordAt(packet, STAMP_AT + 2)) / 1e6;

export function setStamp(packet: Uint8Array, timeS: number): void {
  const microseconds = Math.round(timeS * 1e6) % (STAMP_WRAP_S * 1e6);
  setWord(packet, STAMP_AT, microseconds % 65_536);
  setWord(packet, STAMP_AT + 2, Math.floor(microseconds / 65_536));
}

/** Blocks then come in pairs with one azimuth: the last return, and the strongest. */
export const isDualReturn = (packet: Uint8Array): boolean => packet[MODE_AT] === MODES.dual;

/** Writes all but the returns and the time stamp. */
export function framePacket(packet: Uint8Array, firstAzimuth: number, azimuthGap: number): void {
  for (let block = 0; block < BLOCKS; block++) {
    setWord(packet, block * BLOCK_BYTES, BLOCK_FLAG);
    setWord(packet, block * BLOCK_BYTES + 2, (firstAzimuth + block * azimuthGap) % AZIMUTH_STEPS);
  }
  packet[MODE_AT] = MODES.strongest;
  packet[PRODUCT_AT] = VLP16;
}

/** False for any other datagram. Another Velodyne model is refused: its ranges would be put at the wrong angles. */
export function isDataPacket(bytes: Uint8Array): boolean {
  if (bytes.length !== PACKET_BYTES) return false;
  for (let block = 0; block < BLOCKS; block++) {
    if (wordAt(bytes, block * BLOCK_BYTES) !== BLOCK_FLAG || azimuthOf(bytes, block) >= AZIMUTH_STEPS) return false;
  }
  const other = OTHER_PRODUCTS[bytes[PRODUCT_AT]!];
  if (other) throw new InputError(`The packets come from a Velodyne ${other}, and the tracker reads only the VLP-16.`);
  return bytes[PRODUCT_AT] === VLP16 && stampOf(bytes) <= STAMP_WRAP_S;
}

/** Packets that were stored or sent end to end. */
export function splitPackets({ buffer, byteOffset, length }: Uint8Array): Uint8Array[] {
  const packets: Uint8Array[] = [];
  for (let at = 0; at + PACKET_BYTES <= length; at += PACKET_BYTES) {
    packets.push(new Uint8Array(buffer, byteOffset + at, PACKET_BYTES));
  }
  return packets;
}
