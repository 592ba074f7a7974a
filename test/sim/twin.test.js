import { describe, expect, test } from "vitest";
import { flyInTwin } from "../../app/fly.ts";
import { plannedShots } from "../../core/coverage/shot.ts";
import { add, distance, wrapDeg } from "../../core/math/frames.ts";
import { usefulRangeM } from "../../core/scene/optics.ts";
import { usableFlightS } from "../../core/trajectory/duration.ts";
import { expectedStrayM } from "../../core/trajectory/margins.ts";
import { missionOf, porch, porchSortie, scenarioOf, underPorch, waypoint } from "../missions.js";
import { box, quad, sceneOf } from "../shapes.js";

const moving = { capture: "moving" };
const fly = (mission, scene = porch(), options = {}) =>
  flyInTwin(mission, scene, { seed: 1, brokerUrl: "none", ...options });
const porchMission = (settings) => missionOf(scenarioOf({ inspection: moving, ...settings }), [porchSortie()]);
const cruiseOf = ({ track }) => track.filter(({ phase }) => phase === "cruise");
const errorsM = (flight) => cruiseOf(flight).map(({ positionM, setpointM }) => distance(positionM, setpointM));
const rms = (values) => Math.sqrt(values.reduce((sum, value) => sum + value ** 2, 0) / values.length);
const usedPct = ({ track }) => 100 - track.at(-1).batteryPct;
const outAndBack = (toM) => [[0, 0, 0], [0, 0, 2], toM, [0, 0, 2], [0, 0, 0]].map((at) => waypoint(at));

/** A square of overlapping discs around a centre, facing along an axis. */
function discsAt(centre, axis, jitterM = 0) {
  return Array.from({ length: 41 * 41 }, (_, index) => {
    const [point, normal] = [[...centre], [0, 0, 0]];
    point[(axis + 1) % 3] += 0.1 * ((index % 41) - 20);
    point[(axis + 2) % 3] += 0.1 * (Math.floor(index / 41) - 20);
    point[axis] += jitterM * Math.sin(index ** 2);
    normal[axis] = 1;
    return [...point, ...normal, 0.08];
  }).flat();
}

describe.each(["mavic-air", "x500"])("%s in calm air on ideal positioning", (preset) => {
  test.each(["stop", "moving"])("flies %s capture within 3 cm, on time, and aims each photo", async (capture) => {
    const mission = porchMission({ vehicle: { preset }, inspection: { capture } });
    const flight = await fly(mission);
    expect(flight).toMatchObject({ completed: true, collisions: [], vehicle: "sim", seed: 1 });
    expect(rms(errorsM(flight))).toBeLessThan(0.03);
    expect(Math.abs(flight.durationS / mission.summary.durationS - 1)).toBeLessThan(0.05);
    expect(distance(flight.track.at(-1).positionM, [0, 0, mission.scenario.vehicle.gearHeightM])).toBeLessThan(0.03);
    const [planned, flown] = [plannedShots(mission.sorties, mission.scenario.cameras), flight.shots].map((shots) =>
      shots.filter(({ camera }) => camera === "gimbal"),
    );
    expect(flight.shots).toHaveLength(mission.summary.photos);
    flown.forEach((shot, index) => {
      expect(distance(shot.positionM, planned[index].positionM)).toBeLessThan(capture === "stop" ? 0.02 : 0.11);
      expect(Math.abs(wrapDeg(shot.yawDeg - planned[index].yawDeg))).toBeLessThan(1.5);
      expect(Math.abs(shot.pitchDeg - planned[index].pitchDeg)).toBeLessThan(1);
    });
  });
});

test("one seed gives one flight, with or without a broker, and another seed another", async () => {
  const mission = porchMission({
    wind: { speedMps: 4 },
    positioning: underPorch("rtk"),
    faults: [{ kind: "message-loss", atS: 5 }],
  });
  const essence = ({ track, shots, events }) => JSON.stringify({ track, shots, events });
  const direct = essence(await fly(mission));
  expect(essence(await fly(mission, porch(), { brokerUrl: undefined }))).toBe(direct);
  expect(essence(await fly(mission, porch(), { seed: 2 }))).not.toBe(direct);
});

