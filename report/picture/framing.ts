// Chooses where to look at a structure from, whatever its shape.

import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import {
  add,
  addScaled,
  axesOf,
  type Box,
  boundsOf,
  boxCentre,
  boxSize,
  clampToBox,
  distance,
  dot,
  everyNth,
  growBox,
  normalise,
  RAD_PER_DEG,
  subtract,
  type Vec3,
  vecAt,
  wrapDeg,
} from "../../core/math/frames.ts";
import { Cover, centreOf } from "../../core/scene/ground.ts";
import { type View, viewFitting } from "../../core/scene/render/view.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import { GROUND, type Scene } from "../../core/scene/scene.ts";
import type { Mission } from "../../core/schema/mission.ts";

interface Framed {
  view: View;
  yawDeg: number;
  /** About how many pixels show the target. */
  targetPx: number;
}

const OUTLINE_POINTS = 1200;
const PROBE_EVERY = 4;
/** From the structure's long axis. A view square on to it would look flat. */
const YAWS_DEG = [120, 60, 108, 72, 130, 50, -120, -60, -108, -72, -130, -50];
const FOCAL_PER_DIAGONAL = 1.7;
const WALL_DIRECTIONS: Vec3[] = [
  [1, 0, 0],
  [-1, 0, 0],
  [0, 1, 0],
  [0, -1, 0],
];

function isIndoors(scene: Scene, pointM: Vec3): boolean {
  const walls = WALL_DIRECTIONS.filter((direction) => scene.firstHit(pointM, direction, 1e6));
  // A scan shows the sky through windows and shadows.
  return walls.length >= (scene.triangleCount > 0 ? 3 : 2) && scene.firstHit(pointM, [0, 0, 1], 1e6) !== undefined;
}

/** For a flight indoors, the box to which pictures cut away the roof and the near walls. */
export function cutawayOf(scene: Scene, { sorties, scenario }: Mission): Box | undefined {
  const viewpointsM = sorties.flatMap(({ waypoints }) =>
    waypoints.filter(({ shoot }) => shoot.length > 0).map(({ positionM }) => positionM),
  );
  const probesM = everyNth(viewpointsM, 200);
  if (probesM.filter((pointM) => isIndoors(scene, pointM)).length <= 0.6 * probesM.length) return undefined;
  const flown = boundsOf(viewpointsM.flat());
  const box = growBox(flown, scenario.inspection.clearanceM / 2);
  box.max[2] = flown.max[2] - 0.15 * boxSize(flown)[2];
  return box;
}

/** The heading of the level direction in which the points spread most. */
function longAxisDeg(pointsM: readonly Vec3[]): number {
  const mean = (of: (pointM: Vec3) => number) => pointsM.reduce((sum, pointM) => sum + of(pointM), 0) / pointsM.length;
  const [meanX, meanY] = [mean(([x]) => x), mean(([, y]) => y)];
  const skew = mean(([x, y]) => (x - meanX) * (y - meanY));
  const excess = mean(([x, y]) => (x - meanX) ** 2 - (y - meanY) ** 2);
  return Math.atan2(2 * skew, excess) / 2 / RAD_PER_DEG;
}

export class Framer {
  readonly centreM: Vec3;
  private readonly outlineM: Vec3[] = [];
  private readonly normals: Vec3[] = [];
  private readonly yawsDeg: number[];

  constructor(
    private readonly grading: GradingSamples,
    readonly cutawayM: Box | undefined,
  ) {
    const { samples } = grading;
    for (let sample = 0; sample < samples.count; sample += Math.ceil(samples.count / OUTLINE_POINTS)) {
      this.outlineM.push(samplePositionM(samples, sample));
      this.normals.push(vecAt(samples.normals, sample));
    }
    this.centreM = boxCentre(boundsOf(this.outlineM.flat()));
    const axisDeg = longAxisDeg(this.outlineM);
    this.yawsDeg = YAWS_DEG.map((yawDeg) => axisDeg + yawDeg);
  }

  /** The view at this pitch that shows most of the target, with `alsoM` in frame and well away from `avoidYawDeg`. */
  best(widthPx: number, heightPx: number, pitchDeg: number, alsoM: Vec3[] = [], avoidYawDeg?: number): Framed {
    const focalPx = FOCAL_PER_DIAGONAL * Math.hypot(widthPx, heightPx);
    const pointsM = [...this.outlineM, ...alsoM];
    return this.yawsDeg
      .filter((yawDeg) => avoidYawDeg === undefined || Math.abs(wrapDeg(yawDeg - avoidYawDeg)) > 115)
      .map((yawDeg) => {
        const view = viewFitting(pointsM, axesOf({ yawDeg, pitchDeg, rollDeg: 0 }), widthPx, heightPx, focalPx);
        return { view, yawDeg, targetPx: this.targetPx(view) };
      })
      .reduce((best, framed) => (framed.targetPx > 1.08 * best.targetPx ? framed : best));
  }

  get hasLand(): boolean {
    return this.grading.scene.geometry.ground !== undefined;
  }

  /** All of the land, steeply from above. */
  wholeSite(widthPx: number, heightPx: number): Framed {
    const { ground, originM } = this.grading.scene.geometry;
    const cells = everyNth(
      [...ground!.cover.keys()].filter((cell) => ground!.cover[cell] !== Cover.beyondSurvey),
      OUTLINE_POINTS,
    );
    const landM = cells.map((cell) => add(originM, [...centreOf(ground!, cell), ground!.floorZ[cell]!]));
    const yawDeg = longAxisDeg(landM) + (widthPx > heightPx ? 100 : 10);
    const axes = axesOf({ yawDeg, pitchDeg: -55, rollDeg: 0 });
    const view = viewFitting(
      [...this.outlineM, ...landM],
      axes,
      widthPx,
      heightPx,
      FOCAL_PER_DIAGONAL * Math.hypot(widthPx, heightPx),
    );
    return { view, yawDeg, targetPx: this.targetPx(view) };
  }

  private targetPx({ positionM, focalPx }: View): number {
    const { samples } = this.grading;
    const probeM2 = (PROBE_EVERY * samples.count * samples.areaEachM2) / this.outlineM.length;
    let pixels = 0;
    for (let index = 0; index < this.outlineM.length; index += PROBE_EVERY) {
      const pointM = this.outlineM[index]!;
      const toward = normalise(subtract(positionM, pointM));
      if (!this.seenFrom(pointM, toward, positionM)) continue;
      pixels += probeM2 * Math.abs(dot(toward, this.normals[index]!)) * (focalPx / distance(positionM, pointM)) ** 2;
    }
    return pixels;
  }

  /** Indoors only the distance to the cut matters, and near enough is good enough. */
  private seenFrom(pointM: Vec3, toward: Vec3, eyeM: Vec3): boolean {
    const { scene, samples } = this.grading;
    const fromM = addScaled(pointM, toward, Math.sqrt(samples.areaEachM2));
    const hit = scene.firstHit(fromM, toward, distance(fromM, eyeM));
    if (!hit || hit.primitive === GROUND) return true;
    const blockedAtM = addScaled(fromM, toward, hit.distanceM);
    return !!this.cutawayM && distance(blockedAtM, clampToBox(this.cutawayM, blockedAtM)) > 0;
  }
}
