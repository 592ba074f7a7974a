import { InputError } from "../../base/errors.ts";

export interface NetworkAddress {
  kind: "udp" | "tcp";
  host: string;
  port: number;
  listens: boolean;
  text: string;
}

export interface SerialAddress {
  kind: "serial";
  path: string;
  baudRate: number;
  text: string;
}

export type LinkAddress = NetworkAddress | SerialAddress;

const RADIO_BAUD_RATE = 57_600;
const NETWORK = /^(udp|tcp)(in|out)?:(?:\/\/)?(?:(\[[\da-f:]+\]|[\w.-]*):)?(\d{1,5})\/?$/i;
const SERIAL = /^(?:serial:(?:\/\/)?|(?=\/dev\/|COM\d))(.+?)(?:(?::|,|\?baud=)([1-9]\d{2,6}))?$/i;

/** Reads a link as MAVSDK and MAVProxy write them. Plain `udp` listens and plain `tcp` dials; no host is loopback. */
export function parseLinkAddress(given: string): LinkAddress {
  const text = given.trim();
  const [, path, baudRate = RADIO_BAUD_RATE] = SERIAL.exec(text) ?? [];
  if (path && /^[\w/\\.:@+-]+$/.test(path) && /\w/.test(path)) {
    return { kind: "serial", path, baudRate: Number(baudRate), text };
  }
  const [, scheme, direction, host, port] = NETWORK.exec(text.toLowerCase()) ?? [];
  if (!scheme || Number(port) > 65_535) {
    throw new InputError(
      "The link is not valid. Write udp://HOST:PORT to listen, udpout://HOST:PORT or tcp://HOST:PORT to call, " +
        "or serial:///dev/ttyUSB0:57600.",
    );
  }
  const kind = scheme as NetworkAddress["kind"];
  const listens = direction ? direction === "in" : kind === "udp";
  return { kind, host: host?.replace(/[[\]]/g, "") || "127.0.0.1", port: Number(port), listens, text };
}

/** The end of a link that the aircraft holds, given the bridge's. */
export function farEnd(address: LinkAddress): LinkAddress {
  return address.kind === "serial" ? address : { ...address, listens: !address.listens };
}
