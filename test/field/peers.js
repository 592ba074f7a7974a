// The peers' published figures, and their own measure of coverage, written apart from the product's.
import { readFileSync } from "node:fs";
import { dataFile } from "./data.js";

/** `lengthM` is the shorter of the measured and the published tour. `totalS` is from a busy 2-core AMD EPYC. */
export const PEERS = {
  "fc-mbs": {
    lengthM: 1396,
    poses: 464,
    flightS: 1105,
    totalS: 3.0,
    voxelM: 0.6,
    inViewPct: 96.9,
    unoccludedPct: 93.8,
  },
  "fc-christ": {
    lengthM: 453,
    poses: 167,
    flightS: 360,
    totalS: 1.4,
    voxelM: 0.25,
    inViewPct: 99.9,
    unoccludedPct: 99.5,
  },
  "fc-pipe": {
    lengthM: 1440,
    poses: 433,
    flightS: 1033,
    totalS: 2.8,
    voxelM: 0.8,
    inViewPct: 96.6,
    unoccludedPct: 89.2,
  },
  "sip-BigBen": { lengthM: 693, poses: 526, flightS: 771, totalS: 23.7 },
  "sip-hoa_hakanaia": { lengthM: 239, poses: 225, flightS: 1010, totalS: 7.8 },
  "sip-solarPlant": { lengthM: 519, poses: 278, flightS: 1129, totalS: 9.3 },
};

/** A peer's poses from its first viewpoint to its last. */
export function peerPoses(name) {
  const lines = readFileSync(dataFile("peers", `${name}.csv`), "utf8")
    .trim()
    .split("\n");
  const rows = lines.slice(1).map((line) => line.split(",").map(Number));
  const isViewpoint = (row) => row[5] === 1;
  return rows
    .slice(rows.findIndex(isViewpoint), rows.findLastIndex(isViewpoint) + 1)
    .map(([x, y, z, gimbalPitchDeg, yawDeg]) => ({ positionM: [x, y, z], gimbalPitchDeg, yawDeg }));
}

export const lengthOf = (poses) =>
  poses
    .slice(1)
    .reduce(
      (sum, { positionM }, at) =>
        sum + Math.hypot(...positionM.map((value, axis) => value - poses[at].positionM[axis])),
      0,
    );

/** An occupied voxel along a ray hides the point, unless it is within three voxels of it. */
function throughVoxels(points, voxelM) {
  const keyOf = (x, y, z) =>
    ((Math.floor(x / voxelM) + 512) * 1024 + Math.floor(y / voxelM) + 512) * 1024 + Math.floor(z / voxelM) + 512;
  const occupied = new Set(points.map((point) => keyOf(...point)));
  return (eye, [x, y, z]) => {
    const lengthM = Math.hypot(eye[0] - x, eye[1] - y, eye[2] - z);
    for (let backM = 3 * voxelM; backM < lengthM; backM += voxelM / 2) {
      const share = backM / lengthM;
      if (occupied.has(keyOf(x + share * (eye[0] - x), y + share * (eye[1] - y), z + share * (eye[2] - z))))
        return false;
    }
    return true;
  };
}

/** The shares of a cloud's points that are in frustum and range of some pose, and that are in line of sight as well. */
export function cloudCoverage(positions, poses, { cameras, inspection }, voxelM) {
  const points = Array.from({ length: positions.length / 3 }, (_, at) => [...positions.subarray(3 * at, 3 * at + 3)]);
  const clear = throughVoxels(points, voxelM);
  const radians = (degrees) => (degrees * Math.PI) / 180;
  const [tanWidth, tanHeight] = cameras[0].fovDeg.map((fovDeg) => Math.tan(radians(fovDeg) / 2));
  const views = poses
    .filter(({ shoot }) => shoot?.length !== 0)
    .map(({ positionM, yawDeg, gimbalPitchDeg }) => ({
      eye: positionM,
      turns: [yawDeg, gimbalPitchDeg].flatMap((degrees) => [Math.cos(radians(degrees)), Math.sin(radians(degrees))]),
    }));
  let [inView, unoccluded] = [0, 0];
  for (const point of points) {
    const framing = views.filter(({ eye, turns }) => {
      const x = point[0] - eye[0];
      const y = point[1] - eye[1];
      const z = point[2] - eye[2];
      if (x * x + y * y + z * z > inspection.rangeM[1] ** 2) return false;
      const [cosYaw, sinYaw, cosPitch, sinPitch] = turns;
      const level = x * cosYaw + y * sinYaw;
      const depth = level * cosPitch + z * sinPitch;
      return (
        Math.abs(y * cosYaw - x * sinYaw) <= depth * tanWidth &&
        Math.abs(z * cosPitch - level * sinPitch) <= depth * tanHeight
      );
    });
    inView += framing.length > 0;
    unoccluded += framing.some(({ eye }) => clear(eye, point));
  }
  return { inViewPct: (100 * inView) / points.length, unoccludedPct: (100 * unoccluded) / points.length };
}
