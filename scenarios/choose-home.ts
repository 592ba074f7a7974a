// Finds a place to take off where the scenario names none: inside a hall, on a scan's own terrain, or beside the model.
import { InputError } from "../core/base/errors.ts";
import { hasRoom, type LaunchSettings, tryLaunch } from "../core/coverage/space/launch.ts";
import {
  add,
  addScaled,
  type Box,
  boundsOf,
  boxCentre,
  distance,
  growBox,
  lerp,
  scale,
  UP,
  type Vec3,
  vecAt,
} from "../core/math/frames.ts";
import { hasTerrain } from "../core/scene/geometry.ts";
import { type Samples, samplePositionM } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";

export interface Survey {
  kind: "interior" | "terrain" | "open";
  /** Places on the model's own floor. */
  floorsM: Vec3[];
}

const DOWN: Vec3 = [0, 0, -1];
const GRID = 21;

/** Directions spread evenly over the sky. */
const SKY = Array.from({ length: 32 }, (_, index): Vec3 => {
  const [up, angle] = [(index + 0.5) / 32, 2.39996 * index];
  return [Math.sqrt(1 - up * up) * Math.cos(angle), Math.sqrt(1 - up * up) * Math.sin(angle), up];
});

const AROUND = SKY.flatMap((direction) => [direction, scale(direction, -1)]);

const openSky = (scene: Scene, pointM: Vec3): number =>
  SKY.filter((direction) => !scene.firstHit(pointM, direction, Infinity)).length / SKY.length;

function gridOver({ min, max }: Box, z: number): Vec3[] {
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

/** Whether more of the target shows from the rooms than from outside. A merely hollow body shows the same from both. */
function mostlyInside(model: Scene, samples: Samples, roomsM: Vec3[]): boolean {
  let [inside, outside] = [0, 0];
  for (let sample = 0; sample < samples.count; sample++) {
    const sidesM = [1, -1].map((side) =>
      addScaled(samplePositionM(samples, sample), vecAt(samples.normals, sample), side * 2 * samples.skinsM[sample]!),
    );
    if (sidesM.some((sideM) => AROUND.some((direction) => !model.firstHit(sideM, direction, Infinity)))) outside++;
    if (sidesM.some((sideM) => roomsM.some((roomM) => model.inSight(sideM, roomM)))) inside++;
  }
  return inside > 1.2 * outside;
}

/** `samples` are a thousand or so points of the target. */
export function surveySite(scene: Scene, samples: Samples, keepM: number): Survey {
  const model = scene.withGround(null);
  const { min, max } = model.boundsM;
  const columns = gridOver(model.boundsM, 0).map((placeM) => ({ placeM, layers: layersAt(model, placeM) }));
  const lowZ = (share: number): number => min[2] + Math.max(keepM, share * (max[2] - min[2]));

  if (hasTerrain(model.geometry)) {
    const open = columns.filter(({ layers }) => layers.length > 0 && layers[0]! - layers.at(-1)! < 0.4);
    // The lower half, since a flat roof is open too.
    const floorsM = open.map(({ placeM: [x, y], layers }): Vec3 => [x, y, layers[0]!]).sort((a, b) => a[2] - b[2]);
    return { kind: "terrain", floorsM: floorsM.slice(0, Math.ceil(floorsM.length / 2)) };
  }

  const rooms = columns.flatMap(({ placeM: [x, y], layers }) => {
    const floor = layers.findLastIndex((z, layer) => layer > 0 && layers[layer - 1]! - z > 2 * keepM);
    if (floor < 0 || layers[floor]! > lowZ(0.15)) return [];
    const [floorM, ceilingM]: [Vec3, Vec3] = [
      [x, y, layers[floor]!],
      [x, y, layers[floor - 1]!],
    ];
    return openSky(model, lerp(floorM, ceilingM, 0.3)) < 0.15 ? [{ floorM, ceilingM }] : [];
  });
  const eyesM = rooms.map(({ floorM, ceilingM }, room) => lerp(floorM, ceilingM, [0.15, 0.5, 0.85][room % 3]!));
  if (rooms.length > 0.1 * columns.length && mostlyInside(model, samples, eyesM)) {
    return { kind: "interior", floorsM: rooms.map(({ floorM }) => floorM) };
  }

  // Terrain is a low sheet with nothing under it, where a deck or a roof has a hull or a floor.
  const sheets = columns.filter(
    ({ layers }) => layers.length > 0 && layers[0]! - layers.at(-1)! < 0.4 && layers[0]! < lowZ(0.4),
  );
  if (sheets.length < 0.3 * columns.length) return { kind: "open", floorsM: [] };
  return { kind: "terrain", floorsM: sheets.map(({ placeM: [x, y], layers }) => [x, y, layers[0]!]) };
}

/** The first place with room to take off, nearest the middle of the target. */
export function chooseHome(
  scene: Scene,
  survey: Survey,
  samples: Samples,
  settings: Omit<LaunchSettings, "home">,
): Vec3 {
  const keepM = settings.inspection.clearanceM + settings.inspection.marginM;
  const middleM = add(samples.originM, boxCentre(boundsOf(samples.localM)));
  const levelZ = scene.groundZ ?? Math.max(scene.boundsM.min[2], settings.fence.min[2] + keepM);
  const around = growBox(scene.boundsM, 2 * keepM);
  const besideM = [0, 1].flatMap((axis) =>
    [around.min, around.max].map((side) => [middleM[0], middleM[1], levelZ].with(axis, side[axis]!) as Vec3),
  );
  const byDistance = (placesM: Vec3[]): Vec3[] =>
    placesM.toSorted((a, b) => distance(a, middleM) - distance(b, middleM));
  const placesM = [survey.floorsM, besideM, gridOver(settings.fence, levelZ)].flatMap(byDistance);
  for (const roomM of [2 * keepM, 1.3 * keepM, 0]) {
    for (const placeM of placesM) {
      const home = placeM.map((value) => Number(value.toFixed(3))) as Vec3;
      const aboveM = addScaled(home, UP, 1.25 * roomM);
      if (scene.clearanceM(aboveM, roomM) < roomM) continue;
      const launch = tryLaunch(scene, { ...settings, home });
      if (typeof launch === "string") continue;
      const indoors = survey.kind === "interior" && survey.floorsM.includes(placeM);
      const suits = indoors || (survey.kind !== "interior" && openSky(scene, aboveM) > 0.3) || roomM === 0;
      if (suits && hasRoom(scene, launch, roomM > 0 ? keepM : settings.inspection.clearanceM)) return home;
    }
  }
  throw new InputError(
    `Found no place to take off with ${keepM.toFixed(2)} m of room inside the fence. Set home, widen the fence, or lower inspection.clearanceM.`,
  );
}
