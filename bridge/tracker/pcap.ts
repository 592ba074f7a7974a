// Takes the UDP payloads out of a packet capture, in the classic format or as pcapng, piece by piece.
import { InputError } from "../../core/base/errors.ts";
import { PACKET_BYTES } from "../../core/protocol/vlp16.ts";

/** The length of the header before the IP packet: Ethernet, raw IP, loopback, and Linux's two for "any". */
const LINK_HEADER_BYTES: Record<number, number> = { 1: 14, 101: 0, 228: 0, 0: 4, 113: 16, 276: 20 };
const ETHERNET = 1;
const VLAN = 0x8100;
const UDP = 17;
const UDP_HEADER_BYTES = 8;
const CLASSIC_MAGICS = [0xa1b2c3d4, 0xa1b23c4d];
const NG = { section: 0x0a0d0d0a, byteOrder: 0x1a2b3c4d, interface: 1, packet: 6 };
/** The first two bytes of a VLP-16 packet, with which a file of bare packets starts. */
const BARE_MAGIC = 0xffee;
const LONGEST_RECORD_BYTES = 1 << 24;

/** One record's length, and the payload in it if there is one; undefined while too few bytes have come. */
type Reading = { length: number; payload?: Buffer | undefined } | undefined;

function payloadOf(frame: Buffer, linkType: number): Buffer | undefined {
  const tagged = linkType === ETHERNET && frame.length > 14 && frame.readUInt16BE(12) === VLAN;
  const ip = frame.subarray((LINK_HEADER_BYTES[linkType] ?? frame.length) + (tagged ? 4 : 0));
  if (ip.length < 28 || ip[0]! >> 4 !== 4 || ip[9] !== UDP) return undefined;
  const udp = ip.subarray(4 * (ip[0]! & 15));
  // A frame may end in padding or a checksum, which the datagram's own length leaves out.
  return udp.length < UDP_HEADER_BYTES ? undefined : udp.subarray(UDP_HEADER_BYTES, udp.readUInt16BE(4));
}

export class CaptureReader {
  private pending: Buffer = Buffer.alloc(0);
  private read = this.readStart;
  private littleEndian = true;
  private linkTypes: number[] = [];

  /** The payloads that the next bytes of the file complete. */
  push(bytes: Uint8Array): Uint8Array[] {
    const payloads: Uint8Array[] = [];
    this.pending = Buffer.concat([this.pending, bytes]);
    for (;;) {
      const next = this.read(this.pending);
      if (!next || next.length > this.pending.length) return payloads;
      if (next.payload) payloads.push(next.payload);
      this.pending = this.pending.subarray(next.length);
    }
  }

  private word(bytes: Buffer, at: number): number {
    return this.littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at);
  }

  private lengthAt(bytes: Buffer, at: number, least: number): number {
    const length = this.word(bytes, at);
    if (length >= least && length <= LONGEST_RECORD_BYTES) return length;
    throw new InputError(`The capture is damaged: a record claims to be ${length} bytes long. Record it again.`);
  }

  private readStart(bytes: Buffer): Reading {
    if (bytes.length < 24) return undefined;
    this.littleEndian = CLASSIC_MAGICS.includes(bytes.readUInt32LE(0));
    if (CLASSIC_MAGICS.includes(this.word(bytes, 0))) {
      this.linkTypes = [this.word(bytes, 20) & 0xffff];
      this.read = this.readRecord;
      return { length: 24 };
    }
    if (bytes.readUInt32BE(0) === NG.section) this.read = this.readBlock;
    else if (bytes.readUInt16BE(0) === BARE_MAGIC) this.read = this.readBare;
    else throw new InputError("The file is not a pcap or pcapng capture, nor VLP-16 packets end to end.");
    return { length: 0 };
  }

  private readBare(bytes: Buffer): Reading {
    return { length: PACKET_BYTES, payload: bytes.subarray(0, PACKET_BYTES) };
  }

  private readRecord(bytes: Buffer): Reading {
    if (bytes.length < 16) return undefined;
    const length = 16 + this.lengthAt(bytes, 8, 0);
    return { length, payload: payloadOf(bytes.subarray(16, length), this.linkTypes[0]!) };
  }

  private readBlock(bytes: Buffer): Reading {
    if (bytes.length < 12) return undefined;
    if (bytes.readUInt32BE(0) === NG.section) {
      this.littleEndian = bytes.readUInt32LE(8) === NG.byteOrder;
      this.linkTypes = [];
    }
    const [type, length] = [this.word(bytes, 0), this.lengthAt(bytes, 4, 12)];
    if (bytes.length < length) return undefined;
    if (type === NG.interface) this.linkTypes.push(this.littleEndian ? bytes.readUInt16LE(8) : bytes.readUInt16BE(8));
    if (type !== NG.packet || length < 32) return { length };
    const frame = bytes.subarray(28, Math.min(length, 28 + this.word(bytes, 20)));
    return { length, payload: payloadOf(frame, this.linkTypes[this.word(bytes, 8)] ?? -1) };
  }
}
