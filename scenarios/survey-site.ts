// Tells what kind of site a model is, and where it has a floor to take off from.
import {
  add,
  addScaled,
  type Box,
  boundsOf,
  boxSize,
  centroidOf,
  clampToBox,
  distance,
  everyNth,
  growBox,
  lerp,
  scale,
  type Vec3,
  vecAt,
} from "../core/math/frames.ts";
import { Cover, centreOf, type Ground } from "../core/scene/ground.ts";
import { type Samples, samplePositionM } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";

export interface Survey {
  kind: "interior" | "terrain" | "open";
  /** Places on the model's own floor. */
  floorsM: Vec3[];
  /** Around the rooms of an interior. */
  roomsM?: Box;
  /** Where the model is flown from outside but has a room: a floor in it, and how much of the target shows from there. */
  room?: { floorM: Vec3; seenPct: number };
}

const DOWN: Vec3 = [0, 0, -1];
const GRID = 21;
const MOST_FLOORS = 3000;
/** A room in which this share of the target shows from inside alone is furnished. */
const FURNISHED = 0.03;

/** Directions spread evenly over the sky. */
const SKY = Array.from({ length: 32 }, (_, index): Vec3 => {
  const [up, angle] = [(index + 0.5) / 32, 2.39996 * index];
  return [Math.sqrt(1 - up * up) * Math.cos(angle), Math.sqrt(1 - up * up) * Math.sin(angle), up];
});

export const AROUND = SKY.flatMap((direction) => [direction, scale(direction, -1)]);

export const openSky = (scene: Scene, pointM: Vec3): number =>
  SKY.filter((direction) => !scene.firstHit(pointM, direction, Infinity)).length / SKY.length;

export function gridOver({ min, max }: Box, z: number): Vec3[] {
  const along = (axis: number, step: number): number => min[axis]! + ((max[axis]! - min[axis]!) * (step + 0.5)) / GRID;
  return Array.from({ length: GRID * GRID }, (_, cell) => [
    along(0, cell % GRID),
    along(1, Math.floor(cell / GRID)),
    z,
  ]);
}

/** The heights at which a vertical line meets the model, from the top down. */
function layersAt(model: Scene, [x, y]: Vec3): number[] {
  const layers: number[] = [];
  for (let z = model.boundsM.max[2] + 1; layers.length < 40; ) {
    const hit = model.firstHit([x, y, z], DOWN, Infinity);
    if (!hit) break;
    layers.push(z - hit.distanceM);
    z -= hit.distanceM + 0.01;
  }
  return layers;
}

/** The shares of the target that show from the rooms, from them alone, and from outside alone. */
function sharesSeen(model: Scene, samples: Samples, roomsM: Vec3[]) {
  const shares = { inside: 0, onlyInside: 0, onlyOutside: 0 };
  for (let sample = 0; sample < samples.count; sample++) {
    const sidesM = [1, -1].map((side) =>
      addScaled(samplePositionM(samples, sample), vecAt(samples.normals, sample), side * 2 * samples.skinsM[sample]!),
    );
    const outside = sidesM.some((sideM) => AROUND.some((direction) => !model.firstHit(sideM, direction, Infinity)));
    const inside = sidesM.some((sideM) => roomsM.some((roomM) => model.inSight(sideM, roomM)));
    if (inside) shares.inside += 1 / samples.count;
    if (inside !== outside) shares[inside ? "onlyInside" : "onlyOutside"] += 1 / samples.count;
  }
  return shares;
}

/** A scanner's points thin out with distance, whereas those sampled from a model are even. */
function isFromScanner({ geometry }: Scene): boolean {
  const areasM2 = geometry.discAreasM2.filter((areaM2) => areaM2 > 0).sort();
  return areasM2[Math.floor(0.99 * areasM2.length)]! > 10 * areasM2[areasM2.length >> 1]!;
}

