// Where the packets come from: a UDP port, a recording, or the bus.
import { createSocket } from "node:dgram";
import { createReadStream } from "node:fs";
import { BlockList, isIP } from "node:net";
import { networkInterfaces } from "node:os";
import { catchError, concatMap, EMPTY, from, map, merge, Observable } from "rxjs";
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

/** The broadcast addresses of the network that `host` is on, and a test of whether a sender is on it too. */
export function broadcastsOn(host: string, interfaces = networkInterfaces()) {
  const own = Object.values(interfaces)
    .flat()
    .find((each) => each?.address === host);
  const neighbours = new BlockList();
  const isNeighbour = (address: string): boolean => neighbours.check(address);
  if (!own?.cidr) return { addresses: [], isNeighbour };
  neighbours.addSubnet(host, Number(own.cidr.split("/")[1]));
  const mask = own.netmask.split(".").map(Number);
  const directed = host.split(".").map((part, index) => Number(part) | (255 - mask[index]!));
  const addresses = [directed.join("."), ...(own.internal ? [] : ["255.255.255.255"])];
  return { addresses: addresses.filter((address) => address !== host), isNeighbour };
}

function boundTo(
  host: string,
  port: number,
  admits: (sender: string) => boolean,
  onListening?: (port: number) => void,
): Observable<Uint8Array> {
  return new Observable((subscriber) => {
    const socket = createSocket({ type: "udp4", recvBufferSize: RECEIVE_BUFFER_BYTES });
    socket.on("message", (datagram, { address }) => admits(address) && subscriber.next(datagram));
    socket.on("error", (error) => subscriber.error(error));
    socket.bind(port, host, () => onListening?.(socket.address().port));
    return () => socket.close();
  });
}

/**
 * A VLP-16 broadcasts by default, and a socket that is bound to one address hears no broadcasts. So those of that
 * address's own network are listened for too. Windows refuses such a socket, and needs none.
 */
export function datagramsAt(host: string, port: number, onListening?: (port: number) => void): Observable<Uint8Array> {
  const { addresses, isNeighbour } = broadcastsOn(host);
  const refusal = (address: string, { code, message }: NodeJS.ErrnoException) => {
    const why = { EADDRINUSE: "another program is", EADDRNOTAVAIL: "this machine has no such address" }[code ?? ""];
    return new RunError(`Cannot listen for the LiDAR on ${address}:${port}: ${why ?? message}.`);
  };
  const broadcastsTo = (address: string, boundPort: number) =>
    boundTo(address, boundPort, isNeighbour).pipe(
      catchError((error: NodeJS.ErrnoException) => {
        if (error.code === "EADDRNOTAVAIL") return EMPTY;
        throw refusal(address, error);
      }),
    );
  return new Observable((subscriber) => {
    const forward = {
      next: (datagram: Uint8Array) => subscriber.next(datagram),
      error: (error: Error) => subscriber.error(error),
    };
    const listenToBroadcasts = (boundPort: number) => {
      subscriber.add(merge(...addresses.map((address) => broadcastsTo(address, boundPort))).subscribe(forward));
      // Their sockets are bound within this turn of the event loop.
      setImmediate(() => subscriber.closed || onListening?.(boundPort));
    };
    return boundTo(host, port, () => true, listenToBroadcasts).subscribe({
      ...forward,
      error: (error) => subscriber.error(refusal(host, error)),
    });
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
