// Finds the sensor's pose on the map from a rough one, and says why where it cannot be trusted.
import { norm, normalise, RAD_PER_DEG, scale, toScene, type Vec3 } from "../../core/math/frames.ts";
import { mapToleranceM } from "../../core/positioning/outline.ts";
import { movedPose, placed, poseDifference, type SensorPose } from "../../core/positioning/sensor-pose.ts";
import { LASERS, laserOfRing, NEAREST_M, RING_GAP_RAD } from "../../core/protocol/vlp16.ts";
import { GROUND, type Scene } from "../../core/scene/scene.ts";
import { align, loosestTwist, misfitOf, twisted } from "./align.ts";
import { directionOf, forEachFiring, rangeOf } from "./decode.ts";

export interface PoseFit {
  pose: SensorPose;
  /** Of the beams that should end on the structure, the share that does. */
  agreement: number;
  /** Why the pose must not be used, if it must not. */
  refusal?: string;
}

/** A turn's returns in the sensor's frame. Walls and posts fix the level position and the yaw, and the rest the tilt. */
interface Scan {
  uprightM: Vec3[];
  otherM: Vec3[];
}

const FARTHEST_M = 40;
const COARSE_SCALES_M = [2, 2, 1, 1, 1, 0.5, 0.5, 0.5, 0.25, 0.25, 0.25, 0.12, 0.12];
const FINE_SCALES_M = [0.25, 0.25, 0.12, 0.12, 0.12, 0.06, 0.06, 0.06, 0.03, 0.03, 0.03];
const START_YAWS_DEG = [0, -6, 6, -12, 12];
const START_SHIFTS_M = [0.5, -0.5].flatMap((shiftM): Vec3[] => [
  [shiftM, 0, 0],
  [0, shiftM, 0],
]);
/** A start that puts this share of the upright returns on the map leaves no need for the others. */
const CONVINCING = 0.9;

const LEAST_RETURNS = 60;
const LEAST_AGREEMENT = 0.5;
/** Of the beams that reach where the map has a surface, the most that may go on through it. */
const MOST_THROUGH = 0.2;
const FARTHEST_FROM_ROUGH = { distanceM: 1.5, angleDeg: 25 };
/**
 * A fit is slid this far, the way it goes most easily. It is firm if that takes some returns off the map, as past the
 * end of a wall, or loosens a good share of those that lay tight on it, as in turning about a small building.
 */
const SLIDE = { distanceM: 0.3, offMap: 8, tightM: 0.02, loosened: 0.15 };
/** A sensor that has moved less than this is where it was. */
const STILL = { distanceM: 0.04, angleDeg: 0.25 };

/** Only every `stride`th firing is read. */
function scanOf(packets: readonly Uint8Array[], stride: number): Scan {
  const scan: Scan = { uprightM: [], otherM: [] };
  let firings = 0;
  for (const packet of packets) {
    forEachFiring(packet, (block, firing) => {
      if (firings++ % stride !== 0) return;
      for (let ring = 0; ring < LASERS; ring++) {
        const rangeM = rangeOf(packet, block, firing, ring);
        if (rangeM < NEAREST_M || rangeM > FARTHEST_M) continue;
        const nextM = rangeOf(packet, block, firing, ring === 0 ? 1 : ring - 1);
        const upright = Math.abs(nextM - rangeM) < rangeM * RING_GAP_RAD;
        scan[upright ? "uprightM" : "otherM"].push(
          scale(directionOf(packet, block, firing, laserOfRing(ring)), rangeM),
        );
      }
    });
  }
  return scan;
}

/** The golden ratio spreads the picks, where a fixed stride could fall in step with the rings. */
function thin(pointsM: Vec3[], most: number): Vec3[] {
  return pointsM.filter((_, index) => (index * 0.618033988749895) % 1 < most / pointsM.length);
}

const sampleOf = ({ uprightM, otherM }: Scan, count: number): Vec3[] => [
  ...thin(uprightM, 0.6 * count),
  ...thin(otherM, 0.4 * count),
];

const isOnMap = (scene: Scene, localM: Vec3, pose: SensorPose): boolean =>
  misfitOf(scene, pose.positionM, placed(pose, localM), mapToleranceM(norm(localM))) !== undefined;

const countOnMap = (scene: Scene, pointsM: readonly Vec3[], pose: SensorPose): number =>
  pointsM.filter((localM) => isOnMap(scene, localM, pose)).length;

/** A beam that ends short may have met a person or something else that the map lacks; one that goes through cannot. */
function compareBeams(scene: Scene, pointsM: readonly Vec3[], pose: SensorPose) {
  const beams = { agreeing: 0, short: 0, through: 0 };
  for (const localM of pointsM) {
    const rangeM = norm(localM);
    const hit = scene.firstHit(pose.positionM, normalise(toScene(pose, localM)), FARTHEST_M);
    if (!hit || hit.primitive === GROUND) continue;
    const nearStructure = scene.surfaceDistanceM(placed(pose, localM), 1) < mapToleranceM(rangeM);
    if (nearStructure && isOnMap(scene, localM, pose)) beams.agreeing++;
    else beams[rangeM > hit.distanceM ? "through" : "short"]++;
  }
  return beams;
}

