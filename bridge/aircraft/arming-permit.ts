import { missionHash } from "../../core/files/mission-file.ts";
import { add, type Vec3 } from "../../core/math/frames.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { goFor } from "../../core/verdict/arming.ts";

/** Clear of the floor's own roughness. */
const OFF_FLOOR_M = 0.3;

/** What the twin and the site say of a mission, which no aircraft can change. */
export interface ArmingPermit {
  missionHash: string;
  /** The twin's go in words, or else why there is none. */
  verdict: { go: boolean; finding: string };
  /** The height at which the autopilot's own return is clear from every point of the mission, if it is. */
  clearReturnM?: number;
  /** From home straight up to whatever is above. */
  headroomM: number;
  chargesNeededPct: number[];
}

export interface LoadedMission {
  mission: Mission;
  scene: Scene;
  modelChanged: boolean;
}

export function armingPermitOf(
  { mission, scene, modelChanged }: LoadedMission,
  preflightPath: string,
  chargesNeededPct: number[],
): ArmingPermit {
  const headroomAt = (homeM: Vec3) =>
    OFF_FLOOR_M + (scene.firstHit(add(homeM, [0, 0, OFF_FLOOR_M]), [0, 0, 1], 100)?.distanceM ?? Infinity);
  const headroomM = Math.min(...mission.sorties.map(({ waypoints }) => headroomAt(waypoints[0]!.positionM)));
  const site = { missionHash: missionHash(mission), headroomM, chargesNeededPct };
  const refused = (finding: string): ArmingPermit => ({ ...site, verdict: { go: false, finding } });
  if (modelChanged)
    return refused("The model has changed since the mission was planned. Plan again on the model as it is now.");
  if (!mission.homeOnFloor) return refused("The mission starts in the air. Put home on a floor, and plan again.");
  const preflight = goFor(mission, preflightPath);
  if (typeof preflight === "string") return refused(preflight);

  const { flights, collisionChanceAtMostPct, windLimit, autopilotReturn } = preflight;
  const odds = `${flights.length} simulated flights put the chance of a collision at ${Math.ceil(10 * collisionChanceAtMostPct) / 10} % at most`;
  const wind = windLimit ? ` The wind must stay under ${windLimit.speedMps.toFixed(1)} m/s.` : "";
  const clearReturnM = autopilotReturn?.blockedPct === 0 ? autopilotReturn.heightM : undefined;
  return { ...site, clearReturnM, verdict: { go: true, finding: `Go: ${odds}.${wind}` } };
}