test("survey coordinates fly as the origin does", async () => {
  const originM = [500_000, 5_400_000, 300];
  const shifted = porchSortie().map((point) => ({ ...point, positionM: add(point.positionM, originM) }));
  const fence = { min: add(originM, [-30, -30, 0]), max: add(originM, [30, 30, 30]) };
  const mission = missionOf(scenarioOf({ inspection: moving, home: originM, fence }), [shifted]);
  const far = await fly(mission, sceneOf(box([8, -8, 0], [9, 8, 6]), { originM, groundZ: 300 }));
  const near = await fly(porchMission());
  near.shots.forEach((shot, index) => {
    expect(distance(far.shots[index].positionM, add(shot.positionM, originM))).toBeLessThan(0.005);
  });
});

test("each sortie starts on a fresh battery, and without a return the last ends in a hover", async () => {
  const scenario = scenarioOf({ inspection: moving, planner: { returnHome: false } });
  const flight = await fly(missionOf(scenario, [porchSortie(), porchSortie().slice(0, 5)]));
  expect(flight.completed).toBe(true);
  expect(flight.shots).toHaveLength(28 + 3);
  expect(flight.track.find(({ sortie, phase }) => sortie === 1 && phase === "takeoff").batteryPct).toBeGreaterThan(
    99.9,
  );
  expect(distance(flight.track.at(-1).positionM, porchSortie()[4].positionM)).toBeLessThan(0.03);
});

test("a home in the air starts and ends in a hover, already leaning into the wind", async () => {
  const sortie = porchSortie().slice(1, -1);
  const mission = missionOf(
    scenarioOf({ inspection: moving, wind: { speedMps: 5, turbulence: 0 } }),
    [sortie, sortie],
    false,
  );
  const flight = await fly(mission, sceneOf(box([8, -8, 0], [9, 8, 6])));
  expect(flight.completed).toBe(true);
  expect(cruiseOf(flight)).toHaveLength(flight.track.length);
  expect(Math.max(...errorsM(flight))).toBeLessThan(0.1);
});

describe("contact ends the flight", () => {
  const wall = quad([8, -2, 0], [8, 2, 0], [8, 2, 4], [8, -2, 4]);
  test.each([
    ["a mesh", sceneOf(wall, { groundZ: 0 }), [16, 0, 2], 0, 8 - 0.175],
    ["a cloud", sceneOf([], { discs: discsAt([8, 0, 2], 0), groundZ: 0 }), [16, 0, 2], 0, 8 - 0.175],
    ["the ground", porch(), [-9, 0, -1], 2, 0.04],
    ["a roof, by the pole", sceneOf(box([-3, -3, 5], [3, 3, 6]), { groundZ: 0 }), [0, 0, 9], 2, 5 - 0.3],
  ])("with %s", async (_, scene, toM, axis, expectedM) => {
    const flight = await fly(missionOf(scenarioOf(), [outAndBack(toM)]), scene);
    expect(flight).toMatchObject({ completed: false, endReason: "the aircraft crashed" });
    expect(Math.abs(flight.collisions[0].positionM[axis] - expectedM)).toBeLessThan(0.04);
    expect(flight.durationS).toBe(flight.collisions[0].timeS);
  });

  test("but not on a rough scanned floor at home", async () => {
    const scene = sceneOf([], { discs: discsAt([0, 0, 0], 2, 0.05) });
    const flight = await fly(missionOf(scenarioOf(), [outAndBack([3, 0, 2]), outAndBack([3, 0, 2])]), scene);
    expect(flight).toMatchObject({ completed: true, collisions: [] });
  });
});

