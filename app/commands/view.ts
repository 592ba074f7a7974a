import { once } from "node:events";
import { Option } from "commander";
import { type CommandSpec, numberIn } from "../cli/command.ts";

interface Flags {
  broker?: string;
  name?: string;
  port: number;
}

export const view: CommandSpec<Flags> = {
  usage: "view <mission>",
  summary: "watch a flight of a mission in the browser, until Ctrl-C",
  examples: ["view out/bridge/mission.json", "view mission.json --broker mqtt://127.0.0.1:1883 --name uav --port 8080"],
  options: [
    new Option(
      "--broker <url>",
      "the MQTT broker that the flight is on (default: start one, and say how to fly on it)",
    ),
    new Option("--name <name>", "the vehicle to watch (default: the first that flies)"),
    new Option("--port <n>", "the page's port on loopback")
      .default(0, "any that is free")
      .argParser(numberIn(0, 65_535, "whole number")),
  ],
  async run([path], { broker: brokerUrl, name, port }, { progress, note, warn, interruption }) {
    const { sampleForGrading } = await import("../../core/coverage/grading-samples.ts");
    const { startBroker } = await import("../mqtt/broker.ts");
    const { listenTo } = await import("../mqtt/client.ts");
    const { startLiveView, VIEW_LISTENS_TO } = await import("../../report/live/live-view.ts");
    const { openMission } = await import("../open-scene.ts");
    const { siteNameOf } = await import("../../core/files/mission-file.ts");

    const opened: { close(): Promise<void> }[] = [];
    try {
      const ownBroker = brokerUrl === undefined ? await startBroker() : undefined;
      if (ownBroker) opened.push(ownBroker);
      const bus = await listenTo(brokerUrl ?? ownBroker!.url, name, VIEW_LISTENS_TO);
      opened.push(bus);
      const { mission, scene, modelChanged } = await openMission(path!, progress);
      if (modelChanged) warn("The model has changed since the mission was planned.");
      const grading = sampleForGrading(scene, mission.scenario, progress);
      const page = await startLiveView(grading, mission, bus, { name: siteNameOf(mission), port });
      opened.push(page);
      const stopped = once(interruption(), "abort");
      note(`Open ${page.url}`);
      const flags = `--broker ${ownBroker?.url}${name ? ` --name ${name}` : ""} --speed 10`;
      if (ownBroker)
        note(`Then, in another terminal: onceover fly ${/^[\w./-]+$/.test(path!) ? path : "MISSION"} ${flags}`);
      await stopped;
    } finally {
      for (const part of opened.reverse()) await part.close();
    }
    return undefined;
  },
};
