import { describe, expect, test } from "vitest";
import { FixPublisher } from "../../../bridge/tracker/publisher.ts";
import { setStamp, stampOf } from "../../../core/protocol/vlp16.ts";
import { Scanner } from "../../../sim/lidar/scanner.ts";
import {
  accuracyOf,
  followPackets,
  loopAround,
  STATION,
  trackedMission,
  truthAt,
  WALKERS,
  yard,
  yardParts,
} from "../../lidar.js";
import { box, sceneOf } from "../../shapes.js";

const scene = yard();
const away = () => [200, 0, 2];
const changes = (states) => states.filter((state, tick) => state !== states[tick - 1]);
const worstM = (fixes) => Math.max(...fixes.map(({ errorM }) => Math.hypot(...errorM)));

describe("accuracy", () => {
  test.each([
    ["level", STATION],
    ["tilted", { ...STATION, yawDeg: 40, tiltDeg: 8 }],
  ])("a %s sensor is within 5 cm level and 12 cm in height out to 10 m, with two walkers about", (_, station) => {
    const centreM = [8.7, 0, 2];
    const mission = trackedMission({ station, walkers: WALKERS, home: centreM });
    const { levelM, heightM, heightSigmas, measured } = accuracyOf(
      followPackets(scene, mission, loopAround(centreM), 25).fixes,
    );
    expect(levelM).toBeLessThan(0.05);
    expect(heightM).toBeLessThan(0.12);
    expect(heightSigmas).toBeLessThan(1.5);
    expect(measured).toBeGreaterThan(205);
  });

  test("the velocity is that of the path", () => {
    const { fixes } = followPackets(scene, trackedMission({ home: [7, -1, 2] }), (timeS) => [7, timeS - 1, 2], 3);
    expect(fixes.at(-1).velocityMps[0]).toBeCloseTo(0, 0);
    expect(fixes.at(-1).velocityMps[1]).toBeCloseTo(1, 0);
  });

  test("a quick climb and descent far out never leave the height behind", () => {
    const mission = trackedMission({ home: [11.5, 0, 2.2], vehicle: { poleHeightM: 0.5 } });
    const { fixes } = followPackets(scene, mission, (timeS) => [11.5, 0, 2.2 + 1.5 * Math.sin(timeS)], 14);
    expect(fixes.filter(({ coasting }) => !coasting).length).toBeGreaterThan(125);
    expect(worstM(fixes)).toBeLessThan(0.45);
    expect(accuracyOf(fixes).heightM).toBeLessThan(0.12);
  });

  test("an aircraft that stands at home is found within a second", () => {
    const { fixes } = followPackets(scene, trackedMission({ home: [6, 0, 0] }), () => [6, 0, 0.04], 1);
    expect(fixes.length).toBeGreaterThan(3);
    expect(worstM(fixes)).toBeLessThan(0.15);
  });
});

describe("other things", () => {
  test("people are never taken for the aircraft, even at home or with only a head over a wall", () => {
    const walled = sceneOf({ ...yardParts(), wall: box([8, -6, 0], [8.2, -1, 1.52]) }, { groundZ: 0 });
    const walkers = [
      {
        pathM: [
          [6, -1, 0],
          [6, 5, 0],
        ],
      },
      {
        pathM: [
          [9, -6, 0],
          [9, 0, 0],
        ],
      },
      { pathM: [[6.5, 0.5, 0]] },
    ];
    expect(followPackets(walled, trackedMission({ walkers, home: [6, 0, 0] }), away, 8).fixes).toEqual([]);
  });

  test("a hanging thing that the map lacks does not steal the track of an aircraft that vanishes beside it", () => {
    const real = sceneOf({ ...yardParts(), lamp: box([7, 0.8, 2], [7.05, 0.85, 2.3]) }, { groundZ: 0 });
    const pathAt = (timeS) => (timeS < 2.05 ? [7, -0.4, 2] : away());
    const { states } = followPackets(real, trackedMission({ home: [7, -0.6, 2] }), pathAt, 6, { map: scene });
    expect(changes(states)).toEqual(["localising", "searching", "tracking", "coasting", "lost"]);
  });

  test("an aircraft far from home is found once it moves", () => {
    const pathAt = (timeS) => [7, Math.max(0, timeS - 2) * 0.5, 2];
    const { fixes } = followPackets(scene, trackedMission({ home: [-4, 0, 0] }), pathAt, 4);
    expect(fixes[0].timeS).toBeGreaterThan(2.5);
    expect(worstM(fixes)).toBeLessThan(0.15);
  });
});

