import { expect, test } from "vitest";
import { measureTrack, plannedClearanceM } from "../../../core/verdict/measure-track.ts";
import { exactFlight } from "../../flights.js";
import { missionOf, scenarioOf, waypoint } from "../../missions.js";
import { box, quad, sceneOf } from "../../shapes.js";

const hop = (settings) => {
  const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 4])];
  return missionOf(scenarioOf(settings), [[home, above, waypoint([-3, 0, 4]), above, home]]);
};
const slope = (rise) => quad([-30, -30, -30 * rise], [30, -30, 30 * rise], [30, 30, 30 * rise], [-30, 30, -30 * rise]);
/** A scan of a lawn, with tufts of up to 6 cm whose discs lean every way. */
const lawn = Array.from({ length: 3600 }, (_, at) => [
  ...[0.1 * (at % 60) - 3, 0.1 * Math.floor(at / 60) - 3, 0.03 + 0.03 * Math.sin(7 * at)],
  ...[Math.sin(at), 0, Math.cos(at), 0.08],
]).flat();
const FLOORS = [
  ["the flat ground", {}, { groundZ: 0 }],
  ["a slab", { slab: box([-20, -20, -1], [20, 20, 0]) }, {}],
  ["a hillside", { hill: slope(0.4) }, {}],
  ["a scanned lawn", {}, { discs: lawn }],
];

test.each(FLOORS)("take-off from %s leaves out the floor, but not a low wall beside it", (_, floor, options) => {
  const mission = hop();
  const clearancesM = (parts) => {
    const scene = sceneOf({ far: box([40, 0, 0], [41, 1, 1]), ...floor, ...parts }, options);
    return [
      measureTrack(scene, mission, exactFlight(mission).track).clearanceM.value,
      plannedClearanceM(scene, mission).value,
    ];
  };
  for (const clearanceM of clearancesM({})) expect(clearanceM).toBeGreaterThan(3.5);
  for (const clearanceM of clearancesM({ wall: box([-20, 0.32, -9], [20, 0.5, 0.6]) }))
    expect(clearanceM).toBeCloseTo(0.32, 3);
  for (const clearanceM of clearancesM({ shelf: box([-20, 0.7, 0.9], [20, 30, 0.95]) }))
    expect(clearanceM).toBeCloseTo(0.7, 3);
});

const scene = sceneOf(box([3, -5, 0], [4, 5, 2]), { groundZ: 0 });
const measured = (change, mission = hop()) => measureTrack(scene, mission, exactFlight(mission).track.map(change));

test("a flight that is called off on the pad has the clearance of where it stood", () => {
  for (const phase of ["ground", "takeoff", "landing"]) {
    const { clearanceM, fenceRoomM } = measured((point) => ({ ...point, phase, positionM: [0, 0, 0.04] }));
    expect([clearanceM.value, fenceRoomM.value]).toEqual([expect.closeTo(3, 3), expect.closeTo(29.96, 3)]);
  }
});

test("one position that is no number leaves the clearance and the fence unmeasured", () => {
  const { clearanceM, fenceRoomM } = measured((point, at) =>
    at === 50 ? { ...point, positionM: [Number.NaN, 0, 4] } : point,
  );
  expect([clearanceM.value, fenceRoomM.value]).toEqual([Number.NaN, Number.NaN]);
});

test("a battery that stays full for much of its endurance is not measured", () => {
  const full = (point) => ({ ...point, batteryPct: 100 });
  expect(measured(full).minBatteryPct).toBe(100);
  expect(measured(full, hop({ vehicle: { enduranceMin: 2 } })).minBatteryPct).toBeNaN();
  expect(measured(full, hop({ vehicle: { enduranceMin: "unlimited" } })).minBatteryPct).toBe(100);
});

test("the fence gives way by the margin at a home on its edge, and not at one outside it", () => {
  const roomM = (edgeM, strayM) => {
    const mission = hop({ fence: { min: [-9, edgeM, 0], max: [9, 9, 9] } });
    const stray = (point) =>
      point.phase === "cruise"
        ? { ...point, positionM: point.positionM.with(1, 5) }
        : { ...point, positionM: point.positionM.with(1, -strayM) };
    return measured(stray, mission).fenceRoomM.value;
  };
  expect([roomM(0, 0.15), roomM(0, 0.25), roomM(1, 0)]).toEqual([0, expect.closeTo(-0.25), expect.closeTo(-1)]);
});

const only = (index, changes) => (point, at) => (at === index ? { ...point, ...changes } : point);

test("the fence's floor binds the cruise, and not take-off or landing", () => {
  const roomM = (floorZ) =>
    measured((point) => point, hop({ fence: { min: [-9, -9, floorZ], max: [9, 9, 9] }, inspection: { marginM: 0 } }))
      .fenceRoomM.value;
  expect([roomM(3), roomM(4.5)]).toEqual([1, -0.5]);
});

test("the step into a landing is measured along its length", () => {
  const track = [
    [0, 0, 1.5],
    [7, 0, 1.5],
    [7, 0, 0],
  ].map((positionM, at) => ({
    timeS: at,
    sortie: 0,
    phase: at ? "landing" : "cruise",
    positionM,
    setpointM: positionM,
  }));
  expect(measureTrack(scene, hop(), track).clearanceM.value).toBeLessThan(0.001);
});

test("a silence in the take-off counts, and one on the ground does not", () => {
  expect(measured(only(0, { timeS: -5 })).longestSilenceS).toBeCloseTo(5.1);
  expect(measured(only(0, { timeS: -5, phase: "ground" })).longestSilenceS).toBeCloseTo(0.1);
});

test("a plan that starts in a hover has no floor to leave out", () => {
  expect(plannedClearanceM(scene, { ...hop(), homeOnFloor: false }).value).toBe(0);
});

test("a low shelf over the take-off is not its floor, but a floor that an estimate has sunk into is", () => {
  const clearanceM = (parts, options, sunkM) => {
    const track = exactFlight(hop()).track.map((point) => ({
      ...point,
      positionM: point.positionM.with(2, point.positionM[2] - sunkM),
    }));
    return measureTrack(sceneOf(parts, options), hop(), track).clearanceM.value;
  };
  expect(clearanceM(box([-1, -1, 0.4], [1, 1, 0.45]), { groundZ: 0 }, 0)).toBeLessThan(0.001);
  expect(clearanceM(box([-9, -9, -2], [9, 9, 0]), {}, 0.4)).toBeGreaterThan(3.5);
});
