import { expect, test } from "vitest";
import { add, normalise, RAD_PER_DEG, toScene } from "../../../core/math/frames.ts";
import { Scanner } from "../../../sim/lidar/scanner.ts";
import {
  accuracyOf,
  followModel,
  followPackets,
  loopAround,
  STATION,
  trackedMission,
  truthAt,
  WALKERS,
  yard,
} from "../../lidar.js";

const ELEVATIONS_DEG = [-15, 1, -13, 3, -11, 5, -9, 7, -7, 9, -5, 11, -3, 13, -1, 15];

/** Written from the sensor's manual, and sharing nothing with the product's decoder. */
function* returnsOf(packet) {
  const view = Buffer.from(packet);
  for (let block = 0; block < 12; block++) {
    for (let slot = 0; slot < 32; slot++) {
      const lateUs = 55.296 * (slot >> 4) + 2.304 * (slot % 16);
      const azimuth = (view.readUInt16LE(100 * block + 2) / 100 + (0.4 * lateUs) / 110.592) * RAD_PER_DEG;
      const elevation = ELEVATIONS_DEG[slot % 16] * RAD_PER_DEG;
      const rangeM = 0.002 * view.readUInt16LE(100 * block + 4 + 3 * slot);
      const levelM = rangeM * Math.cos(elevation);
      if (rangeM > 0) yield [levelM * Math.cos(azimuth), -levelM * Math.sin(azimuth), rangeM * Math.sin(elevation)];
    }
  }
}

function secondOf(scanner) {
  return Array.from({ length: 11 }, (_, tick) => scanner.packetsUntil(truthAt(tick / 10, [5, 0, 2]), 0)).flat();
}

test("the packets are framed and timed as a VLP-16's", () => {
  const packets = secondOf(new Scanner(yard(), trackedMission(), 1)).map((packet) => Buffer.from(packet));
  expect(packets.length).toBe(753);
  for (const [index, packet] of packets.slice(1).entries()) {
    expect([packet.length, packet[0], packet[1], packet[1100], packet[1101], packet[1204], packet[1205]]).toEqual([
      1206, 0xff, 0xee, 0xff, 0xee, 0x37, 0x22,
    ]);
    expect([1327, 1328]).toContain(packet.readUInt32LE(1200) - packets[index].readUInt32LE(1200));
    expect((packet.readUInt16LE(2) - packets[index].readUInt16LE(1102) + 36_000) % 36_000).toBe(40);
  }
});

test("every return of a tilted sensor lies on the scene or on the aircraft, as a ray of its own finds", () => {
  const scene = yard();
  const scanner = new Scanner(scene, trackedMission({ station: { ...STATION, yawDeg: 30, tiltDeg: 12 } }), 1);
  const localM = secondOf(scanner)
    .slice(0, 75)
    .flatMap((packet) => [...returnsOf(packet)]);
  const { pose } = scanner;
  const offScene = localM
    .map((pointM) => toScene(pose, pointM))
    .filter(
      (armM) =>
        Math.abs((scene.firstHit(pose.positionM, normalise(armM), 100)?.distanceM ?? 999) - Math.hypot(...armM)) > 0.05,
    )
    .map((armM) => add(pose.positionM, armM));
  expect(localM.length).toBeGreaterThan(15_000);
  expect(offScene.length).toBeGreaterThan(2);
  for (const [x, y, z] of offScene) {
    expect(Math.hypot(x - 5, y)).toBeLessThan(0.12);
    expect(Math.abs(z - 2.13)).toBeLessThan(0.18);
  }
});

test.each([
  ["near, among walkers", [6.5, 0, 1.1]],
  ["behind a post", [8, 3, 2]],
  ["beyond the sure range", [13, 0, 2]],
])("the model without packets has the tracker's errors and gaps: %s", (_, centreM) => {
  const flight = [yard(), trackedMission({ walkers: WALKERS, home: centreM }), loopAround(centreM), 20];
  const [real, model] = [followPackets(...flight), followModel(...flight)].map(({ fixes }) => accuracyOf(fixes));
  expect(real.measured).toBeLessThan(193);
  expect(Math.abs(model.measured - real.measured)).toBeLessThan(9);
  expect(Math.abs(model.levelM - real.levelM)).toBeLessThan(0.005 + 0.25 * real.levelM);
  expect(Math.abs(model.heightM - real.heightM)).toBeLessThan(0.005 + 0.25 * real.heightM);
});
