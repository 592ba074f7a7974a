// Coverage and clearance worked out again from a run's files, by three and three-mesh-bvh. No code of the product is used.
import { readFileSync } from "node:fs";
import { BufferGeometry, DoubleSide, Euler, Line3, MathUtils, Matrix4, Mesh, Ray, Vector3 } from "three";
import { OBJLoader } from "three/addons/loaders/OBJLoader.js";
import { PCDLoader } from "three/addons/loaders/PCDLoader.js";
import { STLLoader } from "three/addons/loaders/STLLoader.js";
import { MeshSurfaceSampler } from "three/addons/math/MeshSurfaceSampler.js";
import { mergeGeometries } from "three/addons/utils/BufferGeometryUtils.js";
import { MeshBVH } from "three-mesh-bvh";

const { degToRad, seededRandom } = MathUtils;
/** The standard error of the recount is then at most a quarter of a point. */
const SAMPLES = 40_000;
const SKIN_M = 1e-3;

export function loadGeometry(path) {
  const bytes = readFileSync(path);
  if (path.endsWith(".pcd")) return new PCDLoader().parse(Uint8Array.from(bytes).buffer).geometry;
  const parts = path.endsWith(".stl")
    ? [new STLLoader().parse(Uint8Array.from(bytes).buffer)]
    : new OBJLoader().parse(bytes.toString().replace(/^l .*$/gm, "")).children.map(({ geometry }) => geometry);
  return mergeGeometries(parts.map((part) => new BufferGeometry().setAttribute("position", part.attributes.position)));
}

function readShots(csvPath, cameras) {
  const [, ...rows] = readFileSync(csvPath, "utf8").trim().split("\n");
  return rows.map((row) => {
    const [, name, ...numbers] = row.split(",");
    const [x, y, z, yawDeg, pitchDeg, rollDeg] = numbers.map(Number);
    // The camera looks along its x. Pitching up is a negative turn about its y, which points left.
    const turn = new Euler(degToRad(rollDeg), -degToRad(pitchDeg), degToRad(yawDeg), "ZYX");
    const { fovDeg, widthPx } = cameras.find((camera) => camera.name === name);
    const tangents = fovDeg.map((each) => Math.tan(degToRad(each / 2)));
    return {
      eye: new Vector3(x, y, z),
      cameraFromScene: new Matrix4().makeRotationFromEuler(turn).setPosition(x, y, z).invert(),
      tangents,
      focalPx: widthPx / 2 / tangents[0],
    };
  });
}

/** The long side of a pixel on the surface. The point and the normal are in the camera's frame. */
export function pixelMm(point, normal, focalPx) {
  const [across, upward] = [new Vector3(0, 1, 0), new Vector3(0, 0, 1)].map((axis) =>
    axis.addScaledVector(point, -normal.dot(axis) / normal.dot(point)).multiplyScalar((1000 * point.x) / focalPx),
  );
  const [a, b, mixed] = [across.lengthSq(), upward.lengthSq(), across.dot(upward)];
  return Math.sqrt((a + b) / 2 + Math.hypot((a - b) / 2, mixed));
}

export function recountCoveragePct(geometry, csvPath, { cameras, inspection, scene }) {
  const shots = readShots(csvPath, cameras);
  seededRandom(7);
  const sampler = new MeshSurfaceSampler(new Mesh(geometry)).setRandomGenerator(() => seededRandom()).build();
  const bvh = new MeshBVH(geometry.clone());
  const [point, normal, seen, ray] = [new Vector3(), new Vector3(), new Vector3(), new Ray()];
  const [nearM, farM] = inspection.rangeM;
  const shows = ({ eye, cameraFromScene, tangents, focalPx }) => {
    const distanceM = eye.distanceTo(point);
    if (distanceM > farM || distanceM < nearM) return false;
    seen.copy(point).applyMatrix4(cameraFromScene);
    if (Math.abs(seen.y) > seen.x * tangents[0] || Math.abs(seen.z) > seen.x * tangents[1]) return false;
    ray.origin.copy(eye);
    ray.direction.subVectors(point, eye).normalize();
    const square = Math.abs(ray.direction.dot(normal));
    if (square < Math.cos(degToRad(inspection.maxIncidenceDeg))) return false;
    const { resolutionMmPerPx: mostMm } = inspection;
    if (mostMm && pixelMm(seen, normal.clone().transformDirection(cameraFromScene), focalPx) > mostMm) return false;
    return !bvh.raycastFirst(ray, DoubleSide, 0, distanceM - SKIN_M / square);
  };
  let covered = 0;
  for (let sample = 0; sample < SAMPLES; sample++) {
    sampler.sample(point, normal);
    if (!(point.z < scene.groundZ - SKIN_M) && shots.some(shows)) covered++;
  }
  return (100 * covered) / SAMPLES;
}

function legToMeshM(bvh, leg, maxM) {
  const middle = leg.getCenter(new Vector3());
  let leastM = maxM;
  bvh.shapecast({
    intersectsBounds: (box) => box.distanceToPoint(middle) < leg.distance() / 2 + leastM,
    intersectsTriangle(triangle) {
      if (triangle.getArea() === 0) return;
      const pierced = new Ray(leg.start, leg.delta(new Vector3()).normalize()).intersectTriangle(
        triangle.a,
        triangle.b,
        triangle.c,
        false,
        new Vector3(),
      );
      const through = pierced && pierced.distanceTo(leg.start) <= leg.distance();
      leastM = Math.min(leastM, through ? 0 : triangle.closestPointToSegment(leg));
    },
  });
  return leastM;
}

function legToCloudM({ attributes: { position } }, leg, maxM) {
  const [point, nearest] = [new Vector3(), new Vector3()];
  const withinM = leg.distance() + maxM;
  let leastM = maxM;
  for (let index = 0; index < position.count; index++) {
    if (Math.abs(position.getY(index) - leg.start.y) > withinM) continue;
    point.fromBufferAttribute(position, index);
    leastM = Math.min(leastM, leg.closestPointToPoint(point, true, nearest).distanceTo(point));
  }
  return leastM;
}

/** The exact least distance from a mission's legs, take-off and landing aside, to the model and the ground. */
export function planClearanceM(geometry, isCloud, { sorties, scenario }) {
  const bvh = isCloud ? undefined : new MeshBVH(geometry.clone());
  let leastM = 2 * scenario.inspection.standoffM;
  for (const { waypoints } of sorties) {
    const points = waypoints.slice(1, -1).map(({ positionM }) => new Vector3(...positionM));
    for (const [index, end] of points.entries()) {
      leastM = Math.min(leastM, end.z - scenario.scene.groundZ);
      if (index === 0 || end.equals(points[index - 1])) continue;
      const leg = new Line3(points[index - 1], end);
      leastM = bvh ? legToMeshM(bvh, leg, leastM) : legToCloudM(geometry, leg, leastM);
    }
  }
  return leastM;
}
