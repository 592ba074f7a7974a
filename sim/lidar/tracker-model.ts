// The tracker without its packets, for campaigns of many flights. The same beams meet the same aircraft, and the same
// filter tracks it. Left out are localising, and telling the aircraft from other things.
import { add, clamp, distance, type Vec3 } from "../../core/math/frames.ts";
import { createRandom, deriveSeed, gaussian, gaussianVec, type Random } from "../../core/math/random.ts";
import { type Association, Associator } from "../../core/positioning/associator.ts";
import { mapToleranceM } from "../../core/positioning/outline.ts";
import { bearingOf } from "../../core/positioning/sensor-pose.ts";
import { type Echo, passes, sightingOf } from "../../core/positioning/sighting.ts";
import { LASERS, laserOfRing, NEAREST_M } from "../../core/protocol/vlp16.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { COLUMNS, LOST_RETURNS, RANGE_NOISE_M, TURN_S } from "./beams.ts";
import type { Cylinder } from "./movers.ts";
import { type LidarMission, LidarWorld, type Truth } from "./world.ts";

/** The standard deviation of what localising leaves. */
const POSE_ERROR_M = 0.005;
/** The aircraft and a person who are this near, between their sides, are one cluster and no sighting. */
const MERGING_M = 0.25;

export class TrackerModel {
  private readonly world: LidarWorld;
  private readonly random: Random;
  private associator!: Associator;
  private biasM: Vec3 = [0, 0, 0];
  private lookedS = 0;

  constructor(
    private readonly scene: Scene,
    private readonly mission: LidarMission,
    seed: number,
    private readonly errorScale = 1,
  ) {
    this.world = new LidarWorld(scene, mission, seed);
    this.random = createRandom(deriveSeed(seed, "lidar"));
  }

  /** What the tracker makes of each time that the beams passed the aircraft since the last call. */
  sweepsUntil(truth: Truth, sortie: number): Association[] {
    const { world } = this;
    if (world.standFor(sortie)) {
      const { home, vehicle } = this.mission.scenario;
      this.associator = new Associator(world.station.home ?? home, vehicle);
      this.biasM = gaussianVec(this.random, this.errorScale * POSE_ERROR_M);
      // Localising takes the tracker a turn.
      this.lookedS = truth.timeS + TURN_S / 2;
    }
    const [aircraft, ...walkers] = world.moversUntil(truth);
    const bearing = bearingOf(world.beams.pose, truth.positionM);
    const sweeps: Association[] = [];
    for (
      let turn = Math.ceil(this.lookedS / TURN_S + 0.5 - bearing);
      (turn + bearing) * TURN_S <= truth.timeS;
      turn++
    ) {
      const timeS = (turn + bearing) * TURN_S;
      const people = walkers.flatMap((walker) => walker.at(timeS));
      const echoes = this.echoesOf(aircraft!.at(timeS), people, timeS);
      const sighting = echoes.length > 0 ? sightingOf(echoes, world.beams.pose, world.outline) : undefined;
      sweeps.push(this.associator.associate(sighting ? [sighting] : [], timeS));
      this.lookedS = timeS;
    }
    return sweeps;
  }

  private echoesOf(aircraft: Cylinder[], people: Cylinder[], timeS: number): Echo[] {
    const { random, scene } = this;
    const { beams } = this.world;
    const [first, last] = beams.columnsOf(aircraft);
    const echoes: Echo[] = [];
    for (let turned = first; turned <= last; turned++) {
      const beamOf = (ring: number): number => ((turned + COLUMNS) % COLUMNS) * LASERS + laserOfRing(ring);
      const behindM = (ring: number): number =>
        Math.min(beams.sceneRangesM[beamOf(ring)]!, beams.hitM(beamOf(ring), people));
      const goesPast = (ring: number, rangeM: number): boolean =>
        ring >= 0 && ring < LASERS && passes(Math.min(behindM(ring), beams.hitM(beamOf(ring), aircraft)), rangeM);
      for (let ring = 0; ring < LASERS; ring++) {
        const exactM = beams.hitM(beamOf(ring), aircraft);
        if (exactM === Infinity || exactM < NEAREST_M || exactM >= behindM(ring) || random() < LOST_RETURNS) continue;
        const rangeM = exactM + this.errorScale * RANGE_NOISE_M * gaussian(random);
        const pointM = add(beams.pointM(beamOf(ring), rangeM), this.biasM);
        if (scene.clearanceM(pointM, mapToleranceM(rangeM)) < mapToleranceM(rangeM)) continue;
        if (people.some((part) => merges(part, pointM))) return [];
        echoes.push({
          timeS,
          pointM,
          ring,
          rangeM,
          clearAbove: goesPast(ring + 1, rangeM),
          clearBelow: goesPast(ring - 1, rangeM),
        });
      }
    }
    return echoes;
  }
}

function merges({ baseM, lengthM, radiusM }: Cylinder, pointM: Vec3): boolean {
  const nearestZ = clamp(pointM[2], baseM[2], baseM[2] + lengthM);
  return distance(pointM, [baseM[0], baseM[1], nearestZ]) < radiusM + MERGING_M;
}
