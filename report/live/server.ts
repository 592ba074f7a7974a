// Serves the live page on loopback, with a broker of its own. A browser never reaches the flight's broker.
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { Aedes } from "aedes";
import { createWebSocketStream, WebSocketServer } from "ws";
import { RunError } from "../../core/base/errors.ts";

interface ViewServer {
  url: string;
  /** A retained message also reaches a page that opens later. Await each: the broker drops one that is overtaken. */
  publish(topic: string, payload: Buffer, retain: boolean): Promise<void>;
  close(): Promise<void>;
}

const LOOPBACK = "127.0.0.1";
/** A page only ever connects, subscribes and pings. */
const MAX_INCOMING_BYTES = 4096;
const PAGE_HEADERS = {
  "content-type": "text/html; charset=utf-8",
  "content-security-policy": "frame-ancestors 'none'",
  "cross-origin-resource-policy": "same-origin",
  "x-content-type-options": "nosniff",
  "cache-control": "no-store",
};

/** Another site can point its own name at this machine, so only the loopback names are served. */
const isForLoopback = ({ headers }: IncomingMessage) => /^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? "");

/** Any page may open a WebSocket to any address, but the browser says which page did. */
const isFromOwnPage = (request: IncomingMessage) =>
  isForLoopback(request) && request.headers.origin === `http://${request.headers.host}`;

/** Port 0 takes any that is free. */
export async function startViewServer(page: string, port: number): Promise<ViewServer> {
  const broker = await Aedes.createBroker({
    // A page that has stopped reading is dropped, so that it cannot hold up another.
    drainTimeout: 10_000,
    authorizePublish: (_client, _packet, decide) => decide(new Error("The live view can only watch.")),
  });
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_INCOMING_BYTES });
  const server = createServer((request, response) => {
    if (!isForLoopback(request)) response.writeHead(403).end();
    else if (request.url?.split("?")[0] !== "/") response.writeHead(404).end();
    else response.writeHead(200, PAGE_HEADERS).end(page);
  });
  server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    if (!isFromOwnPage(request))
      socket.end("HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n", () => socket.destroy());
    else sockets.handleUpgrade(request, socket, head, (webSocket) => broker.handle(createWebSocketStream(webSocket)));
  });
  const close = async () => {
    server.close();
    server.closeAllConnections();
    for (const webSocket of sockets.clients) webSocket.terminate();
    await new Promise<void>((resolve) => broker.close(resolve));
  };
  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    await close();
    const { code, message } = error as NodeJS.ErrnoException;
    const why = code === "EADDRINUSE" ? "it is in use" : message;
    throw new RunError(`The live view cannot listen on port ${port}: ${why}. Choose another with --port.`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`,
    publish: (topic, payload, retain) =>
      new Promise((resolve) =>
        broker.publish({ cmd: "publish", topic, payload, retain, qos: 0, dup: false }, () => resolve()),
      ),
    close,
  };
}
