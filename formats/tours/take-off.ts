// Files give heights above their take-off point, so that point must be found in the scene.
import type { Vec3 } from "../../core/math/frames.ts";
import type { GeoFrame } from "../../core/scene/geo/geo-frame.ts";
import { stationsOf } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import type { GeoPoint } from "../../core/schema/scenario/source.ts";

/** Within the error of plain GNSS, a take-off point is a home of the scenario. */
const AT_HOME_M = 5;
const WORTH_A_NOTE_M = 0.5;

/** The scenario's home, and those that LiDAR stations have of their own. */
export const homesOf = ({ home, positioning }: Scenario): Vec3[] => [
  home,
  ...stationsOf(positioning).flatMap((station) => (station.home ? [station.home] : [])),
];

/** The nearest of the homes that a point may be over. */
export function homeUnder(scenario: Scenario, [x, y]: Vec3): Vec3 | undefined {
  const awayM = (homeM: Vec3) => Math.hypot(x - homeM[0], y - homeM[1]);
  return homesOf(scenario)
    .filter((homeM) => awayM(homeM) < AT_HOME_M)
    .sort((first, second) => awayM(first) - awayM(second))[0];
}

/** A file's own altitude for the point comes from GNSS or a coarse map, so the scene's floor wins where it is known. */
export function takeOffPoint(scenario: Scenario, frame: GeoFrame, stated: GeoPoint): { pointM: Vec3; notes: string[] } {
  const { scene } = scenario;
  const [x, y, statedZ] = frame.toScene(stated);
  const atHome = homeUnder(scenario, [x, y, statedZ]);
  const home = atHome ?? scenario.home;
  // Ground stations save an unknown altitude as zero.
  const unknown = stated.altitudeAmslM === 0;
  const z = atHome || unknown ? home[2] : Math.max(statedZ, scene.groundZ === "none" ? -Infinity : scene.groundZ);
  const apart = Math.max(Math.abs(statedZ - z), Math.abs(home[2] - z)) > WORTH_A_NOTE_M;
  const note =
    `Heights count from a take-off at (${[x, y, z].map((value) => value.toFixed(1)).join(", ")}). The file's own ` +
    `altitude puts it at z = ${statedZ.toFixed(1)}, and the scenario's home is at z = ${home[2].toFixed(1)}. ` +
    "If that is wrong, give the real point with --home X,Y,Z.";
  return { pointM: [x, y, z], notes: apart ? [note] : [] };
}
