// How far a gust or a failing motor throws the aircraft, as measured on the twin in a hover in open air.
import { distance, type Vec3 } from "../../core/math/frames.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { conditionsOf } from "../../core/schema/scenario/conditions.ts";
import { type Fault, faultSchema } from "../../core/schema/scenario/faults.ts";
import { Twin } from "../../sim/twin.ts";

const HOVER_S = 6;
/** Beyond the model's bounds, and so clear of it and of its wakes. */
const AWAY_M = 500;
/** From this far off it is not coming back. */
const LOST_M = 10;

export interface Upsets {
  gustM: number;
  weakMotorM: number;
  deadMotorM: number;
}

async function thrownM(scene: Scene, mission: Mission, fault: Fault): Promise<number> {
  const { scenario } = mission;
  const { windMps, massScale } = conditionsOf(scenario);
  const hoverM: Vec3 = [scene.boundsM.min[0] - AWAY_M, scene.boundsM.min[1], scenario.fence.max[2] + LOST_M];
  const hover: Mission = {
    ...mission,
    scenario: { ...scenario, positioning: { kind: "ideal" }, faults: [fault] },
    homeOnFloor: false,
    sorties: [{ waypoints: [{ positionM: hoverM, yawDeg: 0, gimbalPitchDeg: 0, shoot: [] }] }],
  };
  const wind = { ...scenario.wind, speedMps: windMps[1], fromDeg: 270 };
  const twin = await Twin.create(hover, scene, mission.seed, { wind, massScale: massScale[1] });
  let mostM = 0;
  while (twin.timeS < HOVER_S && mostM < LOST_M && !twin.collision) {
    twin.tick();
    mostM = Math.max(mostM, distance(twin.aircraft.motion.positionM, hoverM));
  }
  const isLost = mostM >= LOST_M || twin.collision !== undefined;
  twin.free();
  return isLost ? Infinity : mostM;
}

/** Each is the fault as a scenario has it by default, at the campaign's greatest mass and in its strongest wind. */
export async function upsetsOf(scene: Scene, mission: Mission): Promise<Upsets> {
  const worstM = async (...faults: object[]): Promise<number> => {
    let mostM = 0;
    for (const fault of faults)
      mostM = Math.max(mostM, await thrownM(scene, mission, faultSchema.parse({ atS: 0, ...fault })));
    return mostM;
  };
  return {
    gustM: await worstM({ kind: "gust", fromDeg: 270 }),
    // One on the windward side, and one in the lee.
    weakMotorM: await worstM({ kind: "weak-motor", motor: 1 }, { kind: "weak-motor", motor: 3 }),
    deadMotorM: await worstM({ kind: "weak-motor", share: 0 }),
  };
}
