// Small scenarios and missions written by hand, so that flying can be tested without planning.

import { scenarioSchema } from "../core/schema/scenario/scenario.ts";
import { sortieDurationS } from "../core/trajectory/duration.ts";
import { PRESETS } from "../scenarios/presets.ts";
import { box, sceneOf } from "./shapes.js";

export const waypoint = (positionM, yawDeg = 0, gimbalPitchDeg = 0, shoot = []) => ({
  positionM,
  yawDeg,
  gimbalPitchDeg,
  shoot,
});

/** A resolved scenario with home at the origin, on the ground. */
export function scenarioOf({ inspection, vehicle, planner, ...rest } = {}) {
  const preset = vehicle?.preset ?? "mavic-air";
  return scenarioSchema.parse({
    version: 1,
    scene: { builtin: "wall", groundZ: 0, hash: "" },
    home: [0, 0, 0],
    fence: { min: [-30, -30, 0], max: [30, 30, 30] },
    keepOut: [],
    targets: [],
    inspection: {
      standoffM: 2,
      rangeM: [1, 4],
      maxIncidenceDeg: 70,
      clearanceM: 1,
      marginM: 0.2,
      capture: "stop",
      goalPct: 95,
      minViews: 1,
      ...inspection,
    },
    vehicle: { preset, ...PRESETS[preset].vehicle, ...vehicle },
    cameras: PRESETS[preset].cameras,
    wind: { speedMps: 0 },
    positioning: { kind: "ideal" },
    planner: { method: "hierarchical", returnHome: true, ...planner },
    ...rest,
  });
}

/** `sorties` is a list of lists of waypoints. */
export function missionOf(scenario, sorties, homeOnFloor = true) {
  const wrapped = sorties.map((waypoints) => ({ waypoints }));
  const shooting = sorties.flat().filter(({ shoot }) => shoot.length > 0);
  const summary = {
    coveragePct: 0,
    inspectablePct: 0,
    ofInspectablePct: 0,
    viewpoints: shooting.length,
    photos: shooting.flatMap(({ shoot }) => shoot).length,
    lengthM: 0,
    durationS: wrapped.reduce((sum, sortie) => sum + sortieDurationS(sortie, scenario, homeOnFloor), 0),
    minClearanceM: scenario.inspection.clearanceM,
    planS: 0,
  };
  return { version: 1, seed: 1, scenario, homeOnFloor, summary, sorties: wrapped, subspaces: [] };
}

/** A wall at x = 8 with a roof that reaches back to x = 3, so that climbing straight up from the photos collides. */
export const porch = () =>
  sceneOf({ wall: box([8, -8, 0], [8.5, 8, 6]), roof: box([3, -8, 6], [8.5, 8, 6.4]) }, { groundZ: 0 });

/** The porch's wall without its roof, which satellites see past. */
export const bareWall = () => sceneOf({ wall: box([8, -8, 0], [8.5, 8, 6]) }, { groundZ: 0 });

/** Two rows of photos of the porch's wall and roof. */
export function porchSortie() {
  const row = (heightM, sign, shoot) =>
    [-6, -4, -2, 0, 2, 4, 6].map((y, index) =>
      waypoint([6 - 0.3 * (index % 2), sign * y + 0, heightM], 15 * (index % 3) - 15, [0, -20][index % 2], shoot),
    );
  const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 2])];
  return [home, above, ...row(2, 1, ["gimbal"]), ...row(4, -1, ["gimbal", "up-front", "up-rear"]), above, home];
}

/** The porch's roof hides the satellites, so what flies under it on them needs vision too. */
export const underPorch = (kind) => ({ kind, withoutSky: "onboard" });
