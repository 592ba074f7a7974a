import { once } from "node:events";
import { get } from "node:http";
import mqtt from "mqtt";
import { afterAll, describe, expect, test, vi } from "vitest";
import { WebSocket } from "ws";
import { flyInTwin } from "../../app/fly.ts";
import { startBroker } from "../../app/mqtt/broker.ts";
import { listenTo } from "../../app/mqtt/client.ts";
import { assess } from "../../report/assess.ts";
import { startLiveView, VIEW_LISTENS_TO } from "../../report/live/live-view.ts";
import { unpack } from "../../report/viewer/unpack.ts";
import { wallSite } from "./site.js";

const { grading, mission } = wallSite();
const broker = await startBroker();
const bus = await listenTo(broker.url, undefined, VIEW_LISTENS_TO);
const view = await startLiveView(grading, mission, bus, { name: "wall", port: 0 });
const { origin, port } = new URL(view.url);
const socketUrl = origin.replace("http", "ws");
afterAll(async () => {
  for (const part of [view, bus, broker]) await part.close();
});

const connectAsPage = () => mqtt.connectAsync(socketUrl, { wsOptions: { origin }, reconnectPeriod: 0 });

async function statusOf(headers, path = "/") {
  const [response] = await once(get({ host: "127.0.0.1", port, path, headers, agent: false }), "response");
  response.resume();
  return response.statusCode;
}

test("it follows one flight after another, and ends on the report's coverage", async () => {
  const page = await connectAsPage();
  const latest = {};
  page.on("message", (topic, payload) => Object.assign(latest, { [topic]: payload }));
  await page.subscribeAsync("view/#");
  const halfMission = structuredClone(mission);
  halfMission.sorties[0].waypoints.splice(6, 4);
  for (const [index, flown] of [mission, halfMission].entries()) {
    const flight = await flyInTwin(flown, grading.scene, { seed: 1, brokerUrl: broker.url });
    const { report, causes } = assess(grading, mission, flight, { name: "wall" });
    const progress = await vi.waitFor(
      async () => {
        const unpacked = await unpack(latest["view/progress"]);
        expect(unpacked.underway).toBe(false);
        expect(unpacked.flightNumber).toBe(index + 1);
        return unpacked;
      },
      { timeout: 60_000, interval: 200 },
    );
    expect(progress.photos.at(-1).coveragePct).toBeCloseTo(report.flown.coveragePct, 6);
    expect(Buffer.compare(progress.causes, causes)).toBe(0);
  }
  await page.endAsync();
});

describe("it can only be watched, and only by its own page", () => {
  test("a page that publishes is cut off", async () => {
    const page = await connectAsPage();
    const closed = once(page, "close");
    page.publish("onceover/v1/uav/operator/command", JSON.stringify({ id: "1", timeS: 0, action: "land" }));
    await closed;
    expect(page.connected).toBe(false);
  });

  test.each([
    ["another site", { origin: "https://example.org" }],
    ["another port of this machine", { origin: "http://127.0.0.1:1" }],
    ["a local file", { origin: "null" }],
    ["no page", {}],
    [
      "a site whose name points here",
      { origin: `http://example.org:${port}`, headers: { host: `example.org:${port}` } },
    ],
  ])("a socket from %s is refused", async (_, options) => {
    const [error] = await once(new WebSocket(socketUrl, "mqtt", options), "error");
    expect(error.message).toContain("403");
  });

  test("the page is served under loopback names alone, and nothing else is", async () => {
    expect(await statusOf({})).toBe(200);
    expect(await statusOf({ host: `example.org:${port}` })).toBe(403);
    expect(await statusOf({}, "/package.json")).toBe(404);
  });

  test("a port that is in use is a clear error", async () => {
    await expect(startLiveView(grading, mission, bus, { name: "wall", port: Number(port) })).rejects.toThrow(
      /in use.*--port/,
    );
  });
});
