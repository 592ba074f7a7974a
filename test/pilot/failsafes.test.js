// Each fault is flown in the twin under the porch, where climbing straight up would collide.
import { describe, expect, test } from "vitest";
import { flyInTwin } from "../../app/fly.ts";
import { plannedShots } from "../../core/coverage/shot.ts";
import { distance } from "../../core/math/frames.ts";
import { missionOf, porch, porchSortie, scenarioOf, underPorch, waypoint } from "../missions.js";
import { box, sceneOf } from "../shapes.js";

const AT_S = 22;
const fault = (kind, more) => ({ kind, atS: AT_S, ...more });
const operator = (atS, action) => ({ kind: "operator", atS, action });

async function flyWith(faults, { scene = porch(), sortie = porchSortie(), beforeState, ...settings } = {}) {
  const scenario = scenarioOf({
    inspection: { capture: "moving" },
    positioning: underPorch("rtk"),
    faults,
    ...settings,
  });
  const mission = missionOf(scenario, [sortie], scene.groundZ !== null);
  const flight = await flyInTwin(mission, scene, { seed: 1, brokerUrl: "none", beforeState });
  const cruise = flight.track.filter(({ phase }) => phase === "cruise");
  const taken = (planned) =>
    flight.shots.some((shot) => shot.camera === planned.camera && distance(shot.positionM, planned.positionM) < 0.3);
  return {
    ...flight,
    responses: flight.events.filter(({ cause }) => cause).map(({ state, cause }) => `${state} (${cause})`),
    firstResponseS: flight.events.find(({ cause }) => cause)?.timeS,
    clearanceM: Math.min(...cruise.map(({ positionM }) => scene.clearanceM(positionM))),
    missed: plannedShots(mission.sorties, scenario.cameras).filter((planned) => !taken(planned)).length,
    endM: flight.track.at(-1).positionM,
    at: (timeS) => flight.track.find((point) => point.timeS >= timeS).positionM,
  };
}

function expectSafe(flight) {
  expect(flight.collisions).toEqual([]);
  expect(flight.clearanceM).toBeGreaterThan(1);
}

function expectFinished(flight) {
  expectSafe(flight);
  expect(flight).toMatchObject({ completed: true, missed: 0 });
}

function expectBackHome(flight) {
  expectSafe(flight);
  expect(flight.completed).toBe(false);
  expect(distance(flight.endM, [0, 0, 0])).toBeLessThan(0.3);
}

function expectLandedAway(flight) {
  expectSafe(flight);
  expect(flight.completed).toBe(false);
  expect(flight.track.at(-1).phase).toBe("ground");
  expect(flight.endM[0]).toBeGreaterThan(4);
}

test("with no fault there is no failsafe", async () => {
  const flight = await flyWith([]);
  expect(flight.responses).toEqual([]);
  expectFinished(flight);
});

describe("positioning", () => {
  test("a short tracker loss holds within half a second, then resumes", async () => {
    const flight = await flyWith([fault("tracker-loss", { durationS: 1 })]);
    expect(flight.responses).toEqual(["holding (position)"]);
    expect(flight.firstResponseS - AT_S).toBeLessThan(0.5);
    expectFinished(flight);
  });

  test("a longer loss retreats to before the last fix, then resumes", async () => {
    const flight = await flyWith([fault("tracker-loss", { durationS: 5.5 })]);
    expect(flight.responses).toEqual(["holding (position)", "retreating (position)"]);
    // This row is flown toward -y.
    expect(flight.at(AT_S + 5.5)[1]).toBeGreaterThan(flight.at(AT_S)[1] + 1);
    expectFinished(flight);
  });

  test("a blind spot on the path is tried a few times, and then given up", async () => {
    const beforeState = (twin) => {
      const [, y, z] = twin.aircraft.motion.positionM;
      twin.faults[0].atS = z > 3 && y < 0.5 ? 0 : Infinity;
    };
    const flight = await flyWith([fault("tracker-loss")], { beforeState });
    expect(flight.endReason).toBe("the aircraft is stopped at one place each time");
    expect(flight.responses).toContain("returning (position)");
    expectSafe(flight);
  });

  test("a lasting loss lands on the floor below", async () => {
    const flight = await flyWith([fault("tracker-loss")]);
    expect(flight.responses).toContain("diverting (position)");
    expectLandedAway(flight);
  });

  test("with no link either, it does not wait for one, and both losses are on record", async () => {
    const flight = await flyWith([fault("tracker-loss"), fault("broker-restart", { durationS: 15 })]);
    expect(flight.at(AT_S + 15)[2]).toBeLessThan(0.3);
    expect(flight.collisions).toEqual([]);
    expect(flight.responses).toEqual(expect.arrayContaining(["holding (position)", "landing (link)"]));
  });

  test("a passing jump that would lead into the wall is refused", async () => {
    const flight = await flyWith([fault("position-jump", { offsetM: [-3, 0, 0], durationS: 1.5 })]);
    expect(flight.responses).toEqual(["holding (position)"]);
    expectFinished(flight);
  });

  test("a lasting jump is never believed, even a small one", async () => {
    const flight = await flyWith([fault("position-jump", { offsetM: [-0.5, 0, 0] })]);
    expect(flight.responses).toContain("diverting (position)");
    expect(flight.clearanceM).toBeGreaterThan(1.7);
    expectLandedAway(flight);
  });
});

