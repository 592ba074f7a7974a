// From a file's own units and axes to the scene frame.
import { RAD_PER_DEG } from "../frames.ts";
import { METRES_PER_UNIT, type SceneFile } from "../scenario/source.ts";
import type { ModelFile, UpAxis } from "./model.ts";

export interface Placement {
  /** The scenario's scale is not in these. */
  metresPerUnit: number;
  metresPerHeightUnit: number;
  up: UpAxis;
}

/** The scenario's word counts first, then the file's. */
export function placementOf(file: ModelFile, { unit, up }: SceneFile): Placement {
  const metresPerUnit = unit ? METRES_PER_UNIT[unit] : (file.metresPerUnit ?? 1);
  const metresPerHeightUnit = unit ? metresPerUnit : (file.metresPerHeightUnit ?? metresPerUnit);
  return { metresPerUnit, metresPerHeightUnit, up: up ?? file.up ?? "z" };
}

/** Works in place, since a large scan has no room for a copy. Each change of axes is a turn, never a mirroring. */
export function placePositions(positions: Float64Array, placement: Placement, settings: SceneFile): void {
  const { scale = 1, yawDeg = 0, offsetM: [offsetX, offsetY, offsetZ] = [0, 0, 0] } = settings;
  const { up } = placement;
  const across = placement.metresPerUnit * scale;
  const upward = placement.metresPerHeightUnit * scale;
  const [cos, sin] = [across * Math.cos(yawDeg * RAD_PER_DEG), across * Math.sin(yawDeg * RAD_PER_DEG)];
  for (let at = 0; at < positions.length; at += 3) {
    const x = up === "x" ? -positions[at + 1]! : positions[at]!;
    const y = up === "z" ? positions[at + 1]! : -positions[at + 2]!;
    const z = positions[up === "x" ? at : up === "y" ? at + 1 : at + 2]!;
    positions[at] = cos * x - sin * y + offsetX;
    positions[at + 1] = sin * x + cos * y + offsetY;
    positions[at + 2] = upward * z + offsetZ;
  }
}
