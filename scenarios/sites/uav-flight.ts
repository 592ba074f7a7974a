// A corner of a plant yard. The targets are low and open-framed, so that a tracker on a tripod to the south keeps the
// aircraft in sight. The buildings and the trees around them are only obstacles.
import type { Vec3 } from "../../core/math/frames.ts";
import type { Mesh } from "../../core/scene/model.ts";
import { Builder, type Ring, spread } from "./builder.ts";

/** A carport of solar panels, which rise toward the north. */
function addCanopy(site: Builder): void {
  const roofZ = (y: number) => 2.75 + 0.08 * y;
  for (const x of [-6.2, -1.2]) {
    for (const y of [-1.5, 1.5]) site.block([x, y, 0], [0.14, 0.14, roofZ(y) - 0.16], "none");
    site.beam([x, -1.9, roofZ(-1.9) - 0.1], [x, 1.9, roofZ(1.9) - 0.1], 0.14, 0.14, "both");
  }
  for (const x of spread(-6.65, -1.85, 5)) {
    for (const y of [-2, 0.02]) {
      const panel: Ring = [
        [x, y, roofZ(y)],
        [x + 1.16, y, roofZ(y)],
        [x + 1.16, y + 1.98, roofZ(y + 1.98)],
        [x, y + 1.98, roofZ(y + 1.98)],
      ];
      site.extrude(panel, [0, 0, 0.04]);
    }
  }
}

function addPipeBridge(site: Builder): void {
  for (const x of [1.4, 3.8, 6.2]) {
    for (const y of [0.9, 2.7]) site.block([x, y, 0], [0.14, 0.14, 2.4], "none");
    site.block([x, 1.8, 2.4], [0.14, 2.1, 0.14], "both");
  }
  addFlangedPipe(site, 1.1, 0.2);
  addFlangedPipe(site, 1.85, 0.1);
  addFlangedPipe(site, 2.5, 0.15);
}

function addFlangedPipe(site: Builder, y: number, radiusM: number): void {
  const at = (x: number): Vec3 => [x, y, 2.54 + radiusM];
  site.tube(at(0.8), at(6.8), radiusM, "none");
  for (const x of [0.8, 2.8, 4.8, 6.8]) site.tube(at(x - 0.05), at(x + 0.05), radiusM + 0.05);
}

/** A steel deck on four legs, with a handrail along its back and a ladder at its side. */
function addPlatform(site: Builder): void {
  const [west, east, south, north, deckZ] = [1.2, 4, -2.8, -1.2, 2.2];
  site.block([(west + east) / 2, (south + north) / 2, deckZ], [east - west + 0.2, north - south + 0.2, 0.1], "both");
  for (const x of [west, east]) {
    for (const y of [south, north]) site.block([x, y, 0], [0.12, 0.12, deckZ], "none");
  }
  for (const x of spread(west, east, 4)) site.tube([x, north, deckZ + 0.1], [x, north, deckZ + 1], 0.03, "none");
  for (const z of [deckZ + 0.55, deckZ + 1]) site.tube([west, north, z], [east, north, z], 0.03);
  const ladderX = east + 0.13;
  for (const y of [-2.25, -1.75]) site.block([ladderX, y, 0], [0.06, 0.05, deckZ + 0.1]);
  for (const z of spread(0.3, 2.1, 7)) site.tube([ladderX, -2.25, z], [ladderX, -1.75, z], 0.02, "none");
}

/** It lies end on to the south, where it hides the least. */
function addTank(site: Builder): void {
  site.vessel([6.3, -3.2, 0.65], [0, 1, 0], 2, 0.45);
  for (const y of [-2.75, -1.65]) site.block([6.3, y, 0], [0.6, 0.14, 0.32], "none");
  site.tube([6.3, -2.2, 1.08], [6.3, -2.2, 1.25], 0.15, "last");
}

function addWorkshop(site: Builder): void {
  const gable: Ring = [
    [-8, 6.5, 0],
    [-8, 11.5, 0],
    [-8, 11.5, 3.2],
    [-8, 9, 4.5],
    [-8, 6.5, 3.2],
  ];
  site.extrude(gable, [10, 0, 0]);
  site.block([-5.5, 6.45, 0], [2.8, 0.1, 2.6]);
  for (const x of [-2, 0.2]) site.block([x, 6.45, 1.3], [1.4, 0.1, 1.1], "both");
}

function addContainer(site: Builder): void {
  site.block([7, 7.7, 0], [6, 2.4, 2.6]);
  for (const x of spread(4.3, 9.7, 13)) site.block([x, 7.7, 0.15], [0.2, 2.5, 2.3], "both");
}

function addTree(site: Builder, x: number, y: number, heightM: number): void {
  site.tube([x, y, 0], [x, y, 0.4 * heightM], 0.12, "none");
  const crownM = spread(0.2, 3, 8).map((angle): [number, number] => [
    heightM * (0.66 - 0.34 * Math.cos(angle)),
    0.27 * heightM * Math.sin(angle),
  ]);
  site.turn([x, y, 0], [0, 0, 1], crownM, "both", 12);
}

export function uavFlight(): Mesh {
  const site = new Builder();
  site.object("Solar canopy");
  addCanopy(site);
  site.object("Pipe bridge");
  addPipeBridge(site);
  site.object("Platform");
  addPlatform(site);
  site.object("Tank");
  addTank(site);
  site.object("Workshop");
  addWorkshop(site);
  site.object("Container");
  addContainer(site);
  site.object("Trees");
  addTree(site, -10.5, 4, 4.6);
  addTree(site, -11, 8, 3.8);
  addTree(site, 12, 9.5, 4.2);
  return site.mesh();
}
