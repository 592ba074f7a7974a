// Plans small scenes, and checks a mission by three-mesh-bvh, apart from the kernel that planned it.
import { BufferAttribute, BufferGeometry, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { sampleForGrading } from "../core/coverage/grading-samples.ts";
import { planMission } from "../planner/plan.ts";
import { resolveScenario } from "../scenarios/resolve.ts";
import { sceneOf } from "./shapes.js";

export function gradingOf(parts, input = {}, options = {}) {
  const { scene, scenario } = resolveScenario({ scene: {}, ...input }, sceneOf(parts, options), "");
  return sampleForGrading(scene, scenario);
}

/** The same grading samples for another way of planning, since drawing them takes a while. */
export function planWith(grading, planner = {}, options = {}) {
  const scenario = { ...grading.scenario, planner: { ...grading.scenario.planner, effort: 1, ...planner } };
  return planMission(Object.assign(Object.create(grading), { scenario }), { seed: 1, threads: 1, ...options });
}

/** Points a few centimetres apart along every leg but take-off and landing. */
export function pointsAlong({ sorties, homeOnFloor }) {
  return sorties.flatMap(({ waypoints }) => {
    const aloft = (homeOnFloor ? waypoints.slice(1, -1) : waypoints).map(({ positionM }) => new Vector3(...positionM));
    return aloft.slice(1).flatMap((to, leg) => {
      const steps = 1 + Math.ceil(to.distanceTo(aloft[leg]) / 0.05);
      return Array.from({ length: steps + 1 }, (_, step) => aloft[leg].clone().lerp(to, step / steps));
    });
  });
}

export function leastDistanceM(triangles, points) {
  const bvh = new MeshBVH(
    new BufferGeometry().setAttribute("position", new BufferAttribute(Float32Array.from(triangles), 3)),
  );
  return points.reduce((least, point) => Math.min(least, bvh.closestPointToPoint(point).distance), Infinity);
}
