import { once } from "node:events";
import { Option } from "commander";
import { type CommandSpec, numberIn } from "../cli/command.ts";

export const broker: CommandSpec<{ port: number }> = {
  usage: "broker",
  summary: "run an MQTT broker on loopback, until Ctrl-C",
  examples: ["broker", "broker --port 0"],
  options: [
    new Option("--port <n>", "0 takes any that is free").default(1883).argParser(numberIn(0, 65_535, "whole number")),
  ],
  async run(_, { port }, { note, interruption }) {
    const { startBroker } = await import("../../core/bus/broker.ts");
    const stopped = once(interruption(), "abort");
    const { url, close } = await startBroker(port);
    note(`Listening on ${url}`);
    await stopped;
    await close();
    return undefined;
  },
};
