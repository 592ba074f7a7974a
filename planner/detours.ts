// Lazy collision checking (section III-D of Cao et al.): a leg is checked only once a tour uses it.
import { RunError } from "../core/base/errors.ts";
import type { Airspace } from "../core/coverage/space/airspace.ts";
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import { distance, lerp, pathLengthM, positionsOf, type Vec3, wrapDeg } from "../core/math/frames.ts";
import type { Random } from "../core/math/random.ts";
import type { AimedPose } from "../core/schema/mission.ts";
import { nodeAt, type PathNode } from "./task.ts";
import { solvePath } from "./tsp/solve.ts";

const MAX_PUSHES = 3;
const PROBES = 6;

/** The points to add between two others: one beside the worst point of a leg that collides, and so on for each half. */
function pushOut(airspace: Airspace, fromM: Vec3, toM: Vec3, pushes: number): Vec3[] | undefined {
  if (airspace.holdsLeg(fromM, toM)) return [];
  if (pushes === 0) return undefined;
  let [worstM, leastM] = [fromM, Infinity];
  for (let probe = 0.5; probe < PROBES; probe++) {
    const pointM = lerp(fromM, toM, probe / PROBES);
    const clearanceM = airspace.scene.clearanceM(pointM, leastM);
    if (clearanceM < leastM) [worstM, leastM] = [pointM, clearanceM];
  }
  const besideM = airspace.nudge(worstM, 2 * airspace.keepM, 1.2);
  const before = besideM && pushOut(airspace, fromM, besideM, pushes - 1);
  const after = before && pushOut(airspace, besideM, toM, pushes - 1);
  return after && [...before, besideM, ...after];
}

/** Safe ways between points. It remembers each leg that it has checked, by the identity of its two ends. */
export class Detours {
  /** What a checked leg adds to the straight distance. */
  private readonly extrasM = new Map<Vec3, Map<Vec3, number>>();

  constructor(private readonly space: FreeSpace) {}

  /** The length of a leg, checked now if it has not been. */
  private lengthM(fromM: Vec3, toM: Vec3): number {
    return distance(fromM, toM) + (this.extrasM.get(fromM)?.get(toM) ?? this.check(fromM, toM));
  }

  /** A short order of the places, from `startM` to `endM` or to wherever is best, and its length. */
  order<Place extends { positionM: Vec3 }>(
    places: readonly Place[],
    [startM, endM]: [Vec3, Vec3 | undefined],
    kicks: number,
    random: Random,
  ): { places: Place[]; lengthM: number } {
    const points = [startM, ...positionsOf(places), endM ?? startM];
    const dearer: (Map<number, number> | undefined)[] = points.map(() => undefined);
    const cost = (from: number, to: number): number => dearer[from]?.get(to) ?? distance(points[from]!, points[to]!);
    const inspect = (from: number, to: number): boolean => {
      const lengthM = this.lengthM(points[from]!, points[to]!);
      if (lengthM <= cost(from, to)) return false;
      dearer[from] = (dearer[from] ?? new Map()).set(to, lengthM);
      dearer[to] = (dearer[to] ?? new Map()).set(from, lengthM);
      return true;
    };
    const ordered = solvePath({ points, cost, inspect, kicks, random }, !endM).map((index) => places[index - 1]!);
    const pathM = [startM, ...positionsOf(ordered), ...(endM ? [endM] : [])];
    return {
      places: ordered,
      lengthM: pathM.slice(1).reduce((sum, toM, leg) => sum + this.lengthM(pathM[leg]!, toM), 0),
    };
  }

  /** The steering points between two poses, which turn evenly from one to the other. */
  private between(from: AimedPose, to: AimedPose): PathNode[] {
    const { space } = this;
    const pushedM = pushOut(space.airspace, from.positionM, to.positionM, MAX_PUSHES);
    if (pushedM?.length === 0) return [];
    const pathM = pushedM
      ? space.shorten([from.positionM, ...pushedM, to.positionM])
      : space.route(from.positionM, to.positionM);
    if (!pathM)
      throw new RunError(
        `Found no safe way to [${to.positionM.map((value) => value.toFixed(2))}]. Try another --seed.`,
      );
    return pathM.slice(1, -1).map((positionM, index) => {
      const share = (index + 1) / (pathM.length - 1);
      const yawDeg = wrapDeg(from.yawDeg + share * wrapDeg(to.yawDeg - from.yawDeg));
      const gimbalPitchDeg = from.gimbalPitchDeg + share * (to.gimbalPitchDeg - from.gimbalPitchDeg);
      return nodeAt({ positionM, yawDeg, gimbalPitchDeg }, false);
    });
  }

  /** A node with the steering points that lead to it and, if the path goes on, from it. */
  via(from: AimedPose, node: PathNode, to?: AimedPose): PathNode[] {
    return [...this.between(from, node), node, ...(to ? this.between(node, to) : [])];
  }

  /** The whole path through the viewpoints: from `startM`, and on to `endM` if there is one. */
  through(viewpoints: readonly AimedPose[], startM: Vec3, endM: Vec3 | undefined): PathNode[] {
    const stops = viewpoints.map((viewpoint) => nodeAt(viewpoint, true));
    const passing = (positionM: Vec3, like: AimedPose | undefined): PathNode =>
      nodeAt({ yawDeg: 0, gimbalPitchDeg: 0, ...like, positionM }, false);
    const all = [passing(startM, stops[0]), ...stops, ...(endM ? [passing(endM, stops.at(-1))] : [])];
    return all.flatMap((node, index) => (index === 0 ? [node] : this.via(all[index - 1]!, node)));
  }

  private check(fromM: Vec3, toM: Vec3): number {
    const { airspace } = this.space;
    const pushedM = pushOut(airspace, fromM, toM, MAX_PUSHES);
    // The paper prices a leg with no detour at infinity. This is only dear, since `between` can still find a way.
    const extraM = pushedM
      ? Math.max(0, pathLengthM([fromM, ...pushedM, toM]) - distance(fromM, toM))
      : distance(fromM, toM) + 12 * airspace.keepM;
    this.extrasM.set(fromM, (this.extrasM.get(fromM) ?? new Map()).set(toM, extraM));
    this.extrasM.set(toM, (this.extrasM.get(toM) ?? new Map()).set(fromM, extraM));
    return extraM;
  }
}
