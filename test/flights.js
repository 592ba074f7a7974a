// Flights made by arithmetic, so that reports can be tested without the twin.
import { shotAt } from "../core/coverage/shot.ts";
import { distance, lerp } from "../core/math/frames.ts";

const STEP_S = 0.1;

/** Follows a mission exactly, at a steady speed, spending `batteryUsePct` on each sortie. */
export function exactFlight({ sorties, scenario, homeOnFloor }, { speedMps = 1, batteryUsePct = 50 } = {}) {
  const [track, shots] = [[], []];
  for (const [sortie, { waypoints }] of sorties.entries()) {
    const first = track.length;
    for (let leg = 1; leg < waypoints.length; leg++) {
      const [from, to] = [waypoints[leg - 1], waypoints[leg]];
      const steps = Math.max(1, Math.ceil(distance(from.positionM, to.positionM) / (speedMps * STEP_S)));
      const phase = (homeOnFloor && { 1: "takeoff", [waypoints.length - 1]: "landing" }[leg]) || "cruise";
      for (let step = 1; step <= steps; step++) {
        const positionM = lerp(from.positionM, to.positionM, step / steps);
        track.push({ timeS: track.length * STEP_S, sortie, phase, positionM, yawDeg: to.yawDeg, setpointM: positionM });
      }
      const firing = scenario.cameras.filter(({ name }) => to.shoot.includes(name));
      shots.push(...firing.map((camera) => ({ ...shotAt(to, camera), timeS: track.at(-1).timeS })));
    }
    for (let index = first; index < track.length; index++) {
      track[index].batteryPct = 100 - (batteryUsePct * (index + 1 - first)) / (track.length - first);
    }
  }
  const durationS = track.at(-1).timeS;
  return {
    vehicle: "sim",
    seed: 1,
    completed: true,
    endReason: "landed",
    track,
    shots,
    collisions: [],
    durationS,
    realTimeFactor: 1,
  };
}