describe("the link", () => {
  test("a delay of 0.3 s is flown through", async () => {
    const flight = await flyWith([fault("message-delay", { delayS: 0.3 })]);
    expect(flight.responses).toEqual([]);
    expectFinished(flight);
  });

  test("setpoints that come a second late are dropped, and the aircraft holds", async () => {
    const flight = await flyWith([fault("message-delay", { delayS: 1, durationS: 4 })]);
    expect(flight.responses).toEqual(["holding (link)", "returning (link)", "ended (link)"]);
    expectBackHome(flight);
  });

  test("a fifth of all messages lost costs short holds and no photo", async () => {
    const flight = await flyWith([fault("message-loss", { atS: 0, durationS: 99 })]);
    expect(new Set(flight.responses)).toEqual(new Set(["holding (link)"]));
    expectFinished(flight);
  });

  test("after a broker restart nothing resumes by itself", async () => {
    const flight = await flyWith([fault("broker-restart")]);
    expect(flight.responses).toEqual(["holding (link)", "returning (link)", "ended (link)"]);
    expect(distance(flight.at(AT_S + 2.5), flight.at(AT_S + 20))).toBeLessThan(0.15);
    expectBackHome(flight);
  });

  test("after a broker restart the operator can resume", async () => {
    expectFinished(await flyWith([fault("broker-restart"), operator(30, "resume")]));
  });

  test("an aircraft left alone for a minute lands", async () => {
    const flight = await flyWith([fault("broker-restart", { durationS: 80 })]);
    expect(flight).toMatchObject({ endReason: "the vehicle landed by itself", collisions: [] });
    expect(flight.endM[2]).toBeLessThan(0.1);
  });
});

describe("the aircraft", () => {
  test("a weak motor returns", async () => {
    const flight = await flyWith([fault("weak-motor")]);
    expect(flight.responses).toContain("returning (motor)");
    expectBackHome(flight);
  });

  test("a motor at its limit lands", async () => {
    const flight = await flyWith([fault("weak-motor", { share: 0.6 })]);
    expect(flight.responses).toContain("diverting (motor)");
    expectLandedAway(flight);
  });

  test("a dead motor crashes", async () => {
    const flight = await flyWith([fault("weak-motor", { share: 0 })]);
    expect(flight).toMatchObject({ completed: false, endReason: "the aircraft crashed" });
    expect(flight.collisions).toHaveLength(1);
  });

  test("a gimbal that sticks for a moment is waited for", async () => {
    const flight = await flyWith([fault("stuck-gimbal", { atS: 8, durationS: 3 })]);
    expect(flight.responses).toEqual(["holding (gimbal)"]);
    expectFinished(flight);
  });

  test("a stuck gimbal returns", async () => {
    const flight = await flyWith([fault("stuck-gimbal", { atS: 8 })]);
    expect(flight.responses).toContain("returning (gimbal)");
    expectBackHome(flight);
  });

  test("a dead camera returns after three missed photos", async () => {
    const flight = await flyWith([fault("dead-camera", { atS: 0, camera: "up-rear" })]);
    expect(flight.endReason).toBe("camera up-rear takes no photos");
    expect(new Set(flight.shots.map(({ camera }) => camera))).toEqual(new Set(["gimbal", "up-front"]));
    expectBackHome(flight);
  });

  test("a weak battery is swapped with its reserve left, and no photo is lost or taken twice", async () => {
    const flight = await flyWith([fault("weak-battery", { atS: 0, share: 0.045 })]);
    expect(flight.responses).toEqual(["holding (battery)", "returning (battery)"]);
    expect(Math.min(...flight.track.map(({ batteryPct }) => batteryPct))).toBeGreaterThan(20);
    expect(flight.shots).toHaveLength(28);
    expectFinished(flight);
  });

  test("a battery too weak to reach a photo ends the flight", async () => {
    const flight = await flyWith([], { vehicle: { enduranceMin: 0.3 } });
    expect(flight.endReason).toBe("a battery reaches no further photo");
    expectBackHome(flight);
  });

  test("a gust that pushes it off the path holds until it is back", async () => {
    const flight = await flyWith([fault("gust", { speedMps: 11, fromDeg: 90 })]);
    expect(flight.responses).toContain("holding (tracking)");
    expectFinished(flight);
  });

  test("a gust beyond its strength blows it into the wall", async () => {
    const { collisions } = await flyWith([fault("gust", { speedMps: 20, fromDeg: 270 })]);
    expect(collisions[0].positionM[0]).toBeGreaterThan(7.7);
  });
});

