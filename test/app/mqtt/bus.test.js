import { once } from "node:events";
import { createServer } from "node:net";
import mqtt from "mqtt";
import { filter, firstValueFrom } from "rxjs";
import { describe, expect, onTestFinished, test } from "vitest";
import { startBroker } from "../../../app/mqtt/broker.ts";
import { mqttNetwork } from "../../../app/mqtt/client.ts";
import { InputError, RunError } from "../../../core/base/errors.ts";
import { messagesOn } from "../../../core/protocol/bus/bus.ts";
import { SetpointGate } from "../../../core/protocol/bus/gate.ts";

const TOPIC = "onceover/v1/uav/operator/command";
const command = (id) => ({ id, timeS: 1, action: "pause" });

async function brokerForTest(port) {
  const broker = await startBroker(port);
  onTestFinished(() => broker.close());
  return broker;
}

async function listener(url) {
  const bus = await mqttNetwork(url, "uav")(["operator/command"]);
  onTestFinished(() => bus.close());
  return bus;
}

test("retained, malformed and non-finite messages, and other vehicles', never arrive", async () => {
  const { url } = await brokerForTest();
  const other = await mqtt.connectAsync(url);
  onTestFinished(() => other.endAsync(true));
  await other.publishAsync(TOPIC, JSON.stringify(command("retained")), { retain: true, qos: 1 });
  const first = firstValueFrom(messagesOn(await listener(url), "operator/command"));
  for (const payload of [
    "",
    "{",
    "null",
    '{"id":"a","timeS":1e999,"action":"land"}',
    '{"id":"a","timeS":1,"action":"x"}',
  ]) {
    await other.publishAsync(TOPIC, payload, { qos: 1 });
  }
  await other.publishAsync(TOPIC.replace("uav", "other"), JSON.stringify(command("other")), { qos: 1 });
  await other.publishAsync(TOPIC, JSON.stringify({ ...command("good"), addedLater: true }));
  expect(await first).toEqual(command("good"));
});

test("a bus comes back after the broker does, and what was published meanwhile is not sent late", async () => {
  const broker = await startBroker();
  const bus = await listener(broker.url);
  const turns = (wanted) => firstValueFrom(bus.online.pipe(filter((online) => online === wanted)));
  await Promise.all([turns(false), broker.close()]);
  bus.publish("operator/command", command("stale"));
  const first = firstValueFrom(messagesOn(bus, "operator/command"));
  await Promise.all([turns(true), brokerForTest(Number(new URL(broker.url).port))]);
  const repeating = setInterval(() => bus.publish("operator/command", command("fresh")), 20);
  onTestFinished(() => clearInterval(repeating));
  expect((await first).id).toBe("fresh");
});

test("a broker that is down is named, without its password", async () => {
  const broker = await startBroker();
  await broker.close();
  const error = await mqttNetwork(broker.url.replace("//", "//me:secret@"), "uav")([]).catch((failure) => failure);
  expect(error).toBeInstanceOf(RunError);
  expect(error.message).toContain(`${broker.url}: nothing is listening there`);
  expect(error.message).not.toContain("secret");
});

test("a server that is no broker is refused", async () => {
  const server = createServer((socket) => socket.resume().end("HTTP/1.1 400 Bad Request\r\n\r\n"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  await expect(mqttNetwork(`mqtt://127.0.0.1:${server.address().port}`, "uav")([])).rejects.toThrow(RunError);
});

test("a bad URL, a name that would change the topic, and a port in use are refused", async () => {
  const { url } = await brokerForTest();
  expect(() => mqttNetwork("localhost:1883", "uav")).toThrow(InputError);
  expect(() => mqttNetwork(url, "uav/#")).toThrow(InputError);
  await expect(startBroker(Number(new URL(url).port))).rejects.toThrow(/in use/);
});

describe("the gate", () => {
  const setpoint = (sequence, pilotId = "a", mode = "follow") => ({ pilotId, sequence, timeS: sequence / 10, mode });

  test("drops what is repeated, overtaken, late or from the future", () => {
    const gate = new SetpointGate();
    expect(gate.admits(setpoint(10), 1.1)).toBe(true);
    expect(gate.admits(setpoint(10), 1.1)).toBe(false);
    expect(gate.admits(setpoint(9), 1.1)).toBe(false);
    expect(gate.admits(setpoint(11), 1.7)).toBe(false);
    expect(gate.admits(setpoint(99), 1.7)).toBe(false);
    expect(gate.admits(setpoint(17), 1.7)).toBe(true);
  });

  test("obeys one pilot until it releases the vehicle or falls silent", () => {
    const gate = new SetpointGate();
    gate.admits(setpoint(0), 0);
    expect(gate.admits(setpoint(1, "b"), 0.1)).toBe(false);
    gate.admits(setpoint(2, "a", "release"), 0.2);
    expect(gate.admits(setpoint(3, "b"), 0.3)).toBe(true);
    expect(gate.admits(setpoint(50, "a"), 5)).toBe(false);
    expect(gate.admits(setpoint(60, "a"), 6)).toBe(true);
  });
});
