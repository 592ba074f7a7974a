import { InputError } from "../errors.ts";
import { type Box, boundsOf, boxCentre, boxSize, type Vec3 } from "../frames.ts";
import { checkLimit, LIMITS } from "../model/limits.ts";
import { boundsOfModel, countOf } from "../model/measure.ts";
import type { Mesh, Model } from "../model/model.ts";
import { noProgress, type Progress } from "../progress.ts";
import { discsOfCloud } from "./cloud-discs.ts";
import { type Geometry, type SceneObject, TRIANGLE_STRIDE } from "./geometry.ts";

/** A model in the scene frame. Its name goes to whatever in it has none of its own. */
export interface Part extends SceneObject {
  model: Model;
}

export function buildGeometry(parts: Part[], progress: Progress = noProgress): Geometry {
  const originM = boxCentre(checkedBounds(parts)).map(Math.round) as Vec3;
  const objects = new ObjectTable();
  const meshes = parts.flatMap((part) => (part.model.kind === "mesh" ? [{ part, mesh: part.model }] : []));
  const triangleCount = meshes.reduce((sum, { mesh }) => sum + countOf(mesh), 0);
  checkLimit(triangleCount, LIMITS.triangles, "triangles");
  const clouds = parts.flatMap((part) =>
    part.model.kind === "cloud" ? [{ part, ...discsOfCloud(part.model.positions, originM, progress) }] : [],
  );

  const triangles = new Float32Array(TRIANGLE_STRIDE * triangleCount);
  const objectOf = new Uint32Array(clouds.reduce((sum, { areasM2 }) => sum + areasM2.length, triangleCount));
  let first = 0;
  for (const { part, mesh } of meshes) {
    copyTriangles(mesh, originM, triangles.subarray(TRIANGLE_STRIDE * first));
    const runs = [{ name: "", firstTriangle: 0 }, ...mesh.objects];
    runs.forEach(({ name, firstTriangle }, run) => {
      const end = runs[run + 1]?.firstTriangle ?? countOf(mesh);
      if (end > firstTriangle)
        objectOf.fill(objects.indexOf(name || part.name, part.role), first + firstTriangle, first + end);
    });
    first += countOf(mesh);
  }
  for (const { part, areasM2 } of clouds) {
    objectOf.fill(objects.indexOf(part.name, part.role), first, first + areasM2.length);
    first += areasM2.length;
  }
  return {
    originM,
    triangles,
    discs: joined(clouds.map(({ discs }) => discs)),
    discAreasM2: joined(clouds.map(({ areasM2 }) => areasM2)),
    discGapsM: joined(clouds.map(({ gapsM }) => gapsM)),
    slackM: Math.max(0, ...clouds.map(({ slackM }) => slackM)),
    objectOf,
    objects: objects.list,
  };
}

function checkedBounds(parts: Part[]): Box {
  const corners = parts.map(({ model }) => boundsOfModel(model)).flatMap(({ min, max }) => [...min, ...max]);
  const bounds = boundsOf(corners);
  const extentM = Math.max(...boxSize(bounds));
  if (extentM <= LIMITS.extentM) return bounds;
  const remedy =
    parts.length > 1 ? "Check that all files share one frame and unit" : "Check the unit, or crop the model";
  throw new InputError(
    `The scene is ${Number((extentM / 1000).toPrecision(3))} km across, and the limit is ${LIMITS.extentM / 1000} km. ${remedy}.`,
  );
}

function copyTriangles({ positions, indices }: Mesh, originM: Vec3, triangles: Float32Array): void {
  for (let corner = 0; corner < indices.length; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      triangles[3 * corner + axis] = positions[3 * indices[corner]! + axis]! - originM[axis]!;
    }
  }
}

function joined(arrays: Float32Array[]): Float32Array {
  const all = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}

/** Runs of the same name and role are one object. */
class ObjectTable {
  readonly list: SceneObject[] = [];
  private readonly indices = new Map<string, number>();

  indexOf(name: string, role: SceneObject["role"]): number {
    const key = `${role} ${name}`;
    if (!this.indices.has(key)) this.indices.set(key, this.list.push({ name, role }) - 1);
    return this.indices.get(key)!;
  }
}
