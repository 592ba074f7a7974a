// Turns targets, keep-outs and the fence as they were typed into the regions that a mission stores.
import { InputError } from "../../core/base/errors.ts";
import { type Box, boundsOf, boxesTouch, rounded } from "../../core/math/frames.ts";
import { boundsOfRing, type Polygon } from "../../core/math/polygon.ts";
import type { Region } from "../../core/math/region.ts";
import { geoFrameOf } from "../../core/scene/geo/geo-frame.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { ReadOutlines } from "../../core/schema/outline-file.ts";
import type { Target } from "../../core/schema/scenario/inspection.ts";
import { MAX_CORNERS, type RegionInput } from "../../core/schema/scenario/region.ts";
import type { ScenarioInput } from "../../core/schema/scenario/scenario.ts";
import { cleanPolygon } from "./clean.ts";
import { type GroundUnder, groundUnder } from "./ground-under.ts";
import { OutlineSource } from "./source.ts";

/** What an outline takes where its entry is silent, and the ground from which its `heightM` counts. */
interface Heights {
  lowZ: number;
  highZ: number;
  groundOf(under: GroundUnder): number;
}

/** An autopilot's own return may fly over the fence, and must not pass over a keep-out for that. */
const [BELOW_M, ABOVE_M] = [10, 200];
const MAX_POLYGONS = 500;

export class RegionResolver {
  /** The heights that were filled in, each as a line for the user. */
  readonly chosen: string[] = [];
  private readonly source: OutlineSource;

  constructor(
    private readonly input: ScenarioInput,
    private readonly scene: Scene,
    read: ReadOutlines,
  ) {
    const { min, max } = scene.boundsM;
    const siteM = boundsOf([min, max, input.home, input.fence?.min, input.fence?.max].flatMap((each) => each ?? []));
    this.source = new OutlineSource(read, geoFrameOf({ ...input, home: min }), siteM);
  }

  get warnings(): string[] {
    return this.source.warnings;
  }

  targets(): Target[] | undefined {
    const { min, max } = this.scene.boundsM;
    const heights: Heights = {
      lowZ: min[2] - 1,
      highZ: max[2] + 1,
      groundOf: (under) => (under.isLand ? under.highZ : under.lowZ),
    };
    return this.input.targets?.flatMap((entry, index) => {
      const { outline, holes: _, minZ: __, maxZ: ___, heightM: ____, ...selectors } = entry;
      if (!outline) return [selectors];
      const regions = this.regionsOf(`targets[${index}]`, entry, heights);
      this.checkOverModel(`targets[${index}]`, regions);
      return regions.map((region) => ({ ...selectors, ...region }));
    });
  }

  /** `usual` is the fence that the scene would have by default. */
  fence(usual: Box): Region {
    const { fence } = this.input;
    if (!fence) return usual;
    const regions = this.regionsOf("fence", fence, {
      lowZ: usual.min[2],
      highZ: usual.max[2],
      groundOf: ({ lowZ }) => lowZ,
    });
    if (regions.length > 1) {
      throw new InputError(
        `fence: its file holds ${regions.length} polygons, and a fence needs exactly one. Save the fence in a file of its own.`,
      );
    }
    if (fence.outline && !fence.min) this.checkOverModel("fence", regions);
    return regions[0]!;
  }

  keepOut(fence: Region): Region[] {
    const { boundsM, groundZ } = this.scene;
    const heights: Heights = {
      lowZ: Math.min(fence.min[2], boundsM.min[2], groundZ ?? Infinity) - BELOW_M,
      highZ: Math.max(fence.max[2], boundsM.max[2]) + ABOVE_M,
      groundOf: ({ highZ }) => highZ,
    };
    return (this.input.keepOut ?? []).flatMap((entry, index) => {
      const regions = this.regionsOf(`keepOut[${index}]`, entry, heights);
      if (entry.outline && !regions.some((region) => boxesTouch(region, fence))) {
        this.warnings.push(
          `keepOut[${index}] lies outside the fence, so it changes nothing. Check its place and heights.`,
        );
      }
      return regions;
    });
  }

  private regionsOf(key: string, entry: RegionInput, heights: Heights): Region[] {
    const { min, max, outline, holes } = entry;
    if (!outline) return [{ min: min!, max: max! }];
    if (min && max && typeof outline !== "string") {
      // As a mission stores it. It is checked, but not changed.
      cleanPolygon({ outline, holes }, `${key}.outline`, MAX_CORNERS);
      return [{ min, max, outline, ...(holes && { holes }) }];
    }
    const outlines = this.source.outlinesOf(key, { outline, holes }, MAX_CORNERS);
    if (outlines.length > MAX_POLYGONS) {
      throw new InputError(`${key}: its file has more than ${MAX_POLYGONS} polygons here. Keep those that matter.`);
    }
    const regions = outlines.map(({ polygon }) => this.prismOf(key, polygon, entry, heights));
    const [lowZ, highZ] = [
      Math.min(...regions.map(({ min }) => min[2])),
      Math.max(...regions.map(({ max }) => max[2])),
    ];
    if (entry.minZ === undefined || entry.maxZ === undefined) {
      this.chosen.push(
        `${key}: minZ ${lowZ}, maxZ ${highZ}${regions.length > 1 ? ` (${regions.length} polygons)` : ""}`,
      );
    }
    return regions;
  }

  private prismOf(key: string, polygon: Polygon, { minZ, maxZ, heightM }: RegionInput, heights: Heights): Region {
    const { scene } = this;
    const groundZ = () => heights.groundOf(groundUnder(polygon, scene, scene.groundZ ?? scene.boundsM.min[2]));
    const lowZ = minZ ?? rounded(heights.lowZ, 3);
    const highZ = maxZ ?? rounded(heightM === undefined ? heights.highZ : groundZ() + heightM, 3);
    if (lowZ < highZ) return { ...boundsOfRing(polygon.outline, lowZ, highZ), ...polygon };
    throw new InputError(
      `${key} would reach from z = ${lowZ} up to z = ${highZ}. minZ and maxZ are in the scene frame, where the model spans ` +
        `z = ${scene.boundsM.min[2].toFixed(1)} to ${scene.boundsM.max[2].toFixed(1)}; heightM counts from the ground.`,
    );
  }

  private checkOverModel(key: string, regions: readonly Region[]): void {
    const { boundsM } = this.scene;
    if (regions.some((region) => boxesTouch(region, boundsM))) return;
    const span = ({ min, max }: Box): string =>
      [min, max].map((corner) => `[${corner.map((value) => value.toFixed(1)).join(", ")}]`).join(" to ");
    throw new InputError(
      `${key} spans ${span(regions[0]!)}, and misses the model at ${span(boundsM)}. Check its heights, and the model's place.`,
    );
  }
}
