// What the user is told about stand-ins.

import { quote } from "../../core/base/decode.ts";
import { boundsOf } from "../../core/math/frames.ts";
import type { Mesh } from "../../core/scene/model.ts";
import type { StandIn } from "../../core/schema/scenario/stand-in.ts";
import { standInDepthM } from "../../core/schema/scenario/stand-in.ts";
import type { LoadedPart } from "../load-parts.ts";
import { areaOf, countOf } from "../model-measures.ts";
import type { Placement } from "../place.ts";
import { solidOf } from "./add.ts";

export const STAND_IN_PLACEMENT: Placement = {
  metresPerUnit: 1,
  metresPerHeightUnit: 1,
  unitFrom: "scenario",
  up: "z",
  upFrom: "scenario",
  warnings: [],
};

/** For `onceover info`: the shape as it was stated, before it is grown. */
export function partOfStandIn(standIn: StandIn): LoadedPart {
  const { name, role, baseZ } = standIn;
  const positions = Float64Array.from(solidOf({ ...standIn, uncertaintyM: 0, footZ: baseZ }).wallsAndRoof);
  const indices = new Uint32Array(positions.length / 3).map((_, corner) => corner);
  const model: Mesh = { kind: "mesh", positions, indices, objects: [{ name, firstTriangle: 0 }] };
  const boundsM = boundsOf(positions);
  const measures = { count: countOf(model), fileBounds: boundsM, fileArea: areaOf(model), boundsM };
  return { name, role, model, file: name, format: "stand-in", placement: STAND_IN_PLACEMENT, ...measures };
}

/** What a verdict and its figures mean, where they rest on stand-ins. */
export function standInWarnings(standIns: readonly StandIn[], hasModel: boolean): string[] {
  if (standIns.length === 0) return [];
  const uncertainties = standIns.map(({ uncertaintyM }) => uncertaintyM);
  const [leastM, mostM] = [Math.min(...uncertainties), Math.max(...uncertainties)];
  const subject =
    standIns.length === 1 ? `${quote(standIns[0]!.name)} is a stand-in` : `${standIns.length} structures are stand-ins`;
  const behindM = standInDepthM(standIns);
  return [
    `${subject}, grown by an uncertainty of ${leastM < mostM ? `${leastM} to ` : ""}${mostM} m sideways and in height. ` +
      "Clearances hold for a real structure within that; check on site that nothing juts out farther.",
    standIns.some(({ role }) => role === "target") &&
      "Coverage is that of the stand-in, not of the real surface, whose recesses it does not know. " +
        `That surface may be ${behindM} m farther from the camera than the stand-off and range say.`,
    !hasModel &&
      "There is no model: the ground is taken as level with home, and nothing else is known. Add trees, wires and neighbours as obstacles.",
  ].filter((warning) => warning !== false);
}
