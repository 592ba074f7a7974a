import { distance, lerp, type Vec3 } from "../../math/frames.ts";
import { Heap } from "../../math/heap.ts";
import type { Scene } from "../../scene/scene.ts";
import type { Station } from "../../schema/scenario/positioning.ts";
import type { Scenario } from "../../schema/scenario/scenario.ts";
import { Airspace, trackedBy } from "./airspace.ts";
import { type Anchor, Cells } from "./cells.ts";
import { type Launch, type LaunchSettings, launchFrom, tryLaunch } from "./launch.ts";

/** A route search leans this much toward its goal; shortening the result wins back what that loses. */
const HEURISTIC_WEIGHT = 1.4;

/** The part of the airspace that can be reached from home, and routes through it. */
export class FreeSpace {
  readonly airspace: Airspace;
  readonly launch: Launch;
  /** Where the launch ends. */
  readonly entryM: Vec3;
  private readonly cells: Cells;
  /** For each leaf, the length of a way to the entry, and the next leaf on it. */
  private readonly homewardM: Float32Array;
  private readonly homeward: Int32Array;
  /** Leaves that are reached or touch one that is; all others are ruled out without a query. */
  private readonly bordering: Uint8Array;

  static of(scene: Scene, scenario: Scenario, station: Station | undefined): FreeSpace {
    return new FreeSpace(scene, trackedBy(scenario, station), Airspace.of(scene, scenario, station));
  }

  constructor(scene: Scene, settings: LaunchSettings, airspace = new Airspace(scene, settings)) {
    this.airspace = airspace;
    const launch = tryLaunch(scene, settings);
    // A stored mission may start where there is no position. Its free space is then empty, and a check says why.
    this.launch = typeof launch === "string" ? launchFrom(scene, { ...settings, positioning: undefined }) : launch;
    this.entryM = this.launch.pathM.at(-1)!;
    this.cells = new Cells(this.airspace);
    this.homewardM = new Float32Array(this.cells.count).fill(Infinity);
    this.homeward = new Int32Array(this.cells.count).fill(-1);
    this.bordering = new Uint8Array(this.cells.count);
    this.flood();
  }

  /** The free space that there would be with the usual margin and a position everywhere. */
  static anywhere(scene: Scene, settings: LaunchSettings): FreeSpace {
    return new FreeSpace(scene, { ...settings, positioning: undefined });
  }

  /** A quick test that never rules out a point that `reaches` accepts. */
  mayReach(pointM: Vec3): boolean {
    return this.bordering[this.cells.leafAt(pointM)] === 1;
  }

  reaches(pointM: Vec3): boolean {
    return this.mayReach(pointM) && this.airspace.holds(pointM) && this.leafFor(pointM) >= 0;
  }

  /** About how far a point is from the entry by a safe way; a little more than `routeHome` will find. */
  distanceHomeM(pointM: Vec3): number {
    const leaf = this.leafFor(pointM);
    return leaf < 0 ? Infinity : this.homewardM[leaf]! + distance(pointM, this.anchor(leaf).positionM);
  }

  /** A safe path from a point of the airspace to the entry, both ends included. */
  routeHome(fromM: Vec3): Vec3[] | undefined {
    if (this.airspace.holdsLeg(fromM, this.entryM)) return [fromM, this.entryM];
    const leaf = this.leafFor(fromM);
    if (leaf < 0) return undefined;
    return this.shorten([fromM, ...this.follow(leaf, (at) => this.homeward[at]!), this.entryM]);
  }

  /** A safe path between two points of the airspace, both ends included (A*). */
  route(fromM: Vec3, toM: Vec3): Vec3[] | undefined {
    if (this.airspace.holdsLeg(fromM, toM)) return [fromM, toM];
    const [first, last] = [this.leafFor(fromM), this.leafFor(toM)];
    if (first < 0 || last < 0) return undefined;
    const reached = new Map([[last, { lengthM: 0, next: -1, closed: false }]]);
    const open = new Heap();
    for (open.push(last, 0); open.size > 0; ) {
      const leaf = open.pop();
      if (leaf === first) return this.shorten([fromM, ...this.follow(first, (at) => reached.get(at)!.next), toM]);
      const visit = reached.get(leaf)!;
      if (visit.closed) continue;
      visit.closed = true;
      for (const other of this.cells.touching(leaf)) {
        if (this.homewardM[other] === Infinity) continue;
        const { positionM } = this.anchor(other);
        const lengthM = visit.lengthM + distance(this.anchor(leaf).positionM, positionM);
        const known = reached.get(other);
        if ((known && (known.closed || known.lengthM <= lengthM)) || !this.joined(leaf, other)) continue;
        reached.set(other, { lengthM, next: leaf, closed: false });
        open.push(other, lengthM + HEURISTIC_WEIGHT * distance(positionM, fromM));
      }
    }
    // The two parts meet only at the entry itself.
    return this.shorten([...this.routeHome(fromM)!, ...this.routeHome(toM)!.reverse().slice(1)]);
  }

