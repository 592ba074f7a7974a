import { RAD_PER_DEG, subtract, type Vec3, wrapDeg } from "../math/frames.ts";
import { nearestPitchDeg } from "../scene/optics.ts";
import { isSimulated, type Shot } from "../schema/flight.ts";
import type { AimedPose, Mission, Sortie, Waypoint } from "../schema/mission.ts";
import type { Camera } from "../schema/scenario/aircraft.ts";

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
export const earlierShotsFor = (mission: Mission, flight: { vehicle: string }): Shot[] =>
  mission.earlier && isSimulated(mission.earlier) && !isSimulated(flight) ? [] : earlierShots(mission);

export function plannedShots(sorties: readonly Sortie[], cameras: readonly Camera[]): Shot[] {
  return sorties.flatMap(({ waypoints }) =>
    waypoints.flatMap((waypoint) =>
      cameras.filter(({ name }) => waypoint.shoot.includes(name)).map((camera) => shotAt(waypoint, camera)),
    ),
  );
}

/**
 * The pose that puts a camera at `eyeM` looking along `view`, as nearly as its mount allows, and by how much it misses.
 * This is equation 1 of Cao et al., with `view` as the inward normal and pitch positive up.
 */
export function aimAlong(camera: Camera, eyeM: Vec3, view: Vec3): AimedPose & { missDeg: number } {
  const wantedDeg = Math.atan2(view[2], Math.sqrt(view[0] ** 2 + view[1] ** 2)) / RAD_PER_DEG;
  const gimbalPitchDeg = nearestPitchDeg(camera, wantedDeg);
  const yawDeg = wrapDeg(Math.atan2(view[1], view[0]) / RAD_PER_DEG - camera.yawDeg);
  const offsetM = shotAt({ positionM: [0, 0, 0], yawDeg, gimbalPitchDeg }, camera).positionM;
  return { positionM: subtract(eyeM, offsetM), yawDeg, gimbalPitchDeg, missDeg: Math.abs(wantedDeg - gimbalPitchDeg) };
}
