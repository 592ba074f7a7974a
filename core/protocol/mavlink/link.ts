// Carries MAVLink frames over UDP, TCP or a serial port.
import { createSocket, type RemoteInfo, type Socket } from "node:dgram";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, isIPv6 } from "node:net";
import type { Duplex } from "node:stream";
import { type Observable, Subject } from "rxjs";
import { RunError } from "../../base/errors.ts";
import { type Frame, FrameSplitter } from "./codec.ts";
import type { LinkAddress, NetworkAddress, SerialAddress } from "./link-address.ts";

const REDIAL_MS = 500;
/** A UDP listener keeps to one peer until that has been silent for this long. */
const PEER_SILENCE_MS = 2000;
/** Frames that queue behind a slow link arrive stale, so beyond this backlog new ones are dropped. */
const BACKLOG_BYTES = 2048;

/** It mends itself after a break. What is written meanwhile is lost, never queued. */
export interface Link {
  /** The frames that arrived together. */
  readonly batches: Observable<Frame[]>;
  /** The port that a listener was given. */
  readonly port?: number;
  write(bytes: Uint8Array): void;
  close(): void;
}

async function udpSocket({ host, port, listens }: NetworkAddress): Promise<Socket> {
  const socket = createSocket(isIPv6(host) ? "udp6" : "udp4");
  const ready = once(socket, listens ? "listening" : "connect");
  if (listens) socket.bind(port, host);
  else socket.connect(port, host);
  await ready.catch((error) => {
    socket.close();
    throw error;
  });
  // A peer that is not up yet shows as silence.
  return socket.on("error", () => {});
}

async function udpLink(address: NetworkAddress): Promise<Link> {
  const { listens } = address;
  const batches = new Subject<Frame[]>();
  const socket = await udpSocket(address);
  const splitter = new FrameSplitter();
  let peer: (RemoteInfo & { heardMs: number }) | undefined;
  let open = true;
  socket.on("message", (bytes, sender) => {
    const heardMs = performance.now();
    const stranger = peer && (peer.port !== sender.port || peer.address !== sender.address);
    if (stranger && heardMs - peer!.heardMs < PEER_SILENCE_MS) return;
    const frames = splitter.push(bytes);
    if (frames.length === 0) return;
    peer = { ...sender, heardMs };
    batches.next(frames);
  });
  return {
    batches,
    port: socket.address().port,
    write(bytes) {
      if (open && !listens) socket.send(bytes);
      else if (open && peer) socket.send(bytes, peer.port, peer.address);
    },
    close() {
      if (open) socket.close();
      open = false;
    },
  };
}

/** A link over whichever stream was last attached. */
class StreamLink implements Link {
  readonly batches = new Subject<Frame[]>();
  port?: number;
  onClose: () => void = () => {};
  stream?: Duplex;
  private closed = false;

  attach(stream: Duplex): void {
    const splitter = new FrameSplitter();
    this.stream = stream;
    stream.on("error", () => stream.destroy());
    stream.on("data", (bytes) => {
      const frames = splitter.push(bytes);
      if (frames.length > 0) this.batches.next(frames);
    });
    stream.once("close", () => {
      this.stream = undefined;
    });
  }

  /** Dials again and again while there is no stream. */
  keepDialling(dial: () => Promise<Duplex>, hangUp: (stream: Duplex) => void): void {
    let dialling = false;
    const redial = async () => {
      if (this.stream || dialling) return;
      dialling = true;
      const stream = await dial().catch(() => undefined);
      dialling = false;
      if (stream && this.closed) hangUp(stream);
      else if (stream) this.attach(stream);
    };
    const timer = setInterval(redial, REDIAL_MS);
    void redial();
    this.onClose = () => {
      clearInterval(timer);
      if (this.stream) hangUp(this.stream);
    };
  }

  write(bytes: Uint8Array): void {
    if (this.stream?.writable && this.stream.writableLength < BACKLOG_BYTES) this.stream.write(bytes);
  }

  close(): void {
    this.closed = true;
    this.onClose();
  }
}

async function tcpLink({ host, port, listens }: NetworkAddress): Promise<Link> {
  const link = new StreamLink();
  if (!listens) {
    const dial = async () => {
      const socket = connect({ host, port, noDelay: true }).unref();
      await once(socket, "connect");
      return socket;
    };
    link.keepDialling(dial, (socket) => socket.destroy());
    return link;
  }
  const server = createServer({ noDelay: true }, (socket) => (link.stream ? socket.destroy() : link.attach(socket)));
  await once(server.listen(port, host), "listening");
  link.port = (server.address() as AddressInfo).port;
  link.onClose = () => {
    server.close();
    link.stream?.destroy();
  };
  return link;
}

async function serialLink({ path, baudRate }: SerialAddress): Promise<Link> {
  const { SerialPort } = await import("serialport");
  const dial = async () => {
    const port = new SerialPort({ path, baudRate });
    await once(port, "open");
    return port;
  };
  const link = new StreamLink();
  link.attach(await dial());
  link.keepDialling(dial, (port) => (port as InstanceType<typeof SerialPort>).close(() => {}));
  return link;
}

const REMEDIES: Record<string, string> = {
  EADDRINUSE: "another program, such as a ground station, has that port. Close it, or use another port",
  EADDRNOTAVAIL: "that is no address of this computer. To reach another one, use udpout:// or tcp://",
  ENOTFOUND: "the host's name is unknown. Check its spelling",
};

function failToOpen(address: LinkAddress, { code = "", message }: NodeJS.ErrnoException): never {
  const remedy = address.kind === "serial" ? "Check the cable, and that you may use the port" : "Check the address";
  throw new RunError(
    `Cannot open ${address.text}: ${REMEDIES[code] ?? `${message.replace(/^Error: /, "")}. ${remedy}`}.`,
  );
}

export function openLink(address: LinkAddress): Promise<Link> {
  const opening =
    address.kind === "serial" ? serialLink(address) : (address.kind === "udp" ? udpLink : tcpLink)(address);
  return opening.catch((error) => failToOpen(address, error));
}

/** For datagrams that are not MAVLink. */
export const openUdpSocket = (address: NetworkAddress): Promise<Socket> =>
  udpSocket(address).catch((error) => failToOpen(address, error));
