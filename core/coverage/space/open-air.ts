// On a site with land, the space that the data shows to be open air: over the ground, within the survey, and away from
// vegetation. Its boundary blocks flight, but not sight.
import type { Vec3 } from "../../math/frames.ts";
import { TRIANGLE_STRIDE } from "../../scene/geometry.ts";
import { Cover, cellAt, columnTriangles, dilated, type Ground } from "../../scene/ground.ts";
import { Scene } from "../../scene/scene.ts";
import type { Scenario } from "../../schema/scenario/scenario.ts";

type BeyondSurvey = NonNullable<Scenario["scene"]["beyondSurvey"]>;

/** Higher and farther than any flight near the site. */
const FAR_M = 5000;
/** Heights that are guesses are rounded up to these steps, so that neighbouring columns merge. */
const [GUESS_STEP_M, VEGETATION_STEP_M] = [0.25, 1];

const built = new WeakMap<Ground, Map<string, OpenAir>>();

export class OpenAir {
  private readonly floorZ: Float32Array;
  private boundary: Scene | undefined;

  /** Undefined where the scene has no land. */
  static of(
    { geometry: { ground, originM } }: Scene,
    beyondSurvey: BeyondSurvey,
    vegetationMarginM = 0,
  ): OpenAir | undefined {
    if (!ground) return undefined;
    const known = built.get(ground) ?? new Map<string, OpenAir>();
    const key = `${beyondSurvey} ${vegetationMarginM}`;
    built.set(ground, known.set(key, known.get(key) ?? new OpenAir(ground, originM, beyondSurvey, vegetationMarginM)));
    return known.get(key);
  }

  private constructor(
    private readonly ground: Ground,
    private readonly originM: Vec3,
    private readonly beyondSurvey: BeyondSurvey,
    vegetationMarginM: number,
  ) {
    const { cover, seenZ, floorZ, cellM } = ground;
    const vegetationZ = dilated(ground, ground.vegetationZ, Math.ceil(vegetationMarginM / cellM - 1e-6));
    this.floorZ = floorZ.map((z, cell) => {
      if (cover[cell] === Cover.beyondSurvey && beyondSurvey === "avoid") return FAR_M;
      const overVegetationZ =
        VEGETATION_STEP_M * Math.ceil((vegetationZ[cell]! + vegetationMarginM) / VEGETATION_STEP_M);
      return Math.max(overVegetationZ, z === seenZ[cell] ? z : GUESS_STEP_M * Math.ceil(z / GUESS_STEP_M));
    });
  }

  /** `sunkM` allows for a point that stands on the floor. */
  contains(pointM: Vec3, sunkM = 0): boolean {
    return pointM[2] - this.originM[2] + sunkM > this.floorZ[this.cellOf(pointM)]!;
  }

  /** Where a point that is not in open air lies, in words. */
  describe(
    pointM: Vec3,
  ):
    | "beyond the edge of the survey"
    | "under the ground"
    | "in or under vegetation"
    | "in space that the survey did not see" {
    const { cover, seenZ, floorZ } = this.ground;
    const [cell, z] = [this.cellOf(pointM), pointM[2] - this.originM[2]];
    if (cover[cell] === Cover.beyondSurvey && this.beyondSurvey === "avoid") return "beyond the edge of the survey";
    if (z > floorZ[cell]! + GUESS_STEP_M) return "in or under vegetation";
    return seenZ[cell] === floorZ[cell] || cover[cell] === Cover.beyondSurvey
      ? "under the ground"
      : "in space that the survey did not see";
  }

  /** The part of the boundary that the scene's own surfaces do not make. */
  get surfaces(): Scene {
    this.boundary ??= this.buildBoundary();
    return this.boundary;
  }

  private buildBoundary(): Scene {
    const { ground, floorZ, originM } = this;
    const needsTop = (cell: number): boolean => floorZ[cell] !== ground.seenZ[cell] && floorZ[cell] !== FAR_M;
    const triangles = columnTriangles(ground, floorZ, needsTop, this.beyondSurvey === "open" ? FAR_M : 0);
    const none = new Float32Array();
    const objectOf = new Uint32Array(triangles.length / TRIANGLE_STRIDE);
    return Scene.build({ originM, triangles, discs: none, discAreasM2: none, objectOf, objects: [] }, null);
  }

  private cellOf(pointM: Vec3): number {
    return cellAt(this.ground, pointM[0] - this.originM[0], pointM[1] - this.originM[1]);
  }
}