describe("cameras", () => {
  test("in a wind the gimbal stays level while the fixed cameras lean with the body", async () => {
    const { shots } = await fly(porchMission({ inspection: {}, wind: { speedMps: 6, fromDeg: 0, turbulence: 0 } }));
    const rollsDeg = (name) => shots.filter(({ camera }) => camera === name).map(({ rollDeg }) => Math.abs(rollDeg));
    expect(Math.max(...rollsDeg("gimbal"))).toBe(0);
    expect(Math.min(...rollsDeg("up-front"))).toBeGreaterThan(8);
  });

  test.each([1, 5, 20])("planned for %d px of blur, photos count at the nearest range", async (maxBlurPx) => {
    const blurredCount = async (plannedPx) => {
      const mission = porchMission({ inspection: { ...moving, maxBlurPx: plannedPx } });
      const { cameras, inspection } = mission.scenario;
      const nearestM = ({ motion }) => usefulRangeM(cameras[0], { ...inspection, maxBlurPx }, motion)[0];
      return (await fly(mission)).shots.filter((shot) => nearestM(shot) > inspection.rangeM[0]).length;
    };
    expect(await blurredCount(maxBlurPx)).toBe(0);
    if (maxBlurPx < 20) expect(await blurredCount(undefined)).toBeGreaterThan(20);
  });

  test("a photo taken on the move carries its speed, and one taken at a halt next to none", async () => {
    const fastestMps = async (capture) => {
      const { shots } = await fly(porchMission({ inspection: { capture } }));
      return Math.max(...shots.map(({ motion }) => motion.speedMps));
    };
    expect(await fastestMps("moving")).toBeGreaterThan(1);
    expect(await fastestMps("stop")).toBeLessThan(0.05);
  });
});

test.each([
  ["ideal", 0],
  ["rtk", 0],
  ["gnss", 0],
  ["rtk", 7],
])("on %s in %d m/s of wind, the default margin and the battery's budget hold", async (kind, speedMps) => {
  const mission = porchMission({ positioning: { kind }, wind: { speedMps } });
  const { positioning, wind, vehicle } = mission.scenario;
  // The default is for an open sky. A wall that sheds a wake stands upwind, too low to hide a satellite.
  const scene = sceneOf({ wall: box([-9, -20, 0], [-8, 20, 4]) }, { groundZ: 0 });
  // A flight is shorter than the time in which the error of satellites changes, so one flight is one draw of it.
  const [flight, other] = [await fly(mission, scene), await fly(mission, scene, { seed: 2 })];
  const worstM = Math.max(...errorsM(flight), ...errorsM(other));
  // Corners may use the other 0.4.
  const allowedM = 0.6 * expectedStrayM(positioning, wind, vehicle);
  expect(worstM).toBeLessThan(allowedM);
  expect(worstM).toBeGreaterThan(allowedM / 4);
  expect((usedPct(flight) / flight.durationS) * usableFlightS(mission.scenario)).toBeLessThan(80);
});

test("each disturbance has its effect", async () => {
  const mission = porchMission({ positioning: { kind: "rtk" } });
  const disturbed = (disturbance) =>
    fly(mission, sceneOf({ post: box([20, 0, 0], [21, 1, 1]) }, { groundZ: 0 }), { disturbance });
  const plain = await disturbed({});
  const errorRatio = async (disturbance) => rms(errorsM(await disturbed(disturbance))) / rms(errorsM(plain));
  expect(await errorRatio({ wind: { speedMps: 8, fromDeg: 0 } })).toBeGreaterThan(2);
  expect(await errorRatio({ positionErrorScale: 5 })).toBeGreaterThan(3);
  expect(rms(errorsM(await disturbed({ mapErrorM: [0.3, 0, 0] })))).toBeCloseTo(0.3, 1);
  expect(usedPct(await disturbed({ massScale: 1.2 })) / usedPct(plain)).toBeCloseTo(1.2 ** 1.5, 1);
  expect(usedPct(await disturbed({ batteryHealth: 0.5 })) / usedPct(plain)).toBeCloseTo(2, 2);
  expect((await disturbed({ latencyS: 0.3 })).durationS).toBeGreaterThan(plain.durationS + 0.3);
  expect((await disturbed({ latencyS: 1 })).endReason).toBe("the vehicle did not obey the setpoints");
});
