// A small site that is planned, cleared and flown by the commands, as a user would.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect } from "vitest";
import { folderWith } from "./folder.js";
import { onceover } from "./onceover.js";
import { box, objOf } from "./shapes.js";

export const YARD_LIDAR = {
  kind: "lidar",
  stations: [{ positionM: [1.19, 5.9, 0.56], yawDeg: -48, tiltDeg: 19 }],
  maxStations: 1,
};

/** A kiosk under a roof, and two walls by which a LiDAR can find its place. */
export function yardFolder(settings) {
  const kiosk = [...box([4, -1, 0], [6, 1, 2.5]), ...box([3.4, -1.6, 2.5], [6.6, 1.6, 2.7])];
  const walls = [...box([13, -9, 0], [13.3, 9, 4]), ...box([-4, -9.3, 0], [13, -9, 4])];
  const scenario = {
    scene: { file: "yard.obj", unit: "m", up: "z", groundZ: 0 },
    home: [0, 0, 0],
    targets: [{ min: [3, -2, 0], max: [7, 2, 3] }],
    inspection: { standoffM: 2, clearanceM: 0.8, marginM: 0.5, goalPct: 90 },
    vehicle: { preset: "x500", maxSpeedMps: 1, maxAccelMps2: 0.5, poleHeightM: 0.3 },
    ...settings,
  };
  return folderWith({ "yard.obj": objOf([...kiosk, ...walls]), "yard.json": JSON.stringify(scenario) });
}

/** The JSON result of a command that must succeed. */
export async function resultOf(running) {
  const { status, stdout, stderr } = await running;
  expect(status, stdout.slice(0, 3000) + stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Leaves mission.json and a preflight.json with a go in the folder. Two flights clear only a rehearsal. */
export async function planAndClear(scenario, folder, flights = 2) {
  await resultOf(onceover(["plan", scenario, "--effort", "1", "--out", ".", "--json"], folder));
  await resultOf(onceover(["preflight", "mission.json", "--flights", String(flights), "--json"], folder));
}

export async function freeUdpUrl() {
  const socket = createSocket("udp4");
  await once(socket.bind(0, "127.0.0.1"), "listening");
  const { port } = socket.address();
  await once(socket.close(), "close");
  return `udp://127.0.0.1:${port}`;
}
