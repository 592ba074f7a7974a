// The files that a scenario's outlines come from.
import type { ScenarioInput } from "../../core/schema/scenario/scenario.ts";

export const OUTLINE_ENDING = /\.(km[lz]|geojson)$/i;

export function withOutlinePaths(input: ScenarioInput, change: (path: string) => string): ScenarioInput {
  const changed = <Entry extends { outline?: unknown }>(entry: Entry): Entry =>
    typeof entry.outline === "string" ? { ...entry, outline: change(entry.outline) } : entry;
  const { scene, fence, keepOut, targets } = input;
  return {
    ...input,
    scene: { ...scene, ...(scene.standIns && { standIns: scene.standIns.map(changed) }) },
    ...(fence && { fence: changed(fence) }),
    ...(keepOut && { keepOut: keepOut.map(changed) }),
    ...(targets && { targets: targets.map(changed) }),
  };
}

/** A file of outlines that is named in place of a model gives stand-ins. */
export function withOutlineAsStandIn(input: ScenarioInput): ScenarioInput {
  const { file, ...scene } = input.scene;
  if (file === undefined || !OUTLINE_ENDING.test(file.trim())) return input;
  return { ...input, scene: { ...scene, standIns: [{ outline: file }, ...(scene.standIns ?? [])] } };
}
