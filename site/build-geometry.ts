import { InputError } from "../core/base/errors.ts";
import { checkLimit, LIMITS } from "../core/base/limits.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { type Box, boundsOf, boxCentre, boxSize, type Vec3 } from "../core/math/frames.ts";
import { type Geometry, type SceneObject, TERRAIN, TRIANGLE_STRIDE } from "../core/scene/geometry.ts";
import type { Mesh, Model } from "../core/scene/model.ts";
import { discsOfCloud } from "./cloud/discs.ts";
import { roomsOf } from "./cloud/rooms.ts";
import { boundsOfModel, countOf } from "./model-measures.ts";
import { formatLength } from "./plausibility.ts";
import { solidUnder } from "./terrain.ts";

/** A model in the scene frame. Its name goes to whatever in it has none of its own. */
export interface Part extends SceneObject {
  model: Model;
}

interface GeometryOptions {
  /** Whether all is solid under a cloud's ground and roofs. By default it is where a cloud looks like land. */
  terrain?: boolean;
  progress?: Progress;
}

/** So many primitives in a row belong to an object. */
type Run = SceneObject & { count: number };

export function buildGeometry(parts: Part[], { terrain, progress = noProgress }: GeometryOptions = {}): Geometry {
  const originM = boxCentre(checkedBounds(parts)).map(Math.round) as Vec3;
  const meshes = parts.flatMap((part) => (part.model.kind === "mesh" ? [{ ...part, model: part.model }] : []));
  checkLimit(
    meshes.reduce((sum, { model }) => sum + countOf(model), 0),
    LIMITS.triangles,
    "triangles",
  );
  const clouds = parts.flatMap((part) =>
    part.model.kind === "cloud" ? [{ ...part, ...discsOfCloud(part.model.positions, originM, progress) }] : [],
  );
  const solids =
    terrain === false ? [] : clouds.flatMap((cloud) => solidUnder(cloud, terrain && cloud === widest(clouds)) ?? []);
  return {
    originM,
    boundsM: union([...meshes.map(({ model }) => boundsOfModel(model)), ...clouds.map(({ boundsM }) => boundsM)]),
    triangles: joined([...meshes.map(({ model }) => trianglesOf(model, originM)), ...solids]),
    discs: joined(clouds.map(({ discs }) => discs)),
    discAreasM2: joined(clouds.map(({ areasM2 }) => areasM2)),
    discGapsM: joined(clouds.map(({ gapsM }) => gapsM)),
    // Under land all is solid already.
    rooms: solids.length > 0 ? [] : clouds.flatMap((cloud) => roomsOf(cloud, originM) ?? []),
    slackM: Math.max(0, ...clouds.map(({ slackM }) => slackM)),
    ...objectsOf([
      ...meshes.flatMap(runsOf),
      ...solids.map(({ length }) => ({ ...TERRAIN, count: length / TRIANGLE_STRIDE })),
      ...clouds.map(({ name, role, areasM2 }) => ({ name, role, count: areasM2.length })),
    ]),
  };
}

const union = (boxes: Box[]): Box => boundsOf(boxes.flatMap(({ min, max }) => [...min, ...max]));

function widest<Item extends { boundsM: Box }>(items: Item[]): Item {
  const footprintM2 = ({ boundsM }: Item): number => boxSize(boundsM)[0] * boxSize(boundsM)[1];
  return items.reduce((best, item) => (footprintM2(item) > footprintM2(best) ? item : best));
}

function checkedBounds(parts: Part[]): Box {
  const bounds = union(parts.map(({ model }) => boundsOfModel(model)));
  const extentM = Math.max(...boxSize(bounds));
  if (extentM <= LIMITS.extentM) return bounds;
  const remedy =
    parts.length > 1 ? "Check that all files share one frame and unit" : "Check the unit, or crop the model";
  throw new InputError(
    `The scene is ${formatLength(extentM)} across, and the limit is ${formatLength(LIMITS.extentM)}. ${remedy}.`,
  );
}

function trianglesOf({ positions, indices }: Mesh, originM: Vec3): Float32Array {
  const triangles = new Float32Array(3 * indices.length);
  for (let corner = 0; corner < indices.length; corner++) {
    for (let axis = 0; axis < 3; axis++) {
      triangles[3 * corner + axis] = positions[3 * indices[corner]! + axis]! - originM[axis]!;
    }
  }
  return triangles;
}

function runsOf({ model, name, role }: Part & { model: Mesh }): Run[] {
  const starts = [{ name, firstTriangle: 0 }, ...model.objects];
  return starts.map((start, index) => ({
    name: start.name || name,
    role,
    count: (starts[index + 1]?.firstTriangle ?? countOf(model)) - start.firstTriangle,
  }));
}

/** Runs of the same name and role are one object. */
function objectsOf(runs: Run[]): Pick<Geometry, "objects" | "objectOf"> {
  const objectOf = new Uint32Array(runs.reduce((sum, { count }) => sum + count, 0));
  const objects: SceneObject[] = [];
  const indices = new Map<string, number>();
  let end = 0;
  for (const { name, role, count } of runs.filter((run) => run.count > 0)) {
    const key = `${role} ${name}`;
    if (!indices.has(key)) indices.set(key, objects.push({ name, role }) - 1);
    objectOf.fill(indices.get(key)!, end, end + count);
    end += count;
  }
  return { objects, objectOf };
}

function joined(arrays: Float32Array[]): Float32Array {
  if (arrays.length === 1) return arrays[0]!;
  const all = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}
