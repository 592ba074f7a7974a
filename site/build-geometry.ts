import { InputError } from "../core/base/errors.ts";
import { checkLimit, LIMITS } from "../core/base/limits.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { type Box, boundsOf, boxCentre, boxSize, type Vec3 } from "../core/math/frames.ts";
import { FILL, type Geometry, type SceneObject, TRIANGLE_STRIDE } from "../core/scene/geometry.ts";
import type { Mesh, Model } from "../core/scene/model.ts";
import { discsOfCloud } from "./cloud/discs.ts";
import { roomsOf } from "./cloud/rooms.ts";
import { findLand } from "./ground/find-land.ts";
import { modelGround } from "./ground/model-ground.ts";
import { closeOpenBase } from "./ground/open-base.ts";
import { Label, Surfaces } from "./ground/surfaces.ts";
import { boundsOfModel, countOf } from "./model-measures.ts";
import { objectsOf, runsOf, statedLabelsOf } from "./objects.ts";
import { formatLength } from "./plausibility.ts";

/** A model in the scene frame. Its name goes to whatever in it has none of its own. */
export interface Part extends SceneObject {
  model: Model;
  /** Of the model, where it is known already. */
  boundsM?: Box;
}

interface GeometryOptions {
  /** Whether the models hold land. By default they do where they look like it, or their files say so. */
  terrain?: boolean;
  progress?: Progress;
}

export function buildGeometry(parts: Part[], { terrain, progress = noProgress }: GeometryOptions = {}): Geometry {
  const originM = boxCentre(checkedBounds(parts)).map(Math.round) as Vec3;
  const meshes = parts.flatMap((part) => (part.model.kind === "mesh" ? [{ ...part, model: part.model }] : []));
  checkLimit(
    meshes.reduce((sum, { model }) => sum + countOf(model), 0),
    LIMITS.triangles,
    "triangles",
  );
  const clouds = parts.flatMap((part) =>
    part.model.kind === "cloud" ? [{ ...part, ...discsOfCloud(part.model, originM, progress) }] : [],
  );
  const read = {
    triangles: joined(meshes.map(({ model }) => trianglesOf(model, originM))),
    discs: joined(clouds.map(({ discs }) => discs)),
    discAreasM2: joined(clouds.map(({ areasM2 }) => areasM2)),
  };
  const meshRuns = meshes.flatMap(runsOf);
  const cloudRuns = clouds.map(({ name, role, areasM2, lasClasses }) => ({
    name,
    role,
    count: areasM2.length,
    lasClasses,
  }));
  const stated = statedLabelsOf([...meshRuns, ...cloudRuns]);
  const green = Uint8Array.from(joined(clouds.map(({ green, areasM2 }) => green ?? new Uint8Array(areasM2.length))));
  const designed = meshRuns.every(({ ifcType, count }) => ifcType !== undefined || count === 0);
  const found = terrain === false ? undefined : findLand(new Surfaces(read, stated, green), terrain === true);
  const land = found?.land && modelGround(found.land, designed);

  const { fill = found ? closeOpenBase(found.raster) : new Float32Array(), labels = stated } = land ?? {};
  const [triangleCount, fillCount] = [read.triangles.length / TRIANGLE_STRIDE, fill.length / TRIANGLE_STRIDE];
  const allLabels = new Uint8Array(labels.length + fillCount);
  allLabels.fill(Label.land).set(labels.subarray(0, triangleCount));
  allLabels.set(labels.subarray(triangleCount), triangleCount + fillCount);
  return {
    ...read,
    originM,
    boundsM: union([...meshes.map(boundsOfPart), ...clouds.map(({ boundsM }) => boundsM)]),
    triangles: fillCount > 0 ? joined([read.triangles, fill]) : read.triangles,
    discGapsM: joined(clouds.map(({ gapsM }) => gapsM)),
    ...(land && { ground: land.ground }),
    isLandInDoubt: terrain === undefined && found!.isBlock,
    // The ground's model already closes what a scan of the land did not see.
    rooms: land ? [] : clouds.flatMap((cloud) => roomsOf(cloud, originM) ?? []),
    slackM: Math.max(0, ...clouds.map(({ slackM }) => slackM)),
    ...objectsOf([...meshRuns, { ...FILL, count: fillCount }, ...cloudRuns], allLabels),
  };
}

const boundsOfPart = ({ model, boundsM }: Part): Box => boundsM ?? boundsOfModel(model);
const union = (boxes: Box[]): Box => boundsOf(boxes.flatMap(({ min, max }) => [...min, ...max]));

function checkedBounds(parts: Part[]): Box {
  const bounds = union(parts.map(boundsOfPart));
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

function joined(arrays: (Float32Array | Uint8Array)[]): Float32Array {
  if (arrays.length === 1 && arrays[0] instanceof Float32Array) return arrays[0];
  const all = new Float32Array(arrays.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}
