// A tied-arch road bridge along x. Its approach spans rest on deep ribs, too close together to fly between, so the
// deck above them can be seen only by looking steeply up.
import type { Vec3 } from "../../core/math/frames.ts";
import type { Mesh } from "../../core/scene/model.ts";
import { Builder, pairs, type Ring, spread } from "./builder.ts";

const HALF_SPAN_M = 15;
const HALF_LENGTH_M = 24;
const HALF_WIDTH_M = 4.75;
const SOFFIT_Z = 6;
const ROAD_Z = 6.3;
const GIRDER_DEPTH_M = 0.9;
const RIB_DEPTH_M = 1;
const RISE_M = 7.5;
const SIDES = Object.entries({ North: 1, South: -1 });
const ENDS = Object.entries({ East: 1, West: -1 });

const archPoint = (x: number, side: number): Vec3 => [
  x,
  side * (HALF_WIDTH_M + 0.25),
  ROAD_Z + RISE_M * (1 - (x / HALF_SPAN_M) ** 2),
];

/** The top or the bottom of the slab. The girders and abutments close its edges. */
function slabFace(z: number): Ring {
  return [
    [-HALF_LENGTH_M, -HALF_WIDTH_M, z],
    [HALF_LENGTH_M, -HALF_WIDTH_M, z],
    [HALF_LENGTH_M, HALF_WIDTH_M, z],
    [-HALF_LENGTH_M, HALF_WIDTH_M, z],
  ];
}

function addArch(site: Builder, side: number): void {
  const rings = spread(-HALF_SPAN_M, HALF_SPAN_M, 33).map((along): Ring => {
    const [x, y, z] = archPoint(along, side);
    const lean = Math.atan((2 * RISE_M * x) / HALF_SPAN_M ** 2);
    const [outX, outZ] = [0.3 * Math.sin(lean), 0.3 * Math.cos(lean)];
    return [
      [x - outX, y - 0.24, z - outZ],
      [x - outX, y + 0.24, z - outZ],
      [x + outX, y + 0.24, z + outZ],
      [x + outX, y - 0.24, z + outZ],
    ];
  });
  site.loft(rings, "none");
  for (const x of spread(-12, 12, 9)) {
    const topM = archPoint(x, side);
    site.tube([x, topM[1], ROAD_Z + 0.3], [x, topM[1], topM[2] - 0.25], 0.06, "none");
  }
}

function addBracing(site: Builder): void {
  const stations = spread(-9, 9, 7);
  for (const x of stations) site.beam(archPoint(x, -0.955), archPoint(x, 0.955), 0.25);
  for (const [bay, [near, far]] of pairs(stations).entries()) {
    const side = bay % 2 === 0 ? 0.955 : -0.955;
    site.beam(archPoint(near, side), archPoint(far, -side), 0.16);
  }
}

function addRibs(site: Builder, end: number): void {
  const lengthM = HALF_LENGTH_M - HALF_SPAN_M;
  for (const y of spread(-4.4, 4.4, 9)) {
    site.block([end * (HALF_SPAN_M + lengthM / 2), y, SOFFIT_Z - RIB_DEPTH_M], [lengthM, 0.25, RIB_DEPTH_M], "first");
  }
}

function addPier(site: Builder, x: number): void {
  for (const y of [-3.6, 3.6]) {
    site.block([x, y, 0], [2, 2, 0.4]);
    site.tube([x, y, 0.4], [x, y, SOFFIT_Z - 1], 0.6, "none");
  }
  site.block([x, 0, SOFFIT_Z - 1], [1.4, 2 * HALF_WIDTH_M + 1, 0.7], "both");
}

export function bridge(): Mesh {
  const site = new Builder();
  site.object("Roadway");
  site.face(slabFace(ROAD_Z));
  site.object("Deck underside");
  site.face(slabFace(SOFFIT_Z).toReversed());
  site.object("Cross beams");
  for (const x of spread(-12, 12, 9)) site.block([x, 0, SOFFIT_Z - 0.3], [0.3, 2 * HALF_WIDTH_M, 0.3], "first");
  for (const [name, side] of SIDES) {
    site.object(`${name} girder`);
    site.block([0, side * (HALF_WIDTH_M + 0.25), SOFFIT_Z - 0.3], [2 * HALF_LENGTH_M, 0.5, GIRDER_DEPTH_M], "both");
    site.object(`${name} arch`);
    addArch(site, side);
  }
  site.object("Wind bracing");
  addBracing(site);
  for (const [name, end] of ENDS) {
    site.object(`${name} ribs`);
    addRibs(site, end);
    site.object(`${name} pier`);
    addPier(site, end * HALF_SPAN_M);
    site.object(`${name} abutment`);
    site.block([end * (HALF_LENGTH_M + 0.5), 0, 0], [1, 2 * HALF_WIDTH_M + 1, ROAD_Z]);
  }
  return site.mesh();
}
