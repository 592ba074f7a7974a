import { addScaled, clamp, lerp, scale, subtract, type Vec3 } from "../math/frames.ts";
import type { Waypoint } from "../schema/mission.ts";
import { fitMove, greatestPassing, progressAt, quickestS, type TimedMove } from "./axis-move.ts";
import type { Corner, Leg } from "./layout.ts";
import { haltAt, type Limits } from "./limits.ts";
import { roundingS, scheduleOf, straightOf } from "./schedule.ts";
import type { Turn } from "./turns.ts";

interface Translation {
  positionM: Vec3;
  velocityMps: Vec3;
}

/** The angle is continuous along a trajectory, so it can pass 180°. */
interface Rotation {
  angleDeg: number;
  rateDegPerS: number;
}

interface TimedTurn extends TimedMove {
  startS: number;
  startDeg: number;
  sign: number;
}

/** The last index whose time is not after `timeS`, or 0. */
function indexAt<Item>(items: readonly Item[], timeS: number, timeOf: (item: Item) => number): number {
  let [low, high] = [0, items.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (timeOf(items[middle]!) <= timeS) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** Where there is time to spare, a photo is passed at a lower rate of turn, which makes it sharper and better aimed. */
function timeTurns(turns: Turn[], corners: readonly Corner[]): TimedTurn[] {
  const windowS = ({ from, to }: Turn) => corners[to]!.arriveS - corners[from]!.departS;
  for (let index = 1; index < turns.length; index++) {
    const [before, after] = [turns[index - 1]!, turns[index]!];
    const rate = after.startSpeed;
    const fitsLess = (less: number) =>
      quickestS({ ...before, endSpeed: rate - less }) <= windowS(before) &&
      quickestS({ ...after, startSpeed: rate - less }) <= windowS(after);
    const steadyRate = Math.min(rate, before.length / windowS(before), after.length / windowS(after)) || 0;
    after.startSpeed -= greatestPassing(0, rate - steadyRate, fitsLess, 8);
    before.endSpeed = after.startSpeed;
  }
  let angleDeg = turns[0]?.startDeg ?? 0;
  return turns.map((turn) => {
    const { sign, from, length } = turn;
    const timed = { ...fitMove(turn, windowS(turn)), startS: corners[from]!.departS, startDeg: angleDeg, sign };
    angleDeg += sign * length;
    return timed;
  });
}

function rotationAt(turns: readonly TimedTurn[], timeS: number, restDeg: number): Rotation {
  const turn = turns[indexAt(turns, timeS, ({ startS }) => startS)];
  if (!turn) return { angleDeg: restDeg, rateDegPerS: 0 };
  const { distance, speed } = progressAt(turn, timeS - turn.startS);
  return { angleDeg: turn.startDeg + turn.sign * distance, rateDegPerS: turn.sign * speed };
}

/** Position, yaw and gimbal pitch at any time along a list of waypoints. Before and after, it is at rest. */
export class Trajectory {
  readonly durationS: number;
  private readonly corners: Corner[];
  private readonly legs: Leg[];
  private readonly straights: TimedMove[];
  private readonly yawTurns: TimedTurn[];
  private readonly gimbalTurns: TimedTurn[];

  constructor(
    readonly waypoints: readonly Waypoint[],
    private readonly limits: Limits,
  ) {
    const { corners, legs, yawTurns, gimbalTurns, durationS } = scheduleOf(waypoints, limits);
    this.durationS = durationS;
    this.corners = corners;
    this.legs = legs;
    this.straights = legs.map((leg, index) => {
      const [start, end] = [corners[index]!, corners[index + 1]!];
      const straightS = leg.durationS - roundingS(start, limits) - roundingS(end, limits);
      return fitMove(straightOf(leg, start, end, limits), Math.max(0, straightS));
    });
    this.yawTurns = timeTurns(yawTurns, corners);
    this.gimbalTurns = timeTurns(gimbalTurns, corners);
  }

  /** When a waypoint is passed, and its photos are exposed. */
  timeOf(waypoint: number): number {
    return this.corners[waypoint]!.arriveS + haltAt(this.waypoints[waypoint]!, this.limits).settleS;
  }

  /** The last waypoint reached. */
  waypointAt(timeS: number): number {
    return indexAt(this.corners, timeS, ({ arriveS }) => arriveS);
  }

  motionAt(anyTimeS: number): Translation {
    const timeS = clamp(anyTimeS, 0, this.durationS);
    const index = this.waypointAt(timeS);
    const [start, end, leg] = [this.corners[index]!, this.corners[index + 1], this.legs[index]];
    const { positionM } = start;
    if (!end || !leg) return { positionM, velocityMps: [0, 0, 0] };
    const leavingS = roundingS(start, this.limits);
    if (leavingS > 0 && timeS < start.departS + leavingS) return this.roundCorner(index, timeS);
    if (timeS > end.arriveS - roundingS(end, this.limits)) return this.roundCorner(index + 1, timeS);
    const { distance, speed } = progressAt(this.straights[index]!, timeS - start.departS - leavingS);
    return {
      positionM: addScaled(positionM, leg.direction, start.speedMps * leavingS + distance),
      velocityMps: scale(leg.direction, speed),
    };
  }

  yawAt(timeS: number): Rotation {
    return rotationAt(this.yawTurns, timeS, this.waypoints[0]!.yawDeg);
  }

  gimbalPitchAt(timeS: number): Rotation {
    return rotationAt(this.gimbalTurns, timeS, this.waypoints[0]!.gimbalPitchDeg);
  }

  private roundCorner(index: number, timeS: number): Translation {
    const corner = this.corners[index]!;
    const halfS = roundingS(corner, this.limits);
    const entryMps = scale(this.legs[index - 1]!.direction, corner.speedMps);
    const exitMps = scale(this.legs[index]!.direction, corner.speedMps);
    const share = (timeS - corner.arriveS + halfS) / (2 * halfS);
    const straightOnM = addScaled(corner.positionM, entryMps, timeS - corner.arriveS);
    return {
      positionM: addScaled(straightOnM, subtract(exitMps, entryMps), halfS * share ** 2),
      velocityMps: lerp(entryMps, exitMps, share),
    };
  }
}
