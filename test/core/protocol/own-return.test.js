import fc from "fast-check";
import { expect, test } from "vitest";
import { autopilotClimbM, returnObstacle } from "../../../core/protocol/mavlink/own-return.ts";
import { autopilotReturnOf } from "../../../preflight/ways-home.ts";
import { missionOf, scenarioOf, waypoint } from "../../missions.js";
import { box, sceneOf } from "../../shapes.js";

const scenario = scenarioOf();
const ROOM_M = 0.4;

/** The height at which each firmware crosses to home, by its own rule and with its default settings or no cone. */
const FIRMWARES = [
  (farM, setM) => (farM <= 2 ? 2 * farM : Math.max(4, farM <= 10 ? Math.min(farM, setM) : setM)),
  (farM, setM) => Math.min(setM, 3 * farM),
  (_, setM) => setM,
];

test("a return that is called clear is clear as each firmware flies it", () => {
  const between = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((tenths) => tenths / 10);
  const beams = fc.record({ x: between(1.5, 12), z: between(0, 30), thickM: between(0.1, 8) });
  const outcomes = new Set();
  const property = fc.property(beams, between(0.5, 10), between(1, 30), between(5, 40), (beam, beyondM, z, heightM) => {
    const [min, max] = [
      [beam.x, -5, beam.z],
      [beam.x + 0.1, 5, beam.z + beam.thickM],
    ];
    const fromM = [max[0] + beyondM, 0, z];
    const way = { homeM: [0, 0, 0], descentEndM: [0, 0, 1], heightM, leastClimbM: autopilotClimbM, roomM: ROOM_M };
    const obstacle = returnObstacle(sceneOf({ beam: box(min, max) }), scenario, way, fromM);
    outcomes.add(obstacle);
    const hits = FIRMWARES.map((climb) => Math.max(z, climb(fromM[0], heightM))).some(
      (levelZ) => levelZ > min[2] - ROOM_M + 1e-3 && levelZ < max[2] + ROOM_M - 1e-3,
    );
    if (hits) expect(obstacle).toBe("structure");
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
  expect(outcomes).toEqual(new Set([undefined, "structure"]));
});

test("behind a 25 m mast a return set to 31 m is blocked near home, and clear from far off", () => {
  const mast = sceneOf({ mast: box([-1, -1, 0], [1, 1, 25]) }, { groundZ: 0 });
  const blockedPct = (homeX) => {
    const pathM = [
      [homeX, 0, 0],
      [homeX, 0, 2],
      [homeX, 3, 5],
      [2.5, 3, 5],
      [2.5, 0, 5],
    ];
    const mission = missionOf(scenarioOf({ preflight: { returnHeightM: 31 } }), [pathM.map((each) => waypoint(each))]);
    return autopilotReturnOf(mast, mission, [pathM.map((positionM, timeS) => ({ positionM, timeS }))]).blockedPct;
  };
  expect(blockedPct(-2.3)).toBeGreaterThan(10);
  expect(blockedPct(-12)).toBe(0);
});
