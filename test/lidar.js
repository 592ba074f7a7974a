// A small yard with a LiDAR, and an aircraft that is moved along a given path rather than flown.
import { FixPublisher } from "../bridge/tracker/publisher.ts";
import { subtract } from "../core/math/frames.ts";
import { fixOf } from "../core/positioning/fix.ts";
import { Scanner } from "../sim/lidar/scanner.ts";
import { TrackerModel } from "../sim/lidar/tracker-model.ts";
import { scenarioOf } from "./missions.js";
import { box, sceneOf } from "./shapes.js";

export const STATION = { positionM: [0, 0, 1.5], yawDeg: 0, tiltDeg: 0 };

/** Open to the east, but for a post at (5, 2) and a screen at x = 4, from y = -4 to -2.5. */
export const yardParts = () => ({
  shed: box([-3, 7, 0], [4, 11, 4]),
  hall: box([-12, -9, 0], [-7, 3, 5]),
  crate: box([2, -9, 0], [4, -7, 2]),
  post: box([4.93, 1.93, 0], [5.07, 2.07, 4]),
  screen: box([4, -4, 0], [4.1, -2.5, 4]),
});

export const yard = () => sceneOf(yardParts(), { groundZ: 0 });

/** Two people who cross between the sensor and the aircraft, and behind the aircraft. */
export const WALKERS = [
  {
    pathM: [
      [3, -1.8, 0],
      [3, 5, 0],
    ],
  },
  {
    pathM: [
      [11, -5, 0],
      [11, 5, 0],
    ],
    speedMps: 1,
  },
];

/** As much of a mission as a LiDAR and a tracker need. */
export function trackedMission({ station = STATION, walkers = [], ...rest } = {}) {
  const scenario = scenarioOf({ positioning: { kind: "lidar", stations: [station], walkers }, ...rest });
  return { scenario, sorties: [{ station: 0, waypoints: [] }] };
}

export const truthAt = (timeS, positionM) => ({ timeS, positionM, yawDeg: 0, pitchDeg: 0, rollDeg: 0 });

/** A slow loop of about 0.4 m/s, a metre either side of a centre and 0.7 m above and below it. */
export const loopAround =
  ([x, y, z]) =>
  (timeS) => [x + Math.sin(0.23 * timeS), y + Math.sin(0.31 * timeS), z + 0.7 * Math.sin(0.37 * timeS)];

/**
 * Follows `pathAt(timeS)`, and returns each fix with its error and each tick's state. `believed` is the mission that
 * the tracker is given, and `edit` may change a tick's packets on their way.
 */
export function followPackets(scene, mission, pathAt, durationS, options = {}) {
  const { seed = 1, believed = mission, map = scene, edit = (packets) => packets } = options;
  const scanner = new Scanner(scene, mission, seed);
  const publisher = new FixPublisher(believed, map, () => {});
  const [fixes, states] = [[], []];
  for (let tick = 0; tick <= 10 * durationS; tick++) {
    const timeS = tick / 10;
    const packets = edit(scanner.packetsUntil(truthAt(timeS, pathAt(timeS)), 0), timeS);
    fixes.push(...packets.map((packet) => publisher.push(packet)).filter(Boolean));
    publisher.hearClock(timeS);
    states.push(publisher.status.state);
  }
  return { fixes: withErrors(fixes, pathAt), states, publisher, scanner };
}

export function followModel(scene, mission, pathAt, durationS, { seed = 1 } = {}) {
  const model = new TrackerModel(scene, mission, seed);
  const ticks = Array.from({ length: 10 * durationS + 1 }, (_, tick) => tick / 10);
  const sweeps = ticks.flatMap((timeS) => model.sweepsUntil(truthAt(timeS, pathAt(timeS)), 0));
  return { fixes: withErrors(sweeps.map((sweep) => fixOf(sweep)).filter(Boolean), pathAt) };
}

const withErrors = (fixes, pathAt) =>
  fixes.map((fix) => ({ ...fix, errorM: subtract(fix.positionM, pathAt(fix.timeS)) }));

const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value * value, 0) / values.length);

/** Over every fix, the predicted ones too. */
export const accuracyOf = (fixes) => ({
  levelM: rms(fixes.map(({ errorM }) => Math.hypot(errorM[0], errorM[1]))),
  heightM: rms(fixes.map(({ errorM }) => errorM[2])),
  heightSigmas: rms(fixes.map(({ errorM, sigmaM }) => errorM[2] / sigmaM[2])),
  measured: fixes.filter(({ coasting }) => !coasting).length,
});

/** A classic little-endian capture of UDP datagrams over Ethernet. */
export function pcapOf(datagrams) {
  const header = Buffer.from("d4c3b2a1020004000000000000000000ffff000001000000", "hex");
  const records = datagrams.map((datagram) => {
    const record = Buffer.concat([Buffer.alloc(16), ethernetFrame(datagram)]);
    for (const at of [8, 12]) record.writeUInt32LE(record.length - 16, at);
    return record;
  });
  return Buffer.concat([header, ...records]);
}

export function ethernetFrame(datagram) {
  const headers = Buffer.alloc(42);
  headers.writeUInt16BE(0x0800, 12);
  headers[14] = 0x45;
  headers[23] = 17;
  headers.writeUInt16BE(8 + datagram.length, 38);
  return Buffer.concat([headers, datagram]);
}
