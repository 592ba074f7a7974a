import { once } from "node:events";
import { Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import { type CommandSpec, numberIn } from "../cli/command.ts";

interface Flags {
  port?: number;
  host?: string;
  users?: string;
  cert?: string;
  key?: string;
}

const FILE_LIMIT_BYTES = 1e6;

export const broker: CommandSpec<Flags> = {
  usage: "broker",
  summary: "run an MQTT broker, until Ctrl-C",
  examples: ["broker", "broker --host 192.168.1.100 --users users.txt --cert broker.crt --key broker.key"],
  options: [
    new Option("--port <n>", "0 takes any that is free (default: 1883, or 8883 with TLS)").argParser(
      numberIn(0, 65_535, "whole number"),
    ),
    new Option("--host <address>", "listen on this address; any but loopback needs --users (default: 127.0.0.1)"),
    new Option("--users <file>", 'one user a line: a name, "command" or "watch", and a password'),
    new Option("--cert <file>", "the certificate for TLS, as PEM"),
    new Option("--key <file>", "its private key, as PEM"),
  ],
  async run(_, { host, cert, key, ...flags }, { note, warn, interruption }) {
    if (!cert !== !key) throw new InputError("TLS needs both --cert and --key.");
    const { isLoopback, startBroker } = await import("../mqtt/broker.ts");
    const { parseUsers } = await import("../mqtt/access.ts");
    const { readBytes } = await import("../../core/base/disk.ts");
    const { decodeText } = await import("../../core/base/decode.ts");
    const read = (path: string) => decodeText(readBytes(path, FILE_LIMIT_BYTES));
    const users = flags.users === undefined ? undefined : parseUsers(flags.users, read(flags.users));
    const tls = cert && key ? { cert: read(cert), key: read(key) } : undefined;

    const stopped = once(interruption(), "abort");
    const { url, close } = await startBroker(flags.port ?? (tls ? 8883 : 1883), { host, users, tls });
    if (!tls && !isLoopback(host))
      warn("Without --cert and --key, passwords and commands cross the network unencrypted.");
    note(`Listening on ${url}`);
    await stopped;
    await close();
    return undefined;
  },
};
