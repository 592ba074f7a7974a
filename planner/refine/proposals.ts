// The small random changes that the annealer tries on one node.
import { add, clamp, distance, dot, lerp, RAD_PER_DEG, subtract, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import type { Random } from "../../core/math/random.ts";
import type { RigSight } from "../rig-sight.ts";
import { nodeAt, type PathNode } from "../task.ts";

export class Proposals {
  constructor(
    private readonly random: Random,
    private readonly rig: RigSight,
    /** Larger steps suit a higher temperature; 1 is the largest. */
    private readonly stepScale: number,
  ) {}

  near(node: PathNode, before: PathNode, after: PathNode): PathNode {
    const { random, rig } = this;
    const size = this.stepScale * (0.03 + 0.3 * random() ** 2);
    const kind = node.shoots ? random() : 0.25 + 0.5 * random();
    const turnDeg = (): number => (size * this.noise()) / RAD_PER_DEG;
    if (kind < 0.25) return this.turned(node, node.positionM, turnDeg(), turnDeg());
    const stepM = size * rig.bestDistanceM;
    let positionM: Vec3;
    if (kind < 0.4 || kind > 0.9) positionM = this.towardChord(node.positionM, before.positionM, after.positionM);
    else if (kind < 0.5) positionM = this.along(node.positionM, (random() < 0.5 ? before : after).positionM, 2 * size);
    else positionM = add(node.positionM, [stepM * this.noise(), stepM * this.noise(), stepM * this.noise()]);
    return kind < 0.65 ? this.turned(node, positionM, 0, 0) : this.orbited(node, positionM);
  }

  /** Part of the way from one node to another. */
  between(from: PathNode, to: PathNode, share: number): PathNode {
    const yawDeg = share * wrapDeg(to.yawDeg - from.yawDeg);
    const pitchDeg = share * (to.gimbalPitchDeg - from.gimbalPitchDeg);
    return this.turned(from, lerp(from.positionM, to.positionM, share), yawDeg, pitchDeg);
  }

  /** Near enough to a normal deviate, at a fraction of the cost. */
  private noise(): number {
    return 2.4 * (this.random() - this.random());
  }

  private turned(node: PathNode, positionM: Vec3, yawDeg: number, pitchDeg: number): PathNode {
    const gimbalPitchDeg = clamp(node.gimbalPitchDeg + pitchDeg, this.rig.gimbalDeg[0], this.rig.gimbalDeg[1]);
    return nodeAt({ positionM, yawDeg: wrapDeg(node.yawDeg + yawDeg), gimbalPitchDeg }, node.shoots);
  }

  /** Moves, and turns so as to keep looking at about the same spot. */
  private orbited(node: PathNode, positionM: Vec3): PathNode {
    const [yawRad, pitchRad] = [node.yawDeg * RAD_PER_DEG, node.gimbalPitchDeg * RAD_PER_DEG];
    const reachM = this.rig.bestDistanceM;
    const levelM = reachM * Math.cos(pitchRad);
    const toSpotM: Vec3 = [levelM * Math.cos(yawRad), levelM * Math.sin(yawRad), reachM * Math.sin(pitchRad)];
    const view = subtract(add(node.positionM, toSpotM), positionM);
    const aheadM = view[0] * Math.cos(yawRad) + view[1] * Math.sin(yawRad);
    const leftM = view[1] * Math.cos(yawRad) - view[0] * Math.sin(yawRad);
    const yawDeg = Math.atan(leftM / Math.max(aheadM, 0.5 * reachM)) / RAD_PER_DEG;
    return this.turned(node, positionM, yawDeg, (Math.atan2(view[2], aheadM) - pitchRad) / RAD_PER_DEG);
  }

  private towardChord(pointM: Vec3, fromM: Vec3, toM: Vec3): Vec3 {
    const chordM = subtract(toM, fromM);
    const share = clamp(dot(subtract(pointM, fromM), chordM) / (dot(chordM, chordM) || 1), 0.15, 0.85);
    return lerp(pointM, lerp(fromM, toM, share), this.random() ** 2);
  }

  private along(pointM: Vec3, towardM: Vec3, size: number): Vec3 {
    return lerp(pointM, towardM, Math.min(0.7, (size * this.rig.bestDistanceM) / (distance(pointM, towardM) || 1)));
  }
}
