// A wall with a sign behind it, and a mission by hand that photographs the wall's west face.
import { sampleForGrading } from "../../core/coverage/grading-samples.ts";
import { missionOf, scenarioOf, waypoint } from "../missions.js";
import { quad, sceneOf } from "../shapes.js";

/** At 2 m a 60° photo is 2.31 m square, so a grid of photos 2 m apart leaves no gap. */
export function wallSite({ names = ["wall", "sign"], camera = "gimbal", ...settings } = {}) {
  const sheet = (x, halfWidth, low, high) =>
    quad([x, -halfWidth, low], [x, halfWidth, low], [x, halfWidth, high], [x, -halfWidth, high]);
  const scene = sceneOf({ [names[0]]: sheet(8, 4, 1, 5), [names[1]]: sheet(12, 0.25, 2, 3) }, { groundZ: 0 });
  const scenario = scenarioOf({
    cameras: [{ name: camera, fovDeg: [60, 60], pitchDeg: [-90, 17] }],
    positioning: { kind: "rtk" },
    ...settings,
  });
  const row = (z, ys) => ys.map((y) => waypoint([6, y, z], 0, 0, [camera]));
  const [home, above] = [waypoint([0, 0, 0]), waypoint([0, 0, 2])];
  const mission = missionOf(scenario, [
    [home, above, ...row(2, [-3, -1, 1, 3]), ...row(4, [3, 1, -1, -3]), above, home],
  ]);
  return { grading: sampleForGrading(scene, scenario), mission };
}

export const HOSTILE_NAMES = {
  site: `</title><script>window.broken=1</script>"'&amp;`,
  object: `=HYPERLINK("x"),<img src=x onerror="window.broken=1">`,
  camera: `=1+1 "</script><b>../eye`,
};

export const hostileSite = (settings) =>
  wallSite({ ...settings, names: ["wall", HOSTILE_NAMES.object], camera: HOSTILE_NAMES.camera });
