import { missionHash } from "../../core/files/mission-file.ts";
import { add, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import type { Observer } from "../../core/positioning/constellation.ts";
import { observerOf } from "../../core/positioning/sky.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { armingOf, goFor } from "../../core/verdict/arming.ts";
import { satellitePathsM, shadeAlong } from "../../core/verdict/measure-shade.ts";
import { shadeInWords } from "../../core/verdict/wording.ts";

/** Clear of the floor's own roughness. */
const OFF_FLOOR_M = 0.3;

/** What the twin and the site say of a mission, which no aircraft can change. */
export interface ArmingPermit {
  missionHash: string;
  /** The twin's go in words, or else why there is none. */
  verdict: { go: boolean; finding: string };
  /** What keeps that go from clearing a real aircraft. */
  whyNotArmable: string[];
  /** The aircraft is this process's own twin, which takes its north from the bridge. */
  sharesNorth?: boolean;
  /** The height at which the autopilot's own return is clear from every point of the mission, if it is. */
  clearReturnM?: number;
  /** From home straight up to whatever is above. */
  headroomM: number;
  chargesNeededPct: number[];
  /** Why the verdict does not hold under the sky that the aircraft really stands under, if it does not. */
  skyRefusal(observer: Partial<Observer>): string | undefined;
}

export interface LoadedMission {
  mission: Mission;
  scene: Scene;
  modelChanged: boolean;
}

/** The sky is worked out anew for each step of this size in latitude or bearing. */
const SKY_STEP_DEG = 2;
/** Stricter than the check of a verdict, since no campaign has flown under that sky. */
const SHADED_SHARE = 0.04;

function skyRefusalOf(mission: Mission, scene: Scene): ArmingPermit["skyRefusal"] {
  const { scenario } = mission;
  const [judged, pathsM] = [observerOf(scenario), satellitePathsM(mission)];
  const known = new Map<string, string | undefined>();
  return ({ latDeg = judged.latDeg, lonDeg = judged.lonDeg, gridNorthDeg = judged.gridNorthDeg }) => {
    const steps = [latDeg - judged.latDeg, wrapDeg(gridNorthDeg - judged.gridNorthDeg)].map((offDeg) =>
      Math.round(offDeg / SKY_STEP_DEG),
    );
    if (steps.every((step) => step === 0)) return undefined;
    if (!known.has(steps.join())) {
      const origin = { latDeg, lonDeg, altitudeAmslM: 0, positionM: scenario.home, yBearingDeg: gridNorthDeg };
      const inShade = shadeAlong(scene, { ...scenario, origin }, pathsM, SHADED_SHARE);
      const here = `The mission was cleared for another sky than that of latitude ${latDeg.toFixed(0)}° with +y bearing ${gridNorthDeg.toFixed(0)}°.`;
      known.set(
        steps.join(),
        inShade.value > 0
          ? `${here} ${shadeInWords(inShade)} Set the scenario's origin to this place, and plan again.`
          : undefined,
      );
    }
    return known.get(steps.join());
  };
}

export function armingPermitOf(
  { mission, scene, modelChanged }: LoadedMission,
  preflightPath: string,
  chargesNeededPct: number[],
  missionFolder?: string,
): ArmingPermit {
  const headroomAt = (homeM: Vec3) =>
    OFF_FLOOR_M + (scene.firstHit(add(homeM, [0, 0, OFF_FLOOR_M]), [0, 0, 1], 100)?.distanceM ?? Infinity);
  const headroomM = Math.min(...mission.sorties.map(({ waypoints }) => headroomAt(waypoints[0]!.positionM)));
  const site = {
    missionHash: missionHash(mission),
    headroomM,
    chargesNeededPct,
    skyRefusal: skyRefusalOf(mission, scene),
  };
  const refused = (finding: string): ArmingPermit => ({
    ...site,
    verdict: { go: false, finding },
    whyNotArmable: [finding],
  });
  if (modelChanged)
    return refused("The model has changed since the mission was planned. Plan again on the model as it is now.");
  if (!mission.homeOnFloor) return refused("The mission starts in the air. Put home on a floor, and plan again.");
  const preflight = goFor(mission, preflightPath, missionFolder);
  if (typeof preflight === "string") return refused(preflight);
  const { whyNotArmable } = armingOf(mission, preflight);

  const { flights, collisionChanceAtMostPct, conditions, windLimit, autopilotReturn } = preflight;
  const odds = `${flights.length} simulated flights put the chance of a collision at ${Math.ceil(10 * collisionChanceAtMostPct) / 10} % at most`;
  const limit = windLimit ? ` Above ${windLimit.speedMps.toFixed(1)} m/s the hardest of them fail.` : "";
  const wind = ` The wind must stay under ${conditions.windMps[1].toFixed(1)} m/s at 10 m over the ground, as theirs did.${limit}`;
  const clearReturnM =
    autopilotReturn?.coneChecked && autopilotReturn.blockedPct === 0 ? autopilotReturn.heightM : undefined;
  return { ...site, whyNotArmable, clearReturnM, verdict: { go: true, finding: `Go: ${odds}.${wind}` } };
}