describe("gaps", () => {
  test("it coasts behind a post", () => {
    const { states, fixes } = followPackets(
      scene,
      trackedMission({ home: [8, 2.4, 2] }),
      (timeS) => [8, 2.4 + 0.4 * timeS, 2],
      4,
    );
    expect(states).toContain("coasting");
    expect(states).not.toContain("lost");
    expect(accuracyOf(fixes.filter(({ coasting }) => !coasting)).levelM).toBeLessThan(0.05);
    const coasted = fixes.filter(({ coasting }) => coasting);
    expect(coasted.filter(({ errorM, sigmaM }) => Math.abs(errorM[1]) > 4 * sigmaM[1])).toEqual([]);
  });

  test("behind a screen it coasts for a second with a growing sigma, falls silent, and finds the aircraft again", () => {
    const { states, fixes } = followPackets(
      scene,
      trackedMission({ home: [6, -2.5, 2] }),
      (timeS) => [6, -2.5 - 0.7 * timeS, 2],
      7,
    );
    expect(changes(states).slice(-4)).toEqual(["tracking", "coasting", "lost", "tracking"]);
    const coasted = fixes.filter(({ coasting, timeS }) => coasting && timeS > 1.5 && timeS < 4);
    expect(coasted.length).toBeLessThanOrEqual(10);
    expect(coasted.at(-1).sigmaM[1]).toBeGreaterThan(4 * coasted[0].sigmaM[1]);
    expect(worstM(fixes.slice(-5))).toBeLessThan(0.15);
  });

  test("lost, repeated, late and foreign datagrams do no harm", () => {
    const edit = (packets) =>
      packets.flatMap((packet, index) => {
        if (index % 20 === 7) return [];
        return index % 9 === 4
          ? [packet, packet, packets[index - 3], new Uint8Array(512), new Uint8Array(1206)]
          : [packet];
      });
    const { fixes } = followPackets(scene, trackedMission({ home: [7, 0, 2] }), loopAround([7, 0, 2]), 6, { edit });
    expect(fixes.length).toBeGreaterThan(50);
    expect(accuracyOf(fixes).levelM).toBeLessThan(0.05);
  });

  test("the sensor's clock may pass the full hour", () => {
    let shiftS;
    const edit = (packets) => {
      for (const packet of packets) {
        shiftS ??= 7198 - stampOf(packet);
        setStamp(packet, stampOf(packet) + shiftS);
      }
      return packets;
    };
    const { fixes, states } = followPackets(scene, trackedMission({ home: [7, 0, 2] }), loopAround([7, 0, 2]), 4, {
      edit,
    });
    expect(states.slice(10)).not.toContain("lost");
    expect(fixes.at(-1).timeS).toBeCloseTo(4, 0);
    expect(worstM(fixes)).toBeLessThan(0.2);
  });

  test("a tripod that is knocked is localised anew", () => {
    const mission = trackedMission({ home: [7, 0, 2] });
    const knocked = new Scanner(scene, trackedMission({ station: { ...STATION, yawDeg: 3 } }), 1);
    const edit = (packets, timeS) => {
      const turned = knocked.packetsUntil(truthAt(timeS, [7, 0, 2]), 0);
      return timeS < 1 ? packets : turned;
    };
    const { fixes } = followPackets(scene, mission, () => [7, 0, 2], 5, { edit });
    expect(fixes.at(-1).timeS).toBeGreaterThan(4.8);
    expect(accuracyOf(fixes.slice(-5)).levelM).toBeLessThan(0.05);
  });
});

test("a dual return is read by its strongest echo", () => {
  // Each packet becomes two, in which every block follows an empty one with its azimuth.
  const edit = (packets) =>
    packets.flatMap((packet) =>
      [0, 1].map((half) => {
        const dual = packet.slice().fill(0, 0, 1200);
        for (let pair = 0; pair < 6; pair++) {
          const block = packet.subarray(100 * (6 * half + pair), 100 * (6 * half + pair + 1));
          dual.set(block.subarray(0, 4), 200 * pair);
          dual.set(block, 200 * pair + 100);
        }
        dual[1204] = 0x39;
        setStamp(dual, stampOf(packet) + half * 6 * 110.592e-6);
        return dual;
      }),
    );
  const { fixes } = followPackets(scene, trackedMission({ home: [7, 0, 2] }), loopAround([7, 0, 2]), 3, { edit });
  expect(fixes.length).toBeGreaterThan(22);
  expect(accuracyOf(fixes).levelM).toBeLessThan(0.04);
});

test("another Velodyne is refused by name", () => {
  const scanner = new Scanner(scene, trackedMission(), 1);
  const [packet] = [0, 0.1].flatMap((timeS) => scanner.packetsUntil(truthAt(timeS, away()), 0));
  packet[1205] = 0x21;
  expect(() => new FixPublisher(trackedMission(), scene, () => {}).push(packet)).toThrow(/HDL-32E/);
});