  /** Skips the points of a safe path that a straight leg can pass, and pulls the rest tight. */
  shorten(pathM: readonly Vec3[]): Vec3[] {
    const kept = this.skipPoints(pathM);
    for (const share of [0.5, 0.5, 0.25, 0.12]) {
      for (let index = 1; index + 1 < kept.length; index++) {
        const [beforeM, afterM] = [kept[index - 1]!, kept[index + 1]!];
        const toAfterM = distance(kept[index]!, afterM);
        const onChordM = lerp(afterM, beforeM, toAfterM / (toAfterM + distance(beforeM, kept[index]!) || 1));
        const pulledM = lerp(kept[index]!, onChordM, share);
        if (this.airspace.holdsVia(beforeM, pulledM, afterM)) kept[index] = pulledM;
      }
    }
    return this.skipPoints(kept);
  }

  private skipPoints(pathM: readonly Vec3[]): Vec3[] {
    const kept = [pathM[0]!];
    for (let at = 0; at < pathM.length - 1; ) {
      let to = pathM.length - 1;
      // Far points are tried at ever smaller strides, so that a long path costs few checks.
      while (to > at + 1 && !this.airspace.holdsLeg(pathM[at]!, pathM[to]!)) to -= Math.ceil((to - at) / 8);
      kept.push(pathM[to]!);
      at = to;
    }
    return kept;
  }

  private anchor(leaf: number): Anchor {
    return this.cells.anchors[leaf]!;
  }

  private follow(first: number, next: (leaf: number) => number): Vec3[] {
    const pathM: Vec3[] = [];
    for (let leaf = first; leaf >= 0; leaf = next(leaf)) pathM.push(this.anchor(leaf).positionM);
    return pathM;
  }

  private joined(leaf: number, other: number): boolean {
    return this.links(this.anchor(leaf).positionM, this.anchor(other), this.anchor(leaf).slackM);
  }

  private links(pointM: Vec3, { positionM, slackM }: Anchor, ownSlackM = 0): boolean {
    const { airspace } = this;
    const isClear = distance(pointM, positionM) < slackM + ownSlackM;
    return isClear ? airspace.keepsPositioning(pointM, positionM) : airspace.holdsLeg(pointM, positionM);
  }

  /** A reached leaf whose anchor a straight leg joins to the point, or -1. */
  private leafFor(pointM: Vec3): number {
    const serves = (leaf: number): boolean => this.homewardM[leaf]! < Infinity && this.links(pointM, this.anchor(leaf));
    const own = this.cells.leafAt(pointM);
    return serves(own) ? own : (this.cells.touching(own).find(serves) ?? -1);
  }

  /** Dijkstra's search outward from the entry. */
  private flood(): void {
    const { cells, homewardM, homeward, bordering } = this;
    const open = new Heap();
    for (const leaf of cells.touching(cells.leafAt(this.entryM))) {
      const anchor = cells.anchors[leaf];
      if (!anchor || !this.links(this.entryM, anchor)) continue;
      homewardM[leaf] = distance(this.entryM, anchor.positionM);
      open.push(leaf, homewardM[leaf]!);
    }
    while (open.size > 0) {
      const lengthM = open.lowestKey;
      const leaf = open.pop();
      if (lengthM > homewardM[leaf]!) continue;
      const { positionM } = this.anchor(leaf);
      for (const other of cells.touching(leaf)) {
        bordering[other] = 1;
        const anchor = cells.anchors[other];
        if (!anchor || homewardM[other]! <= lengthM) continue;
        const throughM = lengthM + distance(positionM, anchor.positionM);
        // A gain of under 2 % is not worth a clearance check.
        if (1.02 * throughM >= homewardM[other]! || !this.joined(leaf, other)) continue;
        homewardM[other] = throughM;
        homeward[other] = leaf;
        open.push(other, homewardM[other]!);
      }
    }
  }
}
