// Where the packets come from: a UDP port, a recording, or the bus.
import { createSocket } from "node:dgram";
import { createReadStream } from "node:fs";
import { isIP } from "node:net";
import { catchError, concatMap, from, map, Observable } from "rxjs";
import { InputError, RunError } from "../../core/base/errors.ts";
import { type Bus, messagesOn } from "../../core/protocol/bus/bus.ts";
import { DATA_PORT, splitPackets } from "../../core/protocol/vlp16.ts";
import { CaptureReader } from "./pcap.ts";

export type PacketSource =
  { kind: "udp"; host: string; port: number } | { kind: "bus" } | { kind: "file"; path: string };

/** Holds some seconds of packets, for while the tracker localises. */
const RECEIVE_BUFFER_BYTES = 4 << 20;

export function parseSource(text: string): PacketSource {
  if (text === "bus") return { kind: "bus" };
  if (!/^(\w{2,}:\/\/|udp:)/.test(text)) return { kind: "file", path: text };
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const host = url?.hostname === "localhost" ? "127.0.0.1" : url?.hostname;
  if (url?.protocol !== "udp:" || isIP(host!) !== 4) {
    throw new InputError(
      `The LiDAR source ${JSON.stringify(text)} is not valid. Give udp://ADDRESS:PORT with an IPv4 address of this ` +
        'machine, a pcap file, or "bus".',
    );
  }
  return { kind: "udp", host: host!, port: url.port === "" ? DATA_PORT : Number(url.port) };
}

export function datagramsAt(host: string, port: number, onListening?: (port: number) => void): Observable<Uint8Array> {
  return new Observable((subscriber) => {
    const socket = createSocket({ type: "udp4", recvBufferSize: RECEIVE_BUFFER_BYTES });
    socket.on("message", (datagram) => subscriber.next(datagram));
    socket.on("error", ({ code, message }: NodeJS.ErrnoException) => {
      const why = { EADDRINUSE: "another program is", EADDRNOTAVAIL: "this machine has no such address" }[code ?? ""];
      subscriber.error(new RunError(`Cannot listen for the LiDAR on ${host}:${port}: ${why ?? message}.`));
    });
    socket.bind(port, host, () => onListening?.(socket.address().port));
    return () => socket.close();
  });
}

export function datagramsIn(path: string): Observable<Uint8Array> {
  const reader = new CaptureReader();
  return from(createReadStream(path)).pipe(
    concatMap((bytes: Uint8Array) => reader.push(bytes)),
    catchError(({ code, message }: NodeJS.ErrnoException) => {
      const why = { ENOENT: "There is no such file.", EISDIR: "It is a folder, not a capture." }[code ?? ""];
      throw new InputError(`${path}: ${why ?? message}`);
    }),
  );
}

export const batchesOn = (bus: Bus): Observable<Uint8Array[]> =>
  messagesOn(bus, "lidar/packets").pipe(map(splitPackets));
