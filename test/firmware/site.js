// The yard, planned and cleared once for all the tests; and the two ways to fly it on real firmware.
import { createSocket } from "node:dgram";
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { filter, firstValueFrom, Subject, timeout } from "rxjs";
import { inject, onTestFailed, onTestFinished } from "vitest";
import { DEFAULT_VEHICLE_NAME } from "../../app/cli/flight-options.ts";
import { startBroker } from "../../app/mqtt/broker.ts";
import { listenTo } from "../../app/mqtt/client.ts";
import { distance, norm, subtract } from "../../core/math/frames.ts";
import { NOMINAL_PLACE } from "../../core/protocol/mavlink/constants.ts";
import { folderWith } from "../folder.js";
import { startOnceover } from "../onceover.js";
import { freeUdpUrl, planAndClear, YARD_LIDAR, yardFolder } from "../yard.js";
import { PORTS, startFirmware } from "./autopilots.js";
import { GroundStation } from "./ground-station.js";

/** Firmware does not say that it is simulated, so it needs all that a real aircraft does. */
const FLIGHTS = 59;
const PATIENCE_S = 600;
export const ON_GROUND_M = 0.3;
const ON_SATELLITES = {
  positioning: { kind: "rtk" },
  origin: { ...NOMINAL_PLACE, yBearingDeg: 40, accuracyM: 0.02, bearingAccuracyDeg: 0.05 },
};
const SETTINGS = {
  // The fence keeps the aircraft off the upper edge of the LiDAR's beams, where fixes come and go.
  tracker: { positioning: YARD_LIDAR, fence: { min: [-8, -8, 0], max: [12, 8, 4.6] } },
  satellites: ON_SATELLITES,
  // On the yard's own short legs ArduCopter never gains more speed than the plan's. No bridge arms this one.
  distant: { ...ON_SATELLITES, home: [-12, 0, 0], origin: { ...ON_SATELLITES.origin, positionM: [-12, 0, 0] } },
};

/** A folder of the test's own, with mission.json and preflight.json. */
export async function clearedYard(positioning) {
  const kept = join(inject("plans"), positioning);
  if (!existsSync(kept)) {
    const planned = yardFolder(SETTINGS[positioning]);
    await planAndClear("yard.json", planned(), positioning === "distant" ? 2 : FLIGHTS);
    cpSync(planned(), kept, { recursive: true });
  }
  const path = folderWith();
  cpSync(kept, path(), { recursive: true });
  return path;
}

/** The twin's truth, ten times a second, each with what the autopilot last reported. */
export class Track {
  points = [];
  added = new Subject();

  get now() {
    return this.points.at(-1);
  }

  add({ timeS, positionM }, { mode, armed } = {}) {
    const last = this.now ?? { timeS: -Infinity, positionM };
    const velocityMps = subtract(positionM, last.positionM).map((metres) => metres / (timeS - last.timeS));
    this.points.push({ timeS, positionM, velocityMps, speedMps: norm(velocityMps), mode, armed });
    this.added.next(this.now);
  }

  until(holds) {
    return firstValueFrom(this.added.pipe(filter(holds), timeout(1000 * PATIENCE_S)));
  }

  after(durationS, { timeS } = this.now) {
    return this.until((point) => point.timeS >= timeS + durationS);
  }

  between(from, to = this.now) {
    return this.points.filter(({ timeS }) => timeS >= from.timeS && timeS <= to.timeS);
  }

  /** Each mode in the air from a point on, and how many seconds later it began. */
  modesSince(from) {
    const sinceS = {};
    for (const { mode, timeS, positionM } of this.between(from)) {
      if (positionM[2] > ON_GROUND_M) sinceS[mode] ??= timeS - from.timeS;
    }
    return sinceS;
  }

  farthestM(from, to, measure = distance) {
    return Math.max(...this.between(from, to).map(({ positionM }) => measure(positionM, from.positionM)));
  }
}

