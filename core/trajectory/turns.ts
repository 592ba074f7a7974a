// Yaw and gimbal pitch. Each must be right only where a photo needs it, and is free to turn all the way between.
// A stored route has both right at every waypoint.
import { wrapDeg } from "../math/frames.ts";
import type { Waypoint } from "../schema/mission.ts";
import { isGimbal } from "../schema/scenario/aircraft.ts";
import type { AxisMove } from "./axis-move.ts";
import { haltAt, type Limits } from "./limits.ts";

/** From one waypoint's index to another's; the move is in degrees. */
export interface Turn extends AxisMove {
  from: number;
  to: number;
  startDeg: number;
  sign: number;
}

/** The first waypoint gives the angle to start from. */
export function turnsOf(waypoints: readonly Waypoint[], angle: "yawDeg" | "gimbalPitchDeg", limits: Limits): Turn[] {
  const isYaw = angle === "yawDeg";
  const { rateDegPerS, accelDegPerS2, photoRateDegPerS } = isYaw ? limits.yaw : limits.gimbal;
  const cameras = isYaw ? limits.cameras : limits.cameras.filter(isGimbal);
  const keyframes = waypoints.flatMap((point, waypoint) =>
    waypoint === 0 || (point.route && cameras.length > 0) || cameras.some(({ name }) => point.shoot.includes(name))
      ? { waypoint, angleDeg: point[angle], halts: haltAt(point, limits).settleS > 0 }
      : [],
  );
  const turns = keyframes.slice(1).map(({ waypoint, angleDeg }, index): Turn => {
    const previous = keyframes[index]!;
    const changeDeg = isYaw ? wrapDeg(angleDeg - previous.angleDeg) : angleDeg - previous.angleDeg;
    return {
      from: previous.waypoint,
      to: waypoint,
      startDeg: previous.angleDeg,
      sign: Math.sign(changeDeg),
      length: Math.abs(changeDeg),
      startSpeed: 0,
      endSpeed: 0,
      topSpeed: rateDegPerS,
      acceleration: accelDegPerS2,
    };
  });
  for (let index = 1; index < turns.length; index++) {
    const [before, after] = [turns[index - 1]!, turns[index]!];
    if (before.sign !== after.sign || keyframes[index]!.halts) continue;
    // A turn that carries on need not halt. It leaves room to, so that it can be made to last any time.
    const haltableDegPerS = Math.sqrt(accelDegPerS2 * Math.min(before.length, after.length));
    after.startSpeed = Math.min(rateDegPerS, photoRateDegPerS, haltableDegPerS);
    before.endSpeed = after.startSpeed;
  }
  return turns;
}
