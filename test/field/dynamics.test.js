// Four open-loop flights computed by RotorPy, an independent simulator, for its AscTec Hummingbird.
import { readFileSync } from "node:fs";
import { Quaternion, Vector3 } from "three";
import { beforeAll, describe, expect, test } from "vitest";
import { add, distance, RAD_PER_DEG } from "../../core/math/frames.ts";
import { Aircraft } from "../../sim/physics/aircraft.ts";
import { loadPhysics } from "../../sim/physics/body.ts";
import { STEP_S } from "../../sim/twin.ts";
import { scenarioOf } from "../missions.js";
import { box, sceneOf } from "../shapes.js";
import { dataFile } from "./data.js";

const ROW_S = 0.004;
const { vehicle } = scenarioOf({
  vehicle: {
    massKg: 0.5,
    inertiaKgM2: [3.65e-3, 3.68e-3, 7.03e-3],
    armM: 0.17,
    thrustCoefficient: 5.57e-6,
    torqueCoefficient: 1.36e-7,
    liftCoefficient: 3.39e-3,
    maxRotorRadPerS: 1500,
    motorLagS: [0.005, 0.005],
    rotorDrag: [1.19e-4, 1.19e-4, 2.32e-4],
    frameDrag: [0.005, 0.005, 0.01],
  },
});

function readRows(name) {
  const lines = readFileSync(dataFile("dynamics", `${name}.csv`), "utf8")
    .trim()
    .split("\n")
    .slice(1);
  return lines.map((line) => {
    const cells = line.split(",").map(Number);
    const [commands, positionM, velocityMps] = [cells.slice(1, 5), cells.slice(5, 8), cells.slice(8, 11)];
    return {
      commands,
      positionM,
      velocityMps,
      rotation: new Quaternion(...cells.slice(11, 15)),
      windMps: cells.slice(18),
    };
  });
}

/** The rows' commands averaged over a step, in slices of 2 ms. */
function commandsOver(rows, step, stepS) {
  const slices = Math.round(stepS / 0.002);
  const held = Array.from({ length: slices }, (_, slice) => rows[(step * slices + slice) >> 1].commands);
  return [0, 1, 2, 3].map((rotor) => held.reduce((sum, commands) => sum + commands[rotor], 0) / slices);
}

function worstErrors(rows, homeM, stepS) {
  const scene = sceneOf(box([-90, -90, -90], [-89, -89, -89]));
  const { velocityMps, windMps } = rows[0];
  const aircraft = new Aircraft({ vehicle, scene, homeM, onFloor: false, yawDeg: 0, velocityMps, stepS });
  const worst = { positionM: 0, angleDeg: 0 };
  for (let step = 0; step < Math.round(3 / stepS); step++) {
    aircraft.step(commandsOver(rows, step, stepS), windMps);
    const row = rows[Math.round(((step + 1) * stepS * 1e6) / ROW_S) / 1e6];
    if (!row) continue;
    const { positionM, axes } = aircraft.motion;
    const offsets = Object.values(axes).map((axis, index) =>
      new Vector3()
        .setComponent(index, 1)
        .applyQuaternion(row.rotation)
        .distanceToSquared(new Vector3(...axis)),
    );
    // A small turn by an angle moves the three axes by √2 times that angle in all.
    const angleRad = Math.sqrt((offsets[0] + offsets[1] + offsets[2]) / 2);
    worst.positionM = Math.max(worst.positionM, distance(positionM, add(row.positionM, homeM)));
    worst.angleDeg = Math.max(worst.angleDeg, angleRad / RAD_PER_DEG);
  }
  aircraft.free();
  return worst;
}

beforeAll(loadPhysics);

describe.each(["climb-and-sink", "coast-in-crosswind", "roll-doublet", "yaw-spin-with-pitch"])("%s", (name) => {
  test.each([
    [[0, 0, 0], ROW_S],
    [[0, 0, 0], STEP_S],
    [[1000, -1000, 100], STEP_S],
  ])("is matched within 2 cm and 0.3° from %j at a step of %d s", (homeM, stepS) => {
    const { positionM, angleDeg } = worstErrors(readRows(name), homeM, stepS);
    expect(positionM).toBeLessThan(0.02);
    expect(angleDeg).toBeLessThan(0.3);
  });
});
