// What any vehicle must do, whichever it is: the twin, or an aircraft of each profile behind the bridge.
import { describe, expect, test } from "vitest";
import { plannedShots } from "../../../core/coverage/shot.ts";
import { add, axesOf, distance, dot, RAD_PER_DEG } from "../../../core/math/frames.ts";
import { onSatellites, onTestbed, PROFILES, testbedMission } from "./testbed.js";

const spreadM = (pathM) => Math.max(...pathM.map((pointM) => distance(pointM, pathM[0])));
const apartDeg = (a, b) => Math.acos(Math.min(1, dot(axesOf(a).forward, axesOf(b).forward))) / RAD_PER_DEG;
/** A setpoint that comes too late is no setpoint, and it keeps the simulated clock going as silence would not. */
const late = (setpoint) => ({ ...setpoint, timeS: setpoint.timeS - 1 });

function expectWholeMission({ flight, mission, believedPhotos }) {
  expect(flight).toMatchObject({ completed: true, collisions: [] });
  expect(distance(flight.track.at(-1).positionM, [0, 0, 0])).toBeLessThan(0.2);
  const cruise = flight.track.filter(({ phase }) => phase === "cruise");
  expect(cruise.length).toBeGreaterThan(100);
  for (const planned of plannedShots(mission.sorties, mission.scenario.cameras)) {
    const matches = (shot) =>
      shot.camera === planned.camera &&
      distance(shot.positionM, planned.positionM) < 0.15 &&
      apartDeg(shot, planned) < 7;
    expect(flight.shots.some(matches), `a real photo at ${planned.positionM}`).toBe(true);
    expect(believedPhotos.some(matches), `a reported photo at ${planned.positionM}`).toBe(true);
  }
}

const VEHICLES = [
  { name: "twin", vehicle: "twin" },
  ...PROFILES.flatMap((vehicle) => [
    { name: `${vehicle} over TCP`, vehicle, scheme: "tcpin" },
    { name: `${vehicle} over UDP with 5 % loss`, vehicle, aircraft: { lossShare: 0.05 } },
  ]),
];

describe.each(VEHICLES)("$name", ({ vehicle, scheme, aircraft }) => {
  const fly = (options) => onTestbed(vehicle, { scheme, aircraft, northDeg: 30, ...options });

  test.each([
    { kind: "lidar", yawDeg: 0, northDeg: 0 },
    { kind: "lidar", yawDeg: 135, northDeg: -100 },
    { kind: "rtk", yawDeg: -90, northDeg: 170 },
    { kind: "onboard", yawDeg: 40, northDeg: 60 },
  ])("flies a mission on $kind, from yaw $yawDeg with +y bearing $northDeg", async ({ northDeg, ...settings }) => {
    const bed = await fly({ ...onSatellites(vehicle, testbedMission(settings)), northDeg });
    expectWholeMission(bed);
    expect(bed.flight.events.filter(({ cause }) => cause)).toEqual([]);
    const cruise = bed.flight.track.filter(({ phase }) => phase === "cruise");
    expect(Math.max(...cruise.map(({ positionM, setpointM }) => distance(positionM, setpointM)))).toBeLessThan(0.2);
  });

  test("flies one sortie on satellites and the next on the tracker", async () => {
    const stations = [{ positionM: [0, 5, 1.5], yawDeg: 0, tiltDeg: 0 }];
    const mission = testbedMission({ sorties: 2, positioning: { kind: "rtk", withoutSky: "lidar", stations } });
    mission.sorties[1].station = 0;
    const bed = await fly({
      ...onSatellites(vehicle, mission),
      script: (bed) =>
        bed.once(
          "swap",
          bed.notices.some((text) => /fresh battery/.test(text)),
          () => bed.order("resume"),
        ),
    });
    expect(bed.flight).toMatchObject({ completed: true, collisions: [] });
    const fixesIn = (sortie) =>
      new Set(bed.flight.track.filter((at) => at.sortie === sortie && at.phase === "cruise").map(({ fix }) => fix));
    const bestFix = vehicle === "rosettadrone" ? "single" : "fixed";
    expect([fixesIn(0), fixesIn(1)]).toEqual([new Set([bestFix]), new Set(["lidar"])]);
  });

  test("stops within half a second of the last setpoint, and goes on only at the operator's word", async () => {
    const bed = await fly({
      script(bed) {
        const silentS = bed.once("silence", bed.cruising, () => (bed.tamper = (setpoint) => [late(setpoint)]));
        bed.once("back", silentS > 3, () => (bed.tamper = (setpoint) => [setpoint]));
        bed.once("resume", silentS > 8, () => bed.order("resume"));
      },
    });
    expect(bed.delayS("silence", "holding")).toBeLessThanOrEqual(0.5 + 1e-6);
    expect(spreadM(bed.pathM("silence", 0, 8))).toBeLessThan(1.1);
    expect(spreadM(bed.pathM("silence", 3, 8))).toBeLessThan(0.15);
    expectWholeMission(bed);
  });

  test("ignores setpoints that are repeated, late, from the future or from a second pilot", async () => {
    const astray = (setpoint) => ({
      ...setpoint,
      mode: "land",
      target: { ...setpoint.target, positionM: add(setpoint.target.positionM, [1, 0, 0]) },
    });
    const flood = (setpoint) => [
      { ...astray(setpoint), pilotId: "second" },
      { ...astray(setpoint), sequence: setpoint.sequence - 1 },
      { ...late(astray(setpoint)), sequence: setpoint.sequence - 10 },
      { ...astray(setpoint), sequence: setpoint.sequence + 1000, timeS: setpoint.timeS + 100 },
      setpoint,
      astray(setpoint),
    ];
    const bed = await fly({ script: (bed) => bed.once("flood", bed.cruising, () => (bed.tamper = flood)) });
    expectWholeMission(bed);
    expect(bed.states.some(({ pilotId }) => pilotId === "second")).toBe(false);
  });

  test("pauses, and then returns home, at the operator's word", async () => {
    const bed = await fly({
      script(bed) {
        const pausedS = bed.once("pause", bed.cruising, () => bed.order("pause"));
        bed.once("return", pausedS > 6, () => bed.order("return"));
      },
    });
    expect(spreadM(bed.pathM("pause", 2.5, 6))).toBeLessThan(0.15);
    expect(bed.flight).toMatchObject({ completed: false, collisions: [], endReason: "the operator said to return" });
    expect(distance(bed.truths.at(-1).positionM, [0, 0, 0])).toBeLessThan(0.2);
  });

  test("stops when the tracker falls silent, and lands", async () => {
    const bed = await fly({
      script: (bed) => bed.once("blind", bed.cruising, () => (bed.trackerOffM = undefined)),
    });
    const halt = bed.flight.events.find(({ state }) => state === "holding");
    expect(halt.timeS - bed.marks.get("blind")).toBeLessThanOrEqual(0.5 + 1e-6);
    expect(bed.flight).toMatchObject({ completed: false, collisions: [] });
    expect(bed.state.mode).toBe("grounded");
    expect(bed.flight.events.map(({ state }) => state)).toEqual(expect.arrayContaining(["retreating", "diverting"]));
    const [ledToM, downM] = [bed.state.positionM, bed.truths.at(-1).positionM];
    expect(Math.hypot(downM[0] - ledToM[0], downM[1] - ledToM[1])).toBeLessThan(2);
  });
});