export const levelM = ([x, y], [otherX, otherY] = [0, 0]) => Math.hypot(x - otherX, y - otherY);

/** Prints the figures that docs/firmware.md gives. */
export function report(title, figures) {
  console.log(
    title,
    JSON.stringify(figures, (_, value) => (typeof value === "number" ? +value.toFixed(2) : value)),
  );
}

/** The radio between the bridge and the firmware. `passes` says which datagrams get through, and which way. */
function radioTo(bridgeUrl) {
  const [air, ground] = [createSocket("udp4"), createSocket("udp4")];
  const radio = { passes: () => true, toAircraft: (bytes) => aircraft && air.send(bytes, aircraft.port, "127.0.0.1") };
  let aircraft;
  air.bind(PORTS.bridge, "127.0.0.1").on("message", (bytes, sender) => {
    aircraft = sender;
    if (radio.passes(bytes, "down")) ground.send(bytes, Number(new URL(bridgeUrl).port), "127.0.0.1");
  });
  ground.bind(0, "127.0.0.1").on("message", (bytes) => radio.passes(bytes, "up") && radio.toAircraft(bytes));
  onTestFinished(() => [air, ground].forEach((socket) => void socket.close()));
  return radio;
}

/** Starts the firmware, the twin, the tracker, the bridge and the pilot, each as a process, and lets them fly. */
export async function startFlight(autopilot, positioning, { realTime = false, withRadio = false } = {}) {
  const path = await clearedYard(positioning);
  const [broker, lidar] = [await startBroker(), await freeUdpUrl()];
  onTestFinished(() => broker.close());
  const flight = { path, track: new Track(), heard: {}, notices: [], parts: {} };
  const { parts, track, heard, notices } = flight;
  const part = (name, command, ...flags) => {
    parts[name] = startOnceover([command, "mission.json", "--broker", broker.url, ...flags], path());
    return parts[name];
  };
  onTestFailed(() => {
    for (const [name, { output }] of Object.entries(parts))
      console.log(`--- ${name}\n${(output.stdout + output.stderr).slice(-3000)}`);
    console.log(flight.station?.texts.join("\n"), track.now);
  });

  const topics = ["twin/truth", "twin/collision", "vehicle/notice", "vehicle/state", "tracker/fix", "pilot/event"];
  const bus = await listenTo(broker.url, DEFAULT_VEHICLE_NAME, topics);
  onTestFinished(() => bus.close());
  bus.deliveries.subscribe(({ topic, message }) => {
    heard[topic] = message;
    if (topic === "vehicle/notice") notices.push(message.text);
    if (topic === "twin/truth") track.add(message, flight.station);
  });

  const { vehicle, hil } = autopilot;
  const speed = ["--speed", realTime ? "1" : "10"];
  const twin = part("twin", "sim", "--vehicle", vehicle, "--hil", hil, "--lidar-to", lidar, ...speed);
  twin.ended.then(({ stdout, stderr }) => track.added.error(new Error(stdout + stderr)));
  if (positioning === "tracker") await part("tracker", "tracker", "--source", lidar).says(/listens/);
  await twin.says(/waits for/);
  parts.firmware = startFirmware(autopilot, positioning === "tracker");
  flight.station = await GroundStation.connect(autopilot);

  const link = withRadio ? await freeUdpUrl() : `udp://127.0.0.1:${PORTS.bridge}`;
  flight.radio = withRadio && radioTo(link);
  const clock = ["--clock", realTime ? "wall" : "aircraft"];
  const bridge = part("bridge", "bridge", "--vehicle", vehicle, "--link", link, ...clock, "--wait", "180", "--arm");
  await bridge.says(/arms as soon/).catch((error) => Promise.reject(new Error(error.message + bridge.output.stdout)));
  part("pilot", "fly", "--vehicle", "remote", "--json", "--out", "firmware");
  return flight;
}
