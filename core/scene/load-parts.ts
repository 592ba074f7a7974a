import { createHash } from "node:crypto";
import { parse } from "node:path";
import { InputError } from "../errors.ts";
import type { Mesh } from "../model/model.ts";
import { placementOf, placePositions } from "../model/place.ts";
import { readModel } from "../model/read-model.ts";
import { noProgress, type Progress } from "../progress.ts";
import { filesOf, type SceneInput } from "../scenario/source.ts";
import type { Part } from "./build-geometry.ts";

export interface LoadedParts {
  parts: Part[];
  hash: string;
  warnings: string[];
}

/** Reads every model of a scene, and brings each into the scene frame. */
export async function loadParts(
  scene: SceneInput,
  builtin?: Mesh,
  progress: Progress = noProgress,
): Promise<LoadedParts> {
  const entries = filesOf(scene);
  if (entries.length === 0 && !builtin)
    throw new InputError("The scene names no model. Give scene.file or scene.builtin.");
  const parts: Part[] = [];
  const hashes: string[] = [];
  const warnings: string[] = [];
  if (builtin) {
    const settings = { ...scene, file: "" };
    placePositions(builtin.positions, placementOf({ model: builtin }, settings), settings);
    parts.push({ model: builtin, name: scene.builtin!, role: "target" });
    // Millimetres hide the last digits of a sine, which differ between machines. The shift keeps ties away.
    hashes.push(
      createHash("sha256")
        .update(Int32Array.from(builtin.positions, (m) => Math.round(1e3 * m + 0.123)))
        .digest("hex"),
    );
  }
  for (const entry of entries) {
    progress("Reading", parts.length / entries.length);
    const file = await readModel(entry.file);
    placePositions(file.model.positions, placementOf(file, entry), entry);
    parts.push({ model: file.model, name: parse(entry.file).name, role: entry.role ?? "target" });
    hashes.push(file.hash);
    warnings.push(...(file.warnings ?? []).map((warning) => `${parse(entry.file).base}: ${warning}`));
  }
  progress("Reading", 1);
  const hash = hashes.length === 1 ? hashes[0]! : createHash("sha256").update(hashes.join()).digest("hex");
  return { parts, hash, warnings };
}
