import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { type Cell, csvOf } from "../core/base/csv.ts";
import { writeAtomically } from "../core/base/disk.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import { encodePng } from "../core/scene/render/image.ts";
import { renderShot } from "../core/scene/render/photo.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Shot } from "../core/schema/flight.ts";
import type { Camera } from "../core/schema/scenario/aircraft.ts";

const COLUMNS = "t,camera,x,y,z,yaw_deg,pitch_deg,roll_deg,fov_h_deg,fov_v_deg,speed_mps,turn_deg_per_s,file";

interface ImageOptions {
  widthPx: number;
  /** For a photogrammetry program. */
  mottled?: boolean | undefined;
  progress?: Progress;
  signal?: AbortSignal;
}

/** Writes what the camera saw in each photo as a PNG, and poses.csv with a row for each. */
export async function writeImages(
  folder: string,
  scene: Scene,
  cameras: readonly Camera[],
  shots: readonly Shot[],
  { widthPx, mottled, progress = noProgress, signal }: ImageOptions,
): Promise<void> {
  const rows: Cell[][] = [COLUMNS.split(",")];
  for (const [index, shot] of shots.entries()) {
    // Thousands of photos take minutes, in which Ctrl-C must be heard.
    await setImmediate();
    signal?.throwIfAborted();
    progress("Rendering the photos", index / shots.length);
    const { timeS, positionM, yawDeg, pitchDeg, rollDeg, motion } = shot;
    const camera = cameras.find(({ name }) => name === shot.camera)!;
    const file = `${String(index + 1).padStart(6, "0")}-${camera.name.replace(/[^\w-]/g, "_").slice(0, 40)}.png`;
    writeAtomically(join(folder, file), encodePng(renderShot(scene, camera, shot, widthPx, { mottled })));
    const pose = [...positionM, yawDeg, pitchDeg, rollDeg];
    rows.push([timeS, camera.name, ...pose, ...camera.fovDeg, motion?.speedMps, motion?.turnRateDegPerS, file]);
  }
  writeAtomically(join(folder, "poses.csv"), csvOf(rows));
  progress("Rendering the photos", 1);
}