describe("the operator", () => {
  test("a pause holds still, and resuming takes each photo once", async () => {
    const flight = await flyWith([operator(AT_S, "pause"), operator(32, "resume")]);
    expect(distance(flight.at(25), flight.at(32))).toBeLessThan(0.1);
    expect(flight.shots).toHaveLength(28);
    expectFinished(flight);
  });

  test("a long pause is warned of, and ends with the reserve left", async () => {
    const flight = await flyWith([operator(12, "pause")], { vehicle: { enduranceMin: 1.6 } });
    const [warning, ending] = [/will end the pause/, /pause has used/].map((text) =>
      flight.events.find(({ reason }) => text.test(reason)),
    );
    expect(ending.timeS - warning.timeS).toBeGreaterThan(20);
    expect(flight.track.at(-1).batteryPct).toBeGreaterThan(20);
    expectBackHome(flight);
  });

  test("the most severe response wins, and outlasts a milder one", async () => {
    const flight = await flyWith([fault("weak-motor"), operator(25, "land"), operator(25.5, "return")]);
    expect(flight.responses.slice(-2)).toEqual(["diverting (operator)", "ended (operator)"]);
    expectLandedAway(flight);
  });

  test("a return halts while the position is lost", async () => {
    const flight = await flyWith([operator(AT_S, "return"), fault("tracker-loss", { atS: 25, durationS: 1 })]);
    expect(flight.responses.slice(1, 4)).toEqual([
      "returning (operator)",
      "holding (position)",
      "returning (operator)",
    ]);
    expectBackHome(flight);
  });

  test("the way home goes round what stands between, and keeps out of a keep-out", async () => {
    const around = [waypoint([0, 0, 2]), waypoint([0, 7, 2]), waypoint([8, 7, 2])];
    const photos = [0, -1, -2, -3].map((y) => waypoint([8, y, 2], 180, 0, ["gimbal"]));
    const sortie = [waypoint([0, 0, 0]), ...around, ...photos, ...around.toReversed(), waypoint([0, 0, 0])];
    const flight = await flyWith([operator(18, "return")], {
      scene: sceneOf(box([3, -4, 0], [5, 5, 9]), { groundZ: 0 }),
      sortie,
      fence: { min: [-4, -10, 0], max: [12, 10, 8] },
      keepOut: [{ min: [2, -11, 0], max: [6, -4, 9] }],
    });
    expect(flight.at(18)[1]).toBeLessThan(1);
    expect(Math.min(...flight.track.map(({ positionM }) => positionM[1]))).toBeGreaterThan(-4);
    expectBackHome(flight);
  });

  test("told to land over a beam, it finds a floor that bears it", async () => {
    const scene = sceneOf(box([5.7, -9, 0], [6, 9, 0.7]), { groundZ: 0 });
    const flight = await flyWith([operator(AT_S, "land")], { scene });
    expectSafe(flight);
    expect(flight.endM[2]).toBeLessThan(0.1);
    expect(flight.endM[0]).toBeLessThan(5);
  });

  test("told to land where there is no floor, it hovers at home", async () => {
    const scene = sceneOf(box([8, -8, 0], [8.5, 8, 6]));
    const flight = await flyWith([operator(15, "land")], { scene, sortie: porchSortie().slice(1, -1) });
    expectSafe(flight);
    expect(distance(flight.endM, [0, 0, 2])).toBeLessThan(0.2);
  });
});
