import type { Vec3 } from "../math/frames.ts";
import { FARTHEST_M } from "../protocol/vlp16.ts";
import type { Scene } from "../scene/scene.ts";

const COLUMNS = 1440;
const ROWS = COLUMNS / 2;
const CELLS_PER_RAD = COLUMNS / (2 * Math.PI);
/** How many sensors' shadow maps are kept for a scene. */
const REMEMBERED = 8;

const remembered = new WeakMap<Scene, Map<string, ShadowMap>>();

/** How far a sensor sees in each direction. A direction's ray is cast when it is first asked for. */
export class ShadowMap {
  /** A depth for each row of each column; 0 until known. */
  private readonly columns = Array<Float32Array | undefined>(COLUMNS).fill(undefined);

  static of(scene: Scene, sensorM: Vec3): ShadowMap {
    const known = remembered.get(scene) ?? new Map<string, ShadowMap>();
    const shadows = known.get(sensorM.join()) ?? new ShadowMap(scene, sensorM);
    remembered.set(scene, known.set(sensorM.join(), shadows));
    if (known.size > REMEMBERED) known.delete(known.keys().next().value!);
    return shadows;
  }

  private constructor(
    private readonly scene: Scene,
    private readonly sensorM: Vec3,
  ) {}

  /** Whether all of an upright rectangle that faces the sensor is in sight. Its middle line is given from the sensor. */
  clear(x: number, y: number, lowZ: number, highZ: number, halfWidthM: number): boolean {
    const levelM = Math.sqrt(x * x + y * y);
    const rangeM = Math.sqrt(levelM * levelM + ((lowZ + highZ) / 2) ** 2);
    const middle = Math.atan2(y, x) * CELLS_PER_RAD + COLUMNS;
    const half = Math.min(COLUMNS / 4, (halfWidthM / levelM) * CELLS_PER_RAD);
    const lowRow = Math.floor(Math.atan(lowZ / levelM) * CELLS_PER_RAD + ROWS / 2);
    const highRow = Math.min(ROWS - 1, Math.floor(Math.atan(highZ / levelM) * CELLS_PER_RAD + ROWS / 2));
    for (let turned = Math.floor(middle - half); turned <= middle + half; turned++) {
      const column = turned % COLUMNS;
      this.columns[column] ??= new Float32Array(ROWS);
      const depthsM = this.columns[column];
      for (let row = lowRow; row <= highRow; row++) {
        if (depthsM[row] === 0) depthsM[row] = this.cast(column, row);
        if (depthsM[row]! < rangeM) return false;
      }
    }
    return true;
  }

  private cast(column: number, row: number): number {
    const [azimuth, elevation] = [(column + 0.5) / CELLS_PER_RAD, (row + 0.5 - ROWS / 2) / CELLS_PER_RAD];
    const level = Math.cos(elevation);
    const direction: Vec3 = [level * Math.cos(azimuth), level * Math.sin(azimuth), Math.sin(elevation)];
    return this.scene.firstHit(this.sensorM, direction, FARTHEST_M)?.distanceM ?? Infinity;
  }
}
