/** A turn of the LiDAR, the largest message on the bus, is under 100 kB. */
export const MAX_PACKET_BYTES = 1 << 20;
/** The first packet comes before any password is checked. */
const MAX_CONNECT_BYTES = 8192;

/**
 * Follows the packets of an MQTT stream by their headers. The broker's own hooks run only once a whole packet is in
 * memory, and the protocol allows 256 MB.
 */
export class PacketCap {
  private limit = MAX_CONNECT_BYTES;
  private bodyLeft = 0;
  private headerBytes = 0;
  private length = 0;

  /** Whether the stream is still within the cap, with these further bytes. */
  admits(bytes: Uint8Array): boolean {
    let at = 0;
    while (at < bytes.length) {
      const skipped = Math.min(this.bodyLeft, bytes.length - at);
      this.bodyLeft -= skipped;
      at += skipped;
      if (at < bytes.length && !this.readHeader(bytes[at++]!)) return false;
    }
    return true;
  }

  /** One byte for the packet's type, then up to four for its length, seven bits each, the lowest first. */
  private readHeader(byte: number): boolean {
    const place = this.headerBytes++ - 1;
    if (place < 0) return true;
    this.length += (byte & 0x7f) * 128 ** place;
    if (this.length > this.limit || place > 3) return false;
    if (byte < 0x80) [this.bodyLeft, this.headerBytes, this.length, this.limit] = [this.length, 0, 0, MAX_PACKET_BYTES];
    return true;
  }
}
