// What the stated accuracy of the model's place asks of a plan.

import { metres } from "../core/base/wording.ts";
import { boundsOf, boxSize, type Vec3 } from "../core/math/frames.ts";
import { type Samples, samplePositionM } from "../core/scene/samples.ts";
import type { Scenario, ScenarioInput } from "../core/schema/scenario/scenario.ts";
import { anchorOf, placeMarginM, placeSigmaM, reachM } from "../core/verdict/model-place.ts";

interface Allowance {
  /** Of the misplacement, at the target's farthest point. */
  sigmaM: number;
  marginM: number;
  chosen: string[];
  warnings: string[];
}

/** A home that is not chosen yet may come to lie at one end of the target. */
function spanM(pointsM: readonly Vec3[]): number {
  const [x, y] = boxSize(boundsOf(pointsM.flat()));
  return Math.hypot(x, y);
}

/** `samples` are a thousand or so points of the target. */
export function placeAllowanceOf(
  { origin, home, inspection }: ScenarioInput,
  positioning: Scenario["positioning"],
  samples: Samples,
): Allowance {
  const pointsM = Array.from({ length: samples.count }, (_, sample) => samplePositionM(samples, sample));
  const anchorM = anchorOf({ origin, positioning }) ?? home;
  const awayM = anchorM ? reachM(anchorM, [...pointsM, home ?? anchorM]) : spanM(pointsM);
  const sigmaM = placeSigmaM({ origin, positioning }, pointsM.length > 0 ? awayM : 0);
  const marginM = placeMarginM(sigmaM);
  const givenM = inspection?.marginM;
  const need = `${metres(marginM)} for the accuracy of the model's place, up to ${metres(awayM)} from where that is stated`;
  return {
    sigmaM,
    marginM,
    chosen: marginM > 0 && givenM === undefined ? [`inspection.marginM: includes ${need}`] : [],
    warnings:
      givenM !== undefined && givenM < marginM
        ? [`inspection.marginM is ${givenM}, but it takes ${need}. Raise it, or leave it out.`]
        : [],
  };
}
