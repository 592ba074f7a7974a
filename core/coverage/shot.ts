import type { Mission, Sortie, Waypoint } from "../schema/mission.ts";
import { type Attitude, RAD_PER_DEG, type Vec3 } from "../math/frames.ts";
import type { Camera } from "../schema/scenario/aircraft.ts";

/** One photo: where the camera was, in the scene frame, when it was exposed. */
export interface Shot extends Attitude {
  timeS: number;
  camera: string;
  positionM: Vec3;
  /** Speed across the optical axis and rate of turn, which blur the photo. Absent means at rest. */
  motion?: { speedMps: number; turnRateDegPerS: number };
}

/** The photo that a camera takes at a waypoint from a level aircraft at rest. */
export function shotAt({ positionM, yawDeg, gimbalPitchDeg }: Omit<Waypoint, "shoot">, camera: Camera): Shot {
  const [forwardM, leftM, upM] = camera.offsetM;
  const [cosYaw, sinYaw] = [Math.cos(yawDeg * RAD_PER_DEG), Math.sin(yawDeg * RAD_PER_DEG)];
  return {
    timeS: 0,
    camera: camera.name,
    positionM: [
      positionM[0] + cosYaw * forwardM - sinYaw * leftM,
      positionM[1] + sinYaw * forwardM + cosYaw * leftM,
      positionM[2] + upM,
    ],
    yawDeg: yawDeg + camera.yawDeg,
    pitchDeg: typeof camera.pitchDeg === "number" ? camera.pitchDeg : gimbalPitchDeg,
    rollDeg: 0,
  };
}

/** The photos that existed before a mission for gaps was planned; its coverage counts them. */
export const earlierShots = ({ earlier }: Mission): Shot[] =>
  earlier?.shots.map((shot) => ({ ...shot, timeS: 0 })) ?? [];

/** The same for one flight of it: simulated photos never count toward a real flight. */
export const earlierShotsFor = (mission: Mission, { vehicle }: { vehicle: string }): Shot[] =>
  mission.earlier?.vehicle === "sim" && vehicle !== "sim" ? [] : earlierShots(mission);

export function plannedShots(sorties: readonly Sortie[], cameras: readonly Camera[]): Shot[] {
  return sorties.flatMap(({ waypoints }) =>
    waypoints.flatMap((waypoint) =>
      cameras.filter(({ name }) => waypoint.shoot.includes(name)).map((camera) => shotAt(waypoint, camera)),
    ),
  );
}
