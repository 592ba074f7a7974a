// The real satellites of 28 April 2021, and what a place sees of them by three-mesh-bvh's rays, apart from the product.
import { readFileSync } from "node:fs";
import { BufferAttribute, BufferGeometry, DoubleSide, Ray, Vector3 } from "three";
import { MeshBVH } from "three-mesh-bvh";
import { dataFile } from "./data.js";

const SYSTEMS = "GERC";

/** For each of the file's 73 epochs, the satellites above 15°: `direction` is east, north and up. */
export function realSkies(latDeg = 47.4, lonDeg = 8.55) {
  const [lat, lon] = [latDeg, lonDeg].map((angle) => (angle * Math.PI) / 180);
  const up = new Vector3(Math.cos(lat) * Math.cos(lon), Math.cos(lat) * Math.sin(lon), Math.sin(lat));
  const east = new Vector3(0, 0, 1).cross(up).normalize();
  const north = up.clone().cross(east);
  const epochs = readFileSync(dataFile("gnss", "COD0MGXFIN_20211180000_01D_05M_ORB.SP3"), "utf8").split("\n*").slice(1);
  return epochs.map((epoch) =>
    epoch.split("\n").flatMap((line) => {
      if (line[0] !== "P" || !SYSTEMS.includes(line[1])) return [];
      const toward = new Vector3(...[4, 18, 32].map((at) => Number(line.slice(at, at + 14))))
        .addScaledVector(up, -6367)
        .normalize();
      const direction = [east, north, up].map((axis) => toward.dot(axis));
      return direction[2] > Math.sin(Math.PI / 12) ? [{ direction, system: SYSTEMS.indexOf(line[1]) }] : [];
    }),
  );
}

/** Whether a direction is open from a point of a scene of triangles. */
export function openSkyOf({ geometry: { triangles, originM } }) {
  const bvh = new MeshBVH(new BufferGeometry().setAttribute("position", new BufferAttribute(triangles.slice(), 3)));
  return (pointM, direction) =>
    !bvh.raycastFirst(
      new Ray(new Vector3(...pointM).sub(new Vector3(...originM)), new Vector3(...direction)),
      DoubleSide,
    );
}
