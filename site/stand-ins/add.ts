// Adds stand-ins to a scene. Each is grown by its uncertainty, so that whatever keeps clear of the scene's surfaces, in a
// plan, a check or the twin, keeps clear of the real structure too. No setting of the margin can undo that.
import { createHash } from "node:crypto";
import { boundsOf, boxCentre, type Vec3 } from "../../core/math/frames.ts";
import { boundsOfRing, type Xy } from "../../core/math/polygon.ts";
import { growRegion } from "../../core/math/region.ts";
import { footprintOf } from "../../core/scene/footprint.ts";
import { type Geometry, type SceneObject, TRIANGLE_STRIDE } from "../../core/scene/geometry.ts";
import type { StandIn } from "../../core/schema/scenario/stand-in.ts";
import { grownTrapezoids, MITRE_REACH } from "./grow.ts";

/** The corners of triangles, in the scene frame. */
interface Solid {
  wallsAndRoof: number[];
  underside: number[];
}

export function solidOf(standIn: StandIn): Solid {
  const { footZ, baseZ, heightM, uncertaintyM } = standIn;
  const topZ = baseZ + heightM + uncertaintyM;
  const quad = (a: Vec3, b: Vec3, c: Vec3, d: Vec3): number[] => [a, b, c, a, c, d].flat();
  const level = ([a, b, c, d]: Xy[], z: number): number[] => quad([...a!, z], [...b!, z], [...c!, z], [...d!, z]);
  const wall = (from: Xy, to: Xy): number[] => quad([...from, footZ], [...to, footZ], [...to, topZ], [...from, topZ]);
  const pieces = grownTrapezoids(footprintOf(standIn), uncertaintyM);
  return {
    wallsAndRoof: pieces.flatMap(([a, b, c, d]) => [...wall(a, b), ...wall(c, d), ...level([a, b, c, d], topZ)]),
    underside: pieces.flatMap((piece) => level(piece, footZ)),
  };
}

/** `models` is undefined where the stand-ins are all that there is. */
export function withStandIns(models: Geometry | undefined, standIns: readonly StandIn[]): Geometry {
  if (models && standIns.length === 0) return models;
  const runs = standIns.flatMap((standIn): { object: SceneObject; corners: number[] }[] => {
    const [{ name, role }, { wallsAndRoof, underside }] = [standIn, solidOf(standIn)];
    return [
      { object: { name, role }, corners: wallsAndRoof },
      { object: { name, role: "obstacle" }, corners: underside },
    ];
  });
  const corners = runs.flatMap((run) => run.corners);
  const own = boundsOf(corners);
  const base = models ?? emptyAround(boxCentre(own).map(Math.round) as Vec3);
  const added = runs.flatMap((run, index) =>
    new Array<number>(run.corners.length / TRIANGLE_STRIDE).fill(base.objects.length + index),
  );

  const triangles = new Float32Array(base.triangles.length + corners.length);
  triangles.set(base.triangles);
  triangles.set(
    corners.map((value, at) => value - base.originM[at % 3]!),
    base.triangles.length,
  );
  const triangleCount = base.triangles.length / TRIANGLE_STRIDE;
  const objectOf = new Uint32Array(base.objectOf.length + added.length);
  objectOf.set(base.objectOf.subarray(0, triangleCount));
  objectOf.set(added, triangleCount);
  objectOf.set(base.objectOf.subarray(triangleCount), triangleCount + added.length);
  return {
    ...base,
    boundsM: boundsOf([own, base.boundsM ?? own].flatMap(({ min, max }) => [...min, ...max])),
    triangles,
    objectOf,
    objects: [...base.objects, ...runs.map(({ object }) => object)],
    standIns: standIns.map((standIn) => {
      const footprint = footprintOf(standIn);
      const region = {
        ...boundsOfRing(footprint.outline, standIn.footZ, standIn.baseZ + standIn.heightM),
        ...footprint,
      };
      return growRegion(region, MITRE_REACH * standIn.uncertaintyM);
    }),
  };
}

function emptyAround(originM: Vec3): Geometry {
  const none = new Float32Array();
  return { originM, triangles: none, discs: none, discAreasM2: none, objectOf: new Uint32Array(), objects: [] };
}

/** Names are left out, since they change no surface. */
export function hashWithStandIns(modelHash: string, standIns: readonly StandIn[]): string {
  if (standIns.length === 0) return modelHash;
  const shapes = standIns.map(({ outline, holes, centre, diameterM, heightM, uncertaintyM, baseZ, footZ }) => [
    outline,
    holes,
    centre,
    diameterM,
    heightM,
    uncertaintyM,
    baseZ,
    footZ,
  ]);
  return createHash("sha256")
    .update(JSON.stringify([modelHash, shapes]))
    .digest("hex");
}