/** Level places on the open land, spread over all of it. */
function floorsOnLand(model: Scene, ground: Ground): Vec3[] {
  const { cover, floorZ, columns, cellM } = ground;
  const isLevel = (cell: number): boolean =>
    [1, -1, columns, -columns].every(
      (side) => cover[cell + side] === Cover.openLand && Math.abs(floorZ[cell + side]! - floorZ[cell]!) < 0.75 * cellM,
    );
  const open = [...cover.keys()].filter((cell) => cover[cell] === Cover.openLand);
  const cells = open.filter(isLevel);
  const slopeOf = (cell: number): number =>
    Math.hypot(floorZ[cell + 1]! - floorZ[cell - 1]!, floorZ[cell + columns]! - floorZ[cell - columns]!) / (2 * cellM);
  const gentle = cells.filter((cell) => slopeOf(cell) < 0.35);
  // A river that gave returns looks like level land, but is the lowest of it.
  const heightsZ = Float32Array.from(open, (cell) => floorZ[cell]!).sort();
  const [lowZ, highZ] = [0.05, 0.9].map((share) => heightsZ[Math.floor(share * heightsZ.length)] ?? 0) as [
    number,
    number,
  ];
  const dry = gentle.filter(
    (cell) => ground.drawn || highZ - lowZ < 2 || floorZ[cell]! > lowZ + Math.min(2, 0.3 * (highZ - lowZ)),
  );
  const best = [dry, gentle, cells].find(({ length }) => length > 20) ?? open;
  return everyNth(best, MOST_FLOORS).flatMap((cell) => {
    const aboveM = add(model.geometry.originM, [...centreOf(ground, cell), floorZ[cell]! + 1 + cellM]);
    const hit = model.firstHit(aboveM, DOWN, 2 + 2 * cellM);
    return hit ? [addScaled(aboveM, DOWN, hit.distanceM)] : [];
  });
}

/** `samples` are a thousand or so points of the target. */
export function surveySite(scene: Scene, samples: Samples, keepM: number): Survey {
  const model = scene.withGround(null);
  if (model.geometry.ground) return { kind: "terrain", floorsM: floorsOnLand(model, model.geometry.ground) };
  const { min, max } = model.boundsM;
  const columns = gridOver(model.boundsM, 0).map((placeM) => ({ placeM, layers: layersAt(model, placeM) }));
  const lowZ = (share: number): number => min[2] + Math.max(keepM, share * (max[2] - min[2]));

  // Sky shows through the shadows of a scan.
  const isScan = model.geometry.discs.length > 0;
  const rooms = columns.flatMap(({ placeM: [x, y], layers }) => {
    const floor = layers.findLastIndex((z, layer) => layer > 0 && layers[layer - 1]! - z > 2 * keepM);
    if (floor < 0 || layers[floor]! > lowZ(0.15)) return [];
    const [floorM, ceilingM]: [Vec3, Vec3] = [
      [x, y, layers[floor]!],
      [x, y, layers[floor - 1]!],
    ];
    return openSky(model, lerp(floorM, ceilingM, 0.3)) < (isScan ? 0.3 : 0.15) ? [{ floorM, ceilingM }] : [];
  });
  const eyesM = rooms.map(({ floorM, ceilingM }, room) => lerp(floorM, ceilingM, [0.15, 0.5, 0.85][room % 3]!));
  const covered = columns.filter(({ layers }) => layers.length > 0).length;
  if (rooms.length > 0.1 * covered) {
    const { inside, onlyInside, onlyOutside } = sharesSeen(model, samples, eyesM);
    const floorsM = rooms.map(({ floorM }) => floorM);
    // A merely hollow body shows the same from both sides.
    const showsMore = inside > 1.2 * (inside - onlyInside + onlyOutside);
    const floorShare = floorsM.filter(([, , z]) => z < min[2] + 0.3).length / covered;
    const isFurnished = onlyInside > FURNISHED && onlyInside > 2 * onlyOutside;
    // No scanner sees a floor from outside, though a cloud that was sampled from a model has one.
    if (showsMore || (isScan && (isFurnished || (floorShare > 0.2 && isFromScanner(model))))) {
      const around = growBox(
        boundsOf(rooms.flatMap(({ floorM, ceilingM }) => [...floorM, ...ceilingM])),
        Math.max(...boxSize(model.boundsM)) / GRID,
      );
      return {
        kind: "interior",
        floorsM,
        roomsM: { min: clampToBox(model.boundsM, around.min), max: clampToBox(model.boundsM, around.max) },
      };
    }
    if (floorShare > 0.6 && (isScan || onlyInside > FURNISHED)) {
      const middleM = centroidOf(floorsM);
      const floorM = floorsM.reduce((best, each) => (distance(each, middleM) < distance(best, middleM) ? each : best));
      return { kind: "open", floorsM: [], room: { floorM, seenPct: 100 * inside } };
    }
  }
  // A model that was declared to have no land may still have a low sheet to stand on.
  const sheets = columns.filter(
    ({ layers }) => layers.length > 0 && layers[0]! - layers.at(-1)! < 0.4 && layers[0]! < lowZ(0.4),
  );
  if (sheets.length < 0.3 * columns.length) return { kind: "open", floorsM: [] };
  return { kind: "terrain", floorsM: sheets.map(({ placeM: [x, y], layers }) => [x, y, layers[0]!]) };
}