function isFirm(scene: Scene, pointsM: readonly Vec3[], pose: SensorPose): boolean {
  const twist = loosestTwist(scene, pointsM, pose, 0.03);
  const onMap = countOnMap(scene, pointsM, pose);
  const tightAt = (at: SensorPose): number =>
    pointsM.filter((localM) => scene.surfaceDistanceM(placed(at, localM), SLIDE.tightM) < SLIDE.tightM).length;
  const fewerTight = (1 - SLIDE.loosened) * tightAt(pose) - SLIDE.offMap;
  return [1, -1]
    .map((sign) => twisted(pose, twist, sign * SLIDE.distanceM))
    .every((slid) => countOnMap(scene, pointsM, slid) <= onMap - SLIDE.offMap || tightAt(slid) <= fewerTight);
}

function judge(scene: Scene, pointsM: readonly Vec3[], pose: SensorPose, rough: SensorPose): PoseFit {
  const { agreeing, short, through } = compareBeams(scene, pointsM, pose);
  const agreement = agreeing / Math.max(1, agreeing + short + through);
  const refuse = (refusal: string): PoseFit => ({ pose, agreement, refusal });
  const { distanceM, angleDeg } = poseDifference(pose, rough);
  if (agreeing + short + through < LEAST_RETURNS) {
    return refuse("the sensor sees too little of the model. Move it nearer, or add the surroundings to the model");
  }
  if (agreement < LEAST_AGREEMENT || through > MOST_THROUGH * (agreeing + through)) {
    return refuse(
      `only ${Math.round(100 * agreement)} % of the beams agree with the model. Put the sensor within 0.5 m and 10° of ` +
        "its station, and check that the model is of this site",
    );
  }
  if (distanceM > FARTHEST_FROM_ROUGH.distanceM || angleDeg > FARTHEST_FROM_ROUGH.angleDeg) {
    return refuse(
      `the best fit is ${distanceM.toFixed(1)} m and ${angleDeg.toFixed(0)}° from the station. Move the sensor there`,
    );
  }
  if (!isFirm(scene, pointsM, pose)) {
    return refuse(
      "the scan fits as well a little to one side, as along a bare wall. Move the sensor to where it sees a corner",
    );
  }
  return { pose, agreement };
}

/** `packets` are those of one turn. An earlier fit is tried first, and kept if the sensor has not moved. */
export function localise(scene: Scene, packets: readonly Uint8Array[], rough: SensorPose, earlier?: PoseFit): PoseFit {
  const scan = scanOf(packets, 1);
  const [fewM, manyM, uprightM] = [sampleOf(scan, 400), sampleOf(scan, 4000), thin(scan.uprightM, 400)];
  if (earlier) {
    const fit = judge(scene, manyM, align(scene, manyM, earlier.pose, FINE_SCALES_M.slice(-5)), rough);
    if (!fit.refusal && isSame(fit.pose, earlier.pose)) return earlier;
  }
  const starts = [[0, 0, 0] as Vec3, ...START_SHIFTS_M].flatMap((shiftM) =>
    START_YAWS_DEG.map((yawDeg) => movedPose(rough, shiftM, [0, 0, yawDeg * RAD_PER_DEG])),
  );
  let best = { pose: rough, count: -1 };
  for (const [index, start] of starts.entries()) {
    // Every other start skips the widest steps, in which something that the map lacks can drag the pose away.
    const pose = align(scene, fewM, start, COARSE_SCALES_M.slice(index % 2 === 0 ? 0 : 5));
    const count = countOnMap(scene, uprightM, pose);
    if (count > best.count) best = { pose, count };
    if (count >= CONVINCING * uprightM.length) break;
  }
  return judge(scene, manyM, align(scene, manyM, best.pose, FINE_SCALES_M), rough);
}

function isSame(pose: SensorPose, other: SensorPose): boolean {
  const { distanceM, angleDeg } = poseDifference(pose, other);
  return distanceM < STILL.distanceM && angleDeg < STILL.angleDeg;
}

/** A quick look at whether the tripod still stands where it was found. */
export function standsStill(scene: Scene, packets: readonly Uint8Array[], pose: SensorPose): boolean {
  const pointsM = sampleOf(scanOf(packets, 11), 250);
  const { agreeing, through } = compareBeams(scene, pointsM, pose);
  return through <= 2 * MOST_THROUGH * (agreeing + through) && isSame(pose, align(scene, pointsM, pose, [0.06, 0.06]));
}
