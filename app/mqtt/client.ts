import { randomUUID } from "node:crypto";
import { Socket } from "node:net";
import { unescape as unescapeText } from "node:querystring";
import mqtt, { type MqttClient } from "mqtt";
import { Subject } from "rxjs";
import { InputError, RunError } from "../../core/base/errors.ts";
import type { Bus, Delivery, Listener, Network } from "../../core/protocol/bus/bus.ts";
import { decode, encode } from "../../core/protocol/bus/wire.ts";
import { BUS_VERSION, type Topic } from "../../core/schema/messages.ts";

const CONNECT_TIMEOUT_MS = 4000;
const ROOT = `onceover/v${BUS_VERSION}/`;
const SCHEMES = ["mqtt:", "mqtts:", "ws:", "wss:"];

/** The broker's address without its credentials, fit for a message or a log. */
function brokerAddress(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !SCHEMES.includes(parsed.protocol)) {
    throw new InputError("The broker's URL is not valid. Write it as mqtt://HOST:PORT; mqtts, ws and wss work too.");
  }
  return `${parsed.protocol}//${parsed.host}`;
}

function topicPrefix(vehicleName: string): string {
  if (!/^[\w-]{1,64}$/.test(vehicleName)) {
    throw new InputError(
      `The name ${JSON.stringify(vehicleName)} cannot stand in a topic. Use up to 64 letters, digits, "-" and "_".`,
    );
  }
  return `${ROOT}${vehicleName}/`;
}

function firstConnection(client: MqttClient): Promise<void> {
  return new Promise((resolve, reject) => {
    client.once("connect", () => resolve());
    client.once("error", reject);
    client.once("close", () => reject(new Error("it did not answer as an MQTT broker")));
  });
}

function busOver(client: MqttClient, prefix: string): Bus {
  const deliveries = new Subject<Delivery>();
  const online = new Subject<boolean>();
  client.on("message", (topic, payload, { retain }) => {
    const nameEnd = topic.indexOf("/", ROOT.length);
    // Nothing is published retained, so what arrives retained is stale.
    const envelope = retain ? undefined : decode(topic.slice(nameEnd + 1), payload);
    if (envelope) deliveries.next(Object.assign(envelope, { payload, vehicleName: topic.slice(ROOT.length, nameEnd) }));
  });
  client.on("connect", () => online.next(true));
  client.on("offline", () => online.next(false));
  return {
    deliveries,
    online,
    publish(topic, message) {
      if (client.connected) client.publish(prefix + topic, encode(message));
    },
    async close() {
      const cutOff = setTimeout(() => client.stream.destroy(), 1000);
      await client.endAsync(!client.connected);
      clearTimeout(cutOff);
    },
  };
}

/** A password is better given in the environment than in the URL, which other users of the computer can see. */
function credentialsOf(url: string): { username?: string; password?: string } {
  const { username, password } = new URL(url);
  if (!username) return {};
  return { username: unescapeText(username), password: unescapeText(password) || process.env.ONCEOVER_BROKER_PASSWORD };
}

function adviceOn({ code = "", message }: { code?: string | number; message: string }): string {
  if (code === 4 || code === 5 || /subscribe/i.test(message)) {
    return "Put the user in the URL, as in mqtt://NAME@HOST, and the password in ONCEOVER_BROKER_PASSWORD.";
  }
  if (/CERT|SIGNATURE/.test(String(code))) {
    return "Name the broker's certificate in NODE_EXTRA_CA_CERTS, and use the host that it was made for.";
  }
  return "Check the URL and that the broker is running, or leave out --broker to use the embedded one.";
}

async function join(url: string, prefix: string, topics: readonly Topic[]): Promise<Bus> {
  const { pathname, search } = new URL(url);
  const client = mqtt.connect(brokerAddress(url) + (url.startsWith("ws") ? pathname + search : ""), {
    ...credentialsOf(url),
    clientId: `onceover-${randomUUID().slice(0, 13)}`,
    connectTimeout: CONNECT_TIMEOUT_MS,
    reconnectPeriod: 250,
    // A setpoint queued while offline would arrive stale.
    queueQoSZero: false,
    // The default builds a table of 65,536 buffers, which only pays where packets carry ids.
    writeCache: false,
    log: () => {},
  });
  // A failure shows as `online` going false, and the parts' own watchdogs act on silence.
  client.on("error", () => {});
  // Nagle's algorithm would add 40 ms or more to each round trip.
  client.on("connect", () => client.stream instanceof Socket && client.stream.setNoDelay(true));
  try {
    await firstConnection(client);
    if (topics.length > 0) await client.subscribeAsync(topics.map((topic) => prefix + topic));
  } catch (error) {
    client.end(true);
    const { code, message } = error as NodeJS.ErrnoException;
    const why = code === "ECONNREFUSED" ? "nothing is listening there" : message || code;
    throw new RunError(`Cannot use the MQTT broker at ${brokerAddress(url)}: ${why}. ${adviceOn({ code, message })}`);
  }
  return busOver(client, prefix);
}

/** The bus of the named vehicle on a broker. Several vehicles can share one broker under different names. */
export function mqttNetwork(url: string, vehicleName: string): Network {
  brokerAddress(url);
  const prefix = topicPrefix(vehicleName);
  return (topics) => join(url, prefix, topics);
}

/** A connection that can only listen: to the named vehicle, or with no name to every one on the broker. */
export async function listenTo(
  url: string,
  vehicleName: string | undefined,
  topics: readonly Topic[],
): Promise<Listener> {
  brokerAddress(url);
  return join(url, vehicleName === undefined ? `${ROOT}+/` : topicPrefix(vehicleName), topics);
}
