import { once } from "node:events";
import { connect } from "node:net";
import fc from "fast-check";
import mqtt from "mqtt";
import { firstValueFrom } from "rxjs";
import { expect, onTestFinished, test, vi } from "vitest";
import { parseUsers } from "../../../app/mqtt/access.ts";
import { startBroker } from "../../../app/mqtt/broker.ts";
import { mqttNetwork } from "../../../app/mqtt/client.ts";
import { MAX_PACKET_BYTES, PacketCap } from "../../../app/mqtt/packet-cap.ts";
import { messagesOn } from "../../../core/protocol/bus/bus.ts";

const PASSWORDS = { crew: "a long: pass@word%", guest: "another-long-one" };
const users = parseUsers(
  "users.txt",
  `# Who may connect\r\ncrew command ${PASSWORDS.crew} \r\n\r\nguest\tWATCH\t${PASSWORDS.guest}`,
);
const TOPIC = "onceover/v1/uav/operator/command";
const order = (action) => ({ id: action, timeS: 0, action });

async function guardedBroker() {
  const broker = await startBroker(0, { users });
  onTestFinished(() => broker.close());
  return broker.url;
}

async function join(url, name, password = PASSWORDS[name]) {
  const bus = await mqttNetwork(
    url.replace("//", `//${name}:${encodeURIComponent(password)}@`),
    "uav",
  )(["operator/command"]);
  onTestFinished(() => bus.close());
  return bus;
}

async function client(url, username, options) {
  const connected = await mqtt.connectAsync(url, {
    username,
    password: PASSWORDS[username],
    reconnectPeriod: 0,
    ...options,
  });
  connected.on("error", () => {});
  onTestFinished(() => connected.end(true));
  return connected;
}

test("beyond loopback the broker does not start without users", async () => {
  await expect(startBroker(0, { host: "0.0.0.0" })).rejects.toThrow(/Add --users FILE/);
});

test("a wrong password, an unknown user and no user are refused, and no password is repeated", async () => {
  const url = await guardedBroker();
  for (const attempt of [
    () => join(url, "crew", PASSWORDS.guest),
    () => join(url, "nobody", ""),
    () => mqttNetwork(url, "uav")([]),
  ]) {
    const { message } = await attempt().catch((error) => error);
    expect(message).toMatch(/Bad username or password.*ONCEOVER_BROKER_PASSWORD/);
    expect(message).not.toContain(PASSWORDS.guest);
  }
});

test("the password may come from the environment", async () => {
  vi.stubEnv("ONCEOVER_BROKER_PASSWORD", PASSWORDS.crew);
  onTestFinished(() => vi.unstubAllEnvs());
  const bus = await join(await guardedBroker(), "crew", "");
  const heard = firstValueFrom(messagesOn(bus, "operator/command"));
  bus.publish("operator/command", order("pause"));
  expect(await heard).toEqual(order("pause"));
});

test("a watcher hears commands, but can send none, nor leave one as its will", async () => {
  const url = await guardedBroker();
  const [crew, guest] = [await join(url, "crew"), await join(url, "guest")];
  const firsts = [crew, guest].map((bus) => firstValueFrom(messagesOn(bus, "operator/command")));
  const payload = JSON.stringify(order("land"));
  const meddler = await client(url, "guest", { will: { topic: TOPIC, payload } });
  meddler.publish(TOPIC, payload);
  await once(meddler, "close");
  crew.publish("operator/command", order("pause"));
  expect(await Promise.all(firsts)).toEqual([order("pause"), order("pause")]);
});

test("a watcher that takes a commander's client id does not throw it out", async () => {
  const url = await guardedBroker();
  const pilot = await client(url, "crew", { clientId: "pilot" });
  await client(url, "guest", { clientId: "pilot" });
  await pilot.publishAsync(TOPIC, "{}", { qos: 1 });
  expect(pilot.connected).toBe(true);
});

test("a packet over the cap ends its connection at its header, and one under it passes", async () => {
  const url = await guardedBroker();
  const stranger = connect(Number(new URL(url).port), "127.0.0.1").on("error", () => {});
  stranger.resume().write(Buffer.from([0x10, 0xff, 0xff, 0xff, 0x7f]));
  await once(stranger, "close");
  const crew = await client(url, "crew");
  await crew.publishAsync(TOPIC, Buffer.alloc(MAX_PACKET_BYTES - 100), { qos: 1 });
  crew.publish(TOPIC, Buffer.alloc(MAX_PACKET_BYTES));
  await new Promise((resolve) => crew.once("close", resolve));
});

test("the cap follows packets of any length, however the stream is cut", () => {
  const header = (length) => (length < 128 ? [length] : [0x80 | (length % 128), ...header(length >> 7)]);
  const packet = (length) => Buffer.concat([Buffer.from([0x30, ...header(length)]), Buffer.alloc(length, 0xff)]);
  const property = fc.property(
    fc.array(fc.nat(20_000), { maxLength: 6 }),
    fc.integer({ min: 1, max: 5000 }),
    (lengths, piece) => {
      const stream = Buffer.concat([10, ...lengths].map(packet));
      const cap = new PacketCap();
      for (let at = 0; at < stream.length; at += piece) if (!cap.admits(stream.subarray(at, at + piece))) return false;
      return !cap.admits(Buffer.from([0x30, ...header(MAX_PACKET_BYTES + 1)]));
    },
  );
  fc.assert(property, { seed: 1 });
});

test.each([
  ["crew hunter2-hunter2", /line 1: write a name/],
  ["crew command hunter2", /line 1: the password needs 12/],
  ["crew command hunter2-hunter2\ncrew watch hunter2-hunter2", /line 2: this name is already taken/],
  ["# hunter2", /lists no user/],
])("a bad list of users is refused without being quoted", (text, message) => {
  expect(() => parseUsers("users.txt", text)).toThrow(message);
  expect(() => parseUsers("users.txt", text)).not.toThrow(/hunter2/);
});
