// A cluttered workshop bay with two walls and no roof. Some machines stand too close to the walls to fly behind.
import type { Mesh } from "../../core/scene/model.ts";
import { Builder, type Ring, spread } from "./builder.ts";

const HALF_LENGTH_M = 15;
const HALF_WIDTH_M = 9;
const WALL_HEIGHT_M = 4;

function addWalls(site: Builder): void {
  site.block([0, HALF_WIDTH_M + 0.1, 0], [2 * HALF_LENGTH_M, 0.2, WALL_HEIGHT_M]);
  site.block([-HALF_LENGTH_M - 0.1, 0.1, 0], [0.2, 2 * HALF_WIDTH_M + 0.2, WALL_HEIGHT_M]);
}

function addCrane(site: Builder): void {
  for (const y of [-8.7, 8.7]) {
    for (const x of spread(-14.5, 14.5, 5)) site.block([x, y, 0], [0.35, 0.35, 5], "none");
    site.block([0, y, 5], [29.6, 0.3, 0.4], "both");
    site.block([2, y, 5.4], [2.2, 0.3, 0.25], "both");
  }
  site.block([2, 0, 5.65], [0.45, 17.8, 0.6], "both");
  site.block([2, -1.5, 5.15], [0.9, 1, 0.5], "both");
  site.tube([2, -1.5, 5.15], [2, -1.5, 4.2], 0.03, "none");
  site.tube([1.92, -1.5, 4.05], [2.08, -1.5, 4.05], 0.18);
}

function addLathe(site: Builder, x: number, y: number): void {
  for (const end of [-1.15, 1.15]) site.block([x + end, y, 0], [0.7, 0.7, 0.7], "none");
  site.block([x, y, 0.7], [3.1, 0.75, 0.25], "both");
  site.block([x - 1.15, y, 0.95], [0.8, 0.7, 0.65]);
  site.tube([x - 0.75, y, 1.3], [x - 0.55, y, 1.3], 0.22, "last");
  site.tube([x - 0.55, y, 1.3], [x + 1, y, 1.3], 0.06, "none");
  site.block([x + 1.2, y, 0.95], [0.4, 0.35, 0.5]);
  site.block([x + 0.1, y - 0.2, 0.95], [0.45, 0.5, 0.22]);
}

function addMill(site: Builder, x: number, y: number): void {
  site.block([x, y, 0], [1, 1.5, 0.25]);
  site.block([x, y + 0.45, 0.25], [0.6, 0.6, 1.75], "none");
  site.block([x, y + 0.1, 2], [0.6, 1.5, 0.4], "both");
  site.tube([x, y - 0.4, 2], [x, y - 0.4, 1.5], 0.13, "last");
  site.tube([x, y - 0.4, 2.4], [x, y - 0.4, 2.85], 0.2, "last");
  site.block([x, y - 0.25, 0.25], [0.5, 0.7, 0.7], "none");
  site.block([x, y - 0.3, 0.95], [1.7, 0.6, 0.14], "both");
}

function addMachiningCentre(site: Builder, x: number, y: number): void {
  const side: Ring = [
    [x - 1.5, y - 1, 0],
    [x - 1.5, y + 1, 0],
    [x - 1.5, y + 1, 2.3],
    [x - 1.5, y - 0.5, 2.3],
    [x - 1.5, y - 1, 1.5],
  ];
  site.extrude(side, [3, 0, 0]);
  site.block([x, y + 0.3, 2.3], [0.9, 1, 0.6]);
  site.block([x + 1.15, y - 1.12, 1], [0.55, 0.24, 0.7], "both");
}

function addPress(site: Builder, x: number, y: number): void {
  site.block([x, y, 0], [2.2, 1.2, 0.8]);
  for (const offsetX of [-0.85, 0.85]) {
    for (const offsetY of [-0.4, 0.4]) {
      site.tube([x + offsetX, y + offsetY, 0.8], [x + offsetX, y + offsetY, 2.6], 0.1, "none");
    }
  }
  site.block([x, y, 2.6], [2.2, 1.2, 0.6], "both");
  site.tube([x, y, 3.2], [x, y, 3.8], 0.35, "last");
  site.tube([x, y, 2.6], [x, y, 1.7], 0.2, "last");
}

function addBench(site: Builder, x: number, y: number): void {
  site.block([x, y, 0.85], [2.4, 0.9, 0.07], "both");
  site.block([x - 0.85, y, 0], [0.6, 0.8, 0.85], "none");
  for (const offsetY of [-0.38, 0.38]) site.block([x + 1.1, y + offsetY, 0], [0.07, 0.07, 0.85], "none");
  site.block([x + 0.7, y - 0.25, 0.92], [0.2, 0.35, 0.2]);
}

function addRack(site: Builder, x: number, y: number): void {
  for (const offsetX of [-0.45, 0.45]) {
    for (const offsetY of [-2.2, 0, 2.2]) site.block([x + offsetX, y + offsetY, 0], [0.08, 0.08, 3.1]);
  }
  for (const [level, z] of [1.1, 2.2].entries()) {
    site.block([x, y, z], [0.9, 4.4, 0.06], "both");
    for (const offsetY of [-1.4, 0.9]) site.block([x, y + offsetY + level * 0.6, z + 0.06], [0.7, 0.8, 0.55]);
  }
}

function addExtraction(site: Builder): void {
  const cycloneM: [number, number][] = [
    [0, 0.35],
    [0.7, 0.35],
    [0.7, 0.15],
    [2, 0.65],
    [3.1, 0.65],
    [3.1, 0.22],
    [3.75, 0.22],
  ];
  site.turn([13, 7.4, 0], [0, 0, 1], cycloneM, "last");
  site.tube([13, 7.4, 3.55], [-12, 7.4, 3.55], 0.18, "last");
  for (const x of [-11, -8, -5]) site.tube([x, 7.4, 3.4], [x, 7.4, 2.4], 0.09, "none");
}

export function machineShop(): Mesh {
  const site = new Builder();
  const place = (name: string, addOne: (site: Builder, x: number, y: number) => void, spotsM: [number, number][]) => {
    for (const [index, [x, y]] of spotsM.entries()) {
      site.object(spotsM.length > 1 ? `${name} ${index + 1}` : name);
      addOne(site, x, y);
    }
  };
  const row = (y: number, ...xs: number[]) => xs.map((x): [number, number] => [x, y]);
  site.object("Walls");
  addWalls(site);
  site.object("Overhead crane");
  addCrane(site);
  site.object("Dust extraction");
  addExtraction(site);
  place("Mill", addMill, row(6.95, -11, -8, -5));
  place("Machining centre", addMachiningCentre, row(6.4, -1, 3.9, 8.8));
  place("Lathe", addLathe, [...row(2, -9, -3.7, 1.6, 6.9), ...row(-2, -9, -3.7)]);
  place("Press", addPress, [...row(1.6, 12), ...row(-2.4, 6.5, 11.5)]);
  place("Bench", addBench, row(-6.2, -10, -5, 5.5, 10.5));
  place("Storage rack", addRack, [...row(-4.5, -14.2), ...row(1.5, -14.2)]);
  site.object("Air receiver");
  site.vessel([0.5, -6.2, 0], [0, 0, 1], 2.3, 0.55);
  return site.mesh();
}
