import { noProgress, type Progress } from "../base/progress.ts";
import { clamp } from "../math/frames.ts";
import { deriveSeed } from "../math/random.ts";
import { footprintM2 } from "../scene/optics.ts";
import { type Samples, sampleSurface, targetAreaM2 } from "../scene/samples.ts";
import type { Scene } from "../scene/scene.ts";
import { stationsOf, usesSatellites, variesByPlace } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { Access, narrowAccess, searchAccess } from "./access.ts";
import { Sight } from "./sight.ts";
import { FreeSpace } from "./space/free-space.ts";
import { withTrackedShade } from "./tracked.ts";

/**
 * A scan's skin lets a sight line through its noise, and would let one reach points buried under its surface too.
 * So a point keeps its whole skin only if the search, which is stricter, could see it. By `Access`.
 */
const SCAN_SKIN_SHARES = [0, 1 / 3, 1, 1, 1 / 3];

/** What a worker thread needs to grade as its parent does. */
export interface GradingData {
  samples: Samples;
  /** For each sample, one of `Access`. */
  access: Uint8Array;
}

/** The samples on which every plan and flight of a scenario is graded. They depend on no seed and no path. */
export class GradingSamples implements GradingData {
  readonly scene: Scene;
  readonly scenario: Scenario;
  readonly samples: Samples;
  readonly access: Uint8Array;
  readonly sight: Sight;
  readonly inspectablePct: number;
  private freeSpace: FreeSpace | undefined;
  private widened: GradingSamples | undefined;

  constructor(scene: Scene, scenario: Scenario, { samples, access }: GradingData, space?: FreeSpace) {
    this.scene = scene;
    this.scenario = scenario;
    this.samples = samples;
    this.access = access;
    this.freeSpace = space;
    const skinsM = samples.skinsM.map((skinM, sample) =>
      samples.primitives[sample]! < scene.triangleCount ? skinM : skinM * SCAN_SKIN_SHARES[access[sample]!]!,
    );
    this.sight = new Sight(scene, { ...samples, skinsM });
    this.inspectablePct = this.pctWith(Access.inspectable);
  }

  /** The share of the target that has one kind of `Access`. */
  pctWith(kind: number): number {
    return (100 * this.access.reduce((sum, each) => sum + Number(each === kind), 0)) / this.samples.count;
  }

  /** The share that shows only from the shade, where there is any. A path that goes there all the same changes nothing. */
  get shade(): { noSatellitesPct?: number } {
    const noSatellitesPct = this.pctWith(Access.noSatellites);
    return noSatellitesPct > 0 ? { noSatellitesPct } : {};
  }

  get space(): FreeSpace {
    this.freeSpace ??= new FreeSpace(this.scene, this.scenario);
    return this.freeSpace;
  }

  /** Beside satellites, the stations that a plan adds make more of the shade inspectable. */
  withStationsOf({ positioning }: Scenario): GradingSamples {
    const added = stationsOf(positioning).slice(stationsOf(this.scenario.positioning).length);
    if (added.length === 0 || !usesSatellites(positioning)) return this;
    const { scene, samples } = this;
    if (this.widened?.scenario.positioning === positioning) return this.widened;
    const scenario = { ...this.scenario, positioning };
    const access = withTrackedShade(this.access, samples, scene, inspectableIn(scenario), added);
    this.widened = new GradingSamples(scene, scenario, { samples, access }, this.freeSpace);
    return this.widened;
  }
}

/** The area of a grading sample. Planning samples are always coarser. */
export function gradingAreaEachM2(areaM2: number, { cameras, inspection }: Scenario): number {
  const photos = areaM2 / footprintM2(cameras, inspection);
  return areaM2 / Math.max(clamp(150 * photos, 60_000, 150_000), 30 * photos);
}

/** With the margin by which to judge what is inspectable. */
function inspectableIn(scenario: Scenario): Scenario {
  const { inspectableMarginM = Infinity, ...inspection } = scenario.inspection;
  return inspectableMarginM < inspection.marginM
    ? { ...scenario, inspection: { ...inspection, marginM: inspectableMarginM } }
    : scenario;
}

export function sampleForGrading(scene: Scene, scenario: Scenario, progress: Progress = noProgress): GradingSamples {
  const narrower = inspectableIn(scenario);
  if (narrower !== scenario) return new GradingSamples(scene, scenario, sampleForGrading(scene, narrower, progress));
  const step = "Finding what can be inspected";
  const within = (from: number, to: number) => (share: number) => progress(step, from + (to - from) * share);
  progress(step, 0);
  const areaEachM2 = gradingAreaEachM2(targetAreaM2(scene, scenario.targets), scenario);
  // Another label would draw other samples, and so change the figures of stored flights.
  const samples = sampleSurface(scene, scenario.targets, areaEachM2, deriveSeed(0, "exam"));
  if (!variesByPlace(scenario.positioning)) {
    const space = new FreeSpace(scene, scenario);
    const { access } = searchAccess(samples, space, scenario, within(0.15, 1));
    return new GradingSamples(scene, scenario, { samples, access }, space);
  }
  const wider = searchAccess(samples, FreeSpace.anywhere(scene, scenario), scenario, within(0.15, 0.7));
  const space = new FreeSpace(scene, scenario);
  const lit = narrowAccess(wider, samples, space, scenario, within(0.7, 1));
  const access = withTrackedShade(lit.access, samples, scene, scenario, stationsOf(scenario.positioning));
  return new GradingSamples(scene, scenario, { samples, access }, space);
}
