import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import type { Duplex } from "node:stream";
import { Aedes } from "aedes";
import { RunError } from "../errors.ts";

const LOOPBACK = "127.0.0.1";
const BATCH_MS = 20;
/** A socket that holds more than this stalls the broker until it drains. */
const SOCKET_BUFFER_BYTES = 4 << 20;

export interface Broker {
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

/** An MQTT broker in this process, on loopback. Port 0 takes any that is free. */
export async function startBroker(port = 0): Promise<Broker> {
  const aedes = await Aedes.createBroker();
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true, highWaterMark: SOCKET_BUFFER_BYTES }, (socket) => {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket));
    aedes.handle(socket);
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
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    await close();
    const { code, message } = error as NodeJS.ErrnoException;
    const why = code === "EADDRINUSE" ? "it is in use" : message;
    throw new RunError(`The broker cannot listen on port ${port}: ${why}. Choose another with --port.`);
  }
  return { url: `mqtt://${LOOPBACK}:${(server.address() as AddressInfo).port}`, close };
}
