import { expect, test } from "vitest";
import { shotsOf } from "../../../core/schema/tour.ts";
import { expectPhotos, read } from "../read.js";
import { GIMBAL, ORIGIN, siteOf, tlogOf, ULOG_HEADER, ulogMessage, ulogOf } from "../samples.js";

const LOGS = [
  [".tlog", tlogOf()],
  [".ulg", ulogOf()],
];

test.each(LOGS)("a %s gives one photo, where the aircraft was at that moment", (_, log) => {
  expectPhotos(read(log), [[2.25, 0, 5, 0, -40]]);
  expect(shotsOf(read(log))[0].motion.speedMps).toBeCloseTo(Math.sin((40 * Math.PI) / 180), 0);
});

test.each(LOGS)("a %s turns with the model's bearing", (_, log) => {
  expectPhotos(read(log, siteOf({ origin: { ...ORIGIN, yBearingDeg: 90 } })), [[0, 2.25, 5, 90, -40]]);
});

test.each(LOGS)("in a %s, a fixed camera leans with the aircraft", (_, log) => {
  const cameras = [GIMBAL, { name: "rear", fovDeg: [60, 60], pitchDeg: 50, yawDeg: 180 }];
  expectPhotos(read(log, siteOf({ cameras }, { cameras: ["rear"] })), [[2.25, 0, 5, 180, 60]]);
});

test.each(LOGS)("a %s that is cut off is read up to the cut, and says so", (_, log) => {
  const tour = read(log.subarray(0, Math.floor(0.8 * log.length)));
  expectPhotos(tour, [[2.25, 0, 5, 0, -40]]);
  expect(tour.notes.join()).toMatch(/cut off/);
});

test("a .tlog is read on after a damaged stretch", () => {
  const log = tlogOf();
  expectPhotos(read(Buffer.concat([log.subarray(0, 2000), Buffer.alloc(333, 0xfd), log.subarray(2400)])), [
    [2.25, 0, 5, 0, -40],
  ]);
});

test("a .ulg is read on from the sync mark after a damaged stretch", () => {
  const log = ulogOf();
  const samplesAt = log.lastIndexOf("camera_capture") + "camera_capture".length;
  const sync = ulogMessage("S", [0x2f, 0x73, 0x13, 0x20, 0x25, 0x0c, 0xbb, 0x12]);
  const tour = read(Buffer.concat([log.subarray(0, samplesAt), Buffer.alloc(512), sync, log.subarray(samplesAt)]));
  expectPhotos(tour, [[2.25, 0, 5, 0, -40]]);
  expect(tour.notes.join()).toMatch(/damaged/);
});

test("a log with no latitude starts at home, and needs no place on the Earth", () => {
  expectPhotos(read(tlogOf({ global: false }), siteOf({ origin: undefined, home: [1, 1, 0] })), [[3.25, 1, 5, 0, -40]]);
});

test("where no camera reports, the ground station's command counts once", () => {
  expectPhotos(read(tlogOf({ reportsPhoto: false })), [[2.21, 0, 5, 0, -40]]);
});

test("a photo taken while no position was recorded is left out", () => {
  const tour = read(
    tlogOf({ silent: (timeS) => timeS > 1 && timeS < 4.5 && timeS !== 3.2 }),
    siteOf({}, { photoEveryS: 2 }),
  );
  expect(shotsOf(tour)).toHaveLength(2);
  const blind = read(tlogOf({ silent: (timeS) => timeS > 1 && timeS < 4.5 }), siteOf({}, { photoEveryS: 2 }));
  expect(shotsOf(blind)).toHaveLength(0);
  expect(blind.notes.join()).toMatch(/No position was recorded/);
});

test("a .ulg with no gimbal topic has the gimbal's attitude in its captures", () => {
  expectPhotos(read(ulogOf({ logsGimbal: false })), [[2.25, 0, 5, 0, -40]]);
});

test("the log of an aeroplane is refused", () => {
  expect(() => read(tlogOf({ type: 1 }))).toThrow(/aeroplane/);
});

test("a ULog topic that contains itself is refused", () => {
  const messages = [
    ["F", "vehicle_status:vehicle_status inner;"],
    ["A", [0, 0, 0], "vehicle_status"],
    ["D", Buffer.alloc(20)],
  ];
  expect(() => read(Buffer.concat([ULOG_HEADER, ...messages.map((parts) => ulogMessage(...parts))]))).toThrow(
    /damaged/,
  );
});
