// The script of the live view: MQTT over WebSocket, from the server that sent the page.
import mqtt from "mqtt";
import { type CoverageProgress, LIVE_TOPICS, type LiveStatus } from "./data.ts";
import { byId } from "./dom.ts";
import { posesOf } from "./track.ts";
import { readPageData, unpack } from "./unpack.ts";
import { Viewer } from "./viewer.ts";
import { hasWebGl } from "./viewport.ts";

function showStatus({ stage, text }: LiveStatus): void {
  const line = byId("status");
  line.dataset.stage = stage;
  if (line.textContent !== text) line.textContent = text;
}

async function start(): Promise<void> {
  const viewer = hasWebGl() ? new Viewer(await readPageData()) : undefined;
  if (!viewer) byId("live").append("This browser has no WebGL, so the flight is told in words only.");
  const client = mqtt.connect(`ws://${location.host}/`, { reconnectPeriod: 2000 });
  client.subscribe(Object.values(LIVE_TOPICS));
  // A slow page skips to the latest status and coverage, and takes all the poses that it missed at once.
  const waiting = new Map<string, Uint8Array[]>();
  let catchingUp = false;
  const catchUp = async () => {
    catchingUp = true;
    for (const [topic, payloads] of waiting) {
      waiting.delete(topic);
      if (topic === LIVE_TOPICS.progress) viewer?.setProgress(await unpack<CoverageProgress>(payloads.at(-1)!));
      else if (topic === LIVE_TOPICS.poses)
        viewer?.addPoses((await Promise.all(payloads.map(unpack<Float32Array>))).flatMap(posesOf));
      else if (client.connected) showStatus(await unpack<LiveStatus>(payloads.at(-1)!));
    }
    catchingUp = false;
  };
  client.on("message", (topic, payload) => {
    waiting.set(topic, [...(waiting.get(topic) ?? []), new Uint8Array(payload)]);
    if (!catchingUp) catchUp();
  });
  client.on("close", () =>
    showStatus({ stage: "offline", text: '"onceover view" has stopped. This is the last that it sent.' }),
  );
}

start();
