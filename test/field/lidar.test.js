// The decoder and the tracker on real Velodyne recordings.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { directionOf, forEachFiring, rangeOf } from "../../bridge/tracker/decode.ts";
import { CaptureReader } from "../../bridge/tracker/pcap.ts";
import { Tracker } from "../../bridge/tracker/tracker.ts";
import { distance, norm, scale, subtract } from "../../core/math/frames.ts";
import { outlineOf } from "../../core/positioning/outline.ts";
import {
  azimuthOf,
  isDataPacket,
  LASERS,
  returnAt,
  ringOfLaser,
  setWord,
  stampOf,
  wordAt,
} from "../../core/protocol/vlp16.ts";
import { aircraftCylinders, hitM } from "../../sim/lidar/movers.ts";
import { accuracyOf, trackedMission } from "../lidar.js";
import { sceneOf } from "../shapes.js";
import { dataFile } from "./data.js";

const read = (name) => new CaptureReader().push(readFileSync(dataFile(`hardware/lidar/${name}`)));
const ORIGIN = { positionM: [0, 0, 0], yawDeg: 0, tiltDeg: 0 };
const TURN = 76;

const RECORDINGS = [
  {
    name: "vlp16_static_1000packets.bin",
    mapTurns: 3,
    counts: [1000, 2666163099, 1325776, 10342, 13, 203034, 0.5, 12.344],
  },
  { name: "vlp16_static_gps.pcap", mapTurns: 1, counts: [293, 1082340595, 387515, 11888, 4, 73486, 0.5, 2.838] },
];

/** In the order of the packet, with the empty returns left out. */
function pointsOf(packet) {
  const pointsM = [];
  forEachFiring(packet, (block, firing) => {
    for (let laser = 0; laser < LASERS; laser++) {
      const rangeM = rangeOf(packet, block, firing, ringOfLaser(laser));
      if (rangeM > 0) pointsM.push(scale(directionOf(packet, block, firing, laser), rangeM));
    }
  });
  return pointsM;
}

/** Each return as a small disc that faces the sensor. */
function mapOf(packets) {
  const discs = packets
    .flatMap(pointsOf)
    .flatMap((pointM) => [...pointM, ...pointM.map((value) => value / norm(pointM)), 0.004 * norm(pointM)]);
  return sceneOf([], { discs });
}

/** The later turns again and again, for three seconds, with stamps that run on. */
function replayed(packets) {
  const firstAzimuth = azimuthOf(packets[0], 0);
  const whole = packets.slice(
    0,
    packets.findLastIndex((packet) => (azimuthOf(packet, 11) - firstAzimuth + 36_000) % 36_000 > 35_500) + 1,
  );
  return Array.from({ length: 2260 }, (_, index) => {
    const packet = Buffer.from(whole[index % whole.length]);
    packet.writeUInt32LE(Math.round(1327.104 * index), 1200);
    return packet;
  });
}

function addAircraft(packet, cylinders) {
  forEachFiring(packet, (block, firing) => {
    for (let laser = 0; laser < 16; laser++) {
      const direction = directionOf(packet, block, firing, laser);
      const range = Math.round(
        Math.min(...cylinders.map((cylinder) => hitM(cylinder, [0, 0, 0], ...direction))) / 0.002,
      );
      const at = returnAt(block, firing, laser);
      if (range < (wordAt(packet, at) || Infinity)) setWord(packet, at, range);
    }
  });
}

/** The place about a metre out with the most room around it, in sight of the sensor. */
function freestPlace(map) {
  const placesM = [0.9, 1.2, 1.6].flatMap((rangeM) =>
    Array.from({ length: 72 }, (_, step) => [rangeM * Math.cos(step / 11.46), rangeM * Math.sin(step / 11.46), -0.05]),
  );
  const roomM = (placeM) =>
    map.leastClearanceM(
      placeM.map((value) => 0.6 * value),
      placeM,
      0.6,
    );
  return placesM.sort((a, b) => roomM(b) - roomM(a))[0];
}

describe.each(RECORDINGS)("$name", ({ name, mapTurns, counts }) => {
  const packets = read(name).filter(isDataPacket);

  test("the decoder gives the recording's counts", () => {
    const rangesM = packets
      .flatMap(pointsOf)
      .map(norm)
      .sort((a, b) => a - b);
    const azimuths = packets.flatMap((packet) => Array.from({ length: 12 }, (_, block) => azimuthOf(packet, block)));
    const [firstUs, lastUs] = [packets[0], packets.at(-1)].map((packet) => Math.round(1e6 * stampOf(packet)));
    const passes = azimuths.filter((azimuth, index) => azimuth < azimuths[index - 1]).length;
    const extremesM = [rangesM[0], rangesM.at(-1)].map((rangeM) => Number(rangeM.toFixed(3)));
    expect([packets.length, firstUs, lastUs - firstUs, azimuths[0], passes, rangesM.length, ...extremesM]).toEqual(
      counts,
    );
  });

  test("with early turns as the map, later ones give no false track and an added aircraft is followed", () => {
    const map = mapOf(packets.slice(0, mapTurns * TURN));
    const homeM = freestPlace(map);
    const { scenario } = trackedMission({ home: homeM, fence: { min: [-15, -15, -5], max: [15, 15, 5] } });
    const sweepsOf = (stream) => {
      const tracker = new Tracker(map, scenario, ORIGIN);
      const sweeps = stream.map((packet) => tracker.push(packet)).filter(Boolean);
      expect(tracker.fit.refusal).toBeUndefined();
      expect(distance(tracker.fit.pose.positionM, [0, 0, 0])).toBeLessThan(0.03);
      return sweeps;
    };
    const later = replayed(packets.slice(mapTurns * TURN));
    const empty = sweepsOf(later);
    expect(empty.filter(({ estimate }) => estimate)).toEqual([]);
    // The second recording is of a cubbyhole, where the yaw is barely firm and localising can take a second try.
    expect(empty.filter(({ state }) => state === "searching").length).toBeGreaterThan(15);

    const pathAt = (timeS) => [
      homeM[0] + 0.12 * Math.sin(2 * timeS),
      homeM[1] + 0.12 * Math.cos(2 * timeS),
      homeM[2] + 0.05 * Math.sin(timeS),
    ];
    for (const packet of later)
      addAircraft(packet, aircraftCylinders(outlineOf(scenario.vehicle), pathAt(stampOf(packet)), [0, 0, 1]));
    const sweeps = sweepsOf(later).filter(({ state }) => state === "tracking");
    expect(sweeps.length).toBeGreaterThanOrEqual(15);
    const { levelM, heightM } = accuracyOf(
      sweeps.map(({ estimate }) => ({ ...estimate, errorM: subtract(estimate.positionM, pathAt(estimate.timeS)) })),
    );
    expect(levelM).toBeLessThan(0.03);
    expect(heightM).toBeLessThan(0.04);
  });
});

test("the HDL-32E is refused by name, and an Ouster's packets are passed over", () => {
  expect(() => read("hdl32e.pcap").filter(isDataPacket)).toThrow(/HDL-32E/);
  expect(read("ouster_os1_32.pcap").filter(isDataPacket)).toEqual([]);
});
