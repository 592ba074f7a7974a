import { once } from "node:events";
import { type AddressInfo, createServer, isIP, type Server, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { createServer as createTlsServer } from "node:tls";
import { Aedes } from "aedes";
import { InputError, RunError } from "../../core/base/errors.ts";
import { accessHooks, type User } from "./access.ts";
import { PacketCap } from "./packet-cap.ts";

const LOOPBACK = "127.0.0.1";
const BATCH_MS = 20;
/** A socket that holds more than this stalls the broker until it drains. */
const SOCKET_BUFFER_BYTES = 4 << 20;
const MAX_CLIENTS = 256;
/** For a client that has yet to say who it is, and for one that has stopped reading and so holds up the rest. */
const TIMEOUT_MS = { connect: 5000, drain: 2000 };

interface BrokerSettings {
  /** An IP address of this computer. Any but loopback needs `users`. */
  host?: string;
  users?: readonly User[];
  /** As PEM. */
  tls?: { cert: string; key: string };
}

interface Broker {
  url: string;
  close(): Promise<void>;
}

/**
 * A client that takes the twin's truth only records or watches, so it can wait a moment. It gets most of the traffic,
 * and a system call for each message would slow the twin by a third.
 */
function sendInBatches(connection: Duplex): void {
  connection.cork();
  const timer = setInterval(() => {
    connection.uncork();
    connection.cork();
  }, BATCH_MS).unref();
  connection.once("close", () => clearInterval(timer));
}

export const isLoopback = (host = LOOPBACK): boolean =>
  host === "localhost" || host === "::1" || (isIP(host) === 4 && host.startsWith("127."));

function serverFor(tls: BrokerSettings["tls"], accept: (socket: Socket) => void): Server {
  const options = { noDelay: true, highWaterMark: SOCKET_BUFFER_BYTES };
  if (!tls) return createServer(options, accept);
  try {
    return createTlsServer({ ...options, ...tls, handshakeTimeout: TIMEOUT_MS.connect }, accept);
  } catch {
    throw new InputError("The certificate and key cannot be used. They must be a pair, as PEM, with no passphrase.");
  }
}

/** An MQTT broker in this process, by default on loopback. Port 0 takes any that is free. */
export async function startBroker(port = 0, { host = LOOPBACK, users, tls }: BrokerSettings = {}): Promise<Broker> {
  if (!isLoopback(host) && !isIP(host)) throw new InputError("--host must be an IP address of this computer.");
  if (!isLoopback(host) && !users) {
    throw new InputError(`Anyone who reaches ${host} could fly the aircraft. Add --users FILE, or leave out --host.`);
  }
  const server = serverFor(tls, (socket) => {
    const cap = new PacketCap();
    aedes.handle(socket);
    // This sees each piece as the broker reads it, before the broker's parser does.
    socket.on("data", (bytes) => cap.admits(bytes) || socket.destroy());
  });
  const guarded = users && {
    ...accessHooks(users),
    connectTimeout: TIMEOUT_MS.connect,
    drainTimeout: TIMEOUT_MS.drain,
  };
  const aedes = await Aedes.createBroker(guarded);
  const sockets = new Set<Socket>();
  server.maxConnections = MAX_CLIENTS;
  server.on("connection", (socket: Socket) => {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket));
  });
  const batched = new WeakSet<Duplex>();
  aedes.on("subscribe", (subscriptions, { conn }) => {
    if (batched.has(conn) || !subscriptions.some(({ topic }) => topic.endsWith("/twin/truth"))) return;
    batched.add(conn);
    sendInBatches(conn);
  });
  const close = async () => {
    server.close();
    await new Promise<void>((resolve) => aedes.close(resolve));
    for (const socket of sockets) socket.destroy();
  };
  try {
    await once(server.listen(port, host === "localhost" ? LOOPBACK : host), "listening");
  } catch (error) {
    await close();
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "EADDRNOTAVAIL") throw new InputError(`${host} is no address of this computer. Check --host.`);
    const why = code === "EADDRINUSE" ? "it is in use" : message;
    throw new RunError(`The broker cannot listen on port ${port}: ${why}. Choose another with --port.`);
  }
  const { address, family, port: given } = server.address() as AddressInfo;
  return { url: `${tls ? "mqtts" : "mqtt"}://${family === "IPv6" ? `[${address}]` : address}:${given}`, close };
}
