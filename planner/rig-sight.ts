import { matchingFrustumOf } from "../core/coverage/reconstruction.ts";
import { sharpestView } from "../core/coverage/sharpest-view.ts";
import { aimAlong, shotAt } from "../core/coverage/shot.ts";
import { type CameraFrustum, frustumsOf, Sight } from "../core/coverage/sight.ts";
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import { clamp, dot, norm, normalise, RAD_PER_DEG, subtract, type Vec3, vecAt } from "../core/math/frames.ts";
import { aimSigmaM, usualSigmaM } from "../core/positioning/receiver.ts";
import { gimbalRangeDeg } from "../core/scene/optics.ts";
import { samplePositionM } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { AimedPose } from "../core/schema/mission.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import type { PlanningSurface } from "./surface.ts";
import { insetM, STEEPEST_ON_SCAN_DEG } from "./tuning.ts";

/** What all the cameras together see of the planner's samples from a pose. */
export class RigSight {
  readonly sight: Sight;
  readonly cameras: CameraFrustum[];
  /** The wider limits within which a photo helps a 3D model, if one is wanted; else the same. */
  readonly matching: CameraFrustum[];
  readonly gimbalDeg: [number, number];
  readonly farthestM: number;
  /** About the distance from which one photo shows the most of a wall. */
  readonly bestDistanceM: number;
  /** Marks the samples already counted for the pose at hand. */
  private readonly marks: Int32Array;
  private readonly union: Int32Array;
  private mark = 0;

  constructor(
    scene: Scene,
    scenario: Scenario,
    readonly surface: PlanningSurface,
    spacingM = Math.sqrt(surface.samples.areaEachM2),
  ) {
    const { samples, insetScales } = surface;
    this.sight = new Sight(scene, samples);
    this.sight.setInsetScales(insetScales);
    const { maxIncidenceDeg } = scenario.inspection;
    const steepestDeg = Math.min(0.99 * maxIncidenceDeg, scene.geometry.discs.length > 0 ? STEEPEST_ON_SCAN_DEG : 90);
    // An error of position also turns the line of sight, by about its size over the range.
    const turnRad = (0.4 * usualSigmaM(scenario.positioning)) / scenario.inspection.standoffM;
    const cosInset =
      Math.cos(Math.max(0, steepestDeg * RAD_PER_DEG - turnRad)) - Math.cos(maxIncidenceDeg * RAD_PER_DEG);
    this.cameras = frustumsOf(scenario).map(({ camera, frustum }) => ({
      camera,
      frustum: { ...frustum, insetM: insetM(camera, scenario, spacingM), cosInset },
    }));
    this.matching = scenario.inspection.photogrammetry
      ? this.cameras.map(({ camera, frustum }) => ({
          camera,
          frustum: { ...matchingFrustumOf(camera, scenario.inspection), insetM: frustum.insetM },
        }))
      : this.cameras;
    this.gimbalDeg = gimbalRangeDeg(scenario.cameras);
    const { tanHalfWidth, tanHalfHeight, nearM, farM, sharpM, insetM: inset } = this.cameras[0]!.frustum;
    this.farthestM = Math.max(...this.cameras.map(({ frustum }) => frustum.farM));
    this.bestDistanceM = Math.max(
      nearM + inset,
      Math.min(
        (0.92 * (farM - inset - aimSigmaM(scenario))) / Math.sqrt(1 + tanHalfWidth * tanHalfHeight),
        // Nearer, so that a view that slants a little still has the resolution.
        0.85 * (sharpM - inset - aimSigmaM(scenario)),
      ),
    );
    this.marks = new Int32Array(samples.count);
    this.union = new Int32Array(samples.count);
  }

  /** Each sample once. The result is valid until the next call. */
  covered(pose: AimedPose, cameras = this.cameras): Int32Array {
    const { marks, union } = this;
    const mark = ++this.mark;
    let count = 0;
    for (const { camera, frustum } of cameras) {
      const seen = this.sight.covered(shotAt(pose, camera), frustum);
      for (let index = 0; index < seen.length; index++) {
        const sample = seen[index]!;
        if (marks[sample] === mark) continue;
        marks[sample] = mark;
        union[count++] = sample;
      }
    }
    return union.subarray(0, count);
  }

  /** The names of the cameras that see anything. */
  camerasFor(pose: AimedPose): string[] {
    return this.matching
      .filter(({ camera, frustum }) => this.sight.covered(shotAt(pose, camera), frustum).length > 0)
      .map(({ camera }) => camera.name);
  }

  /** A pose that looks at a sample from within `withinM` of `wantedM`, keeps the aircraft clear and can be reached. */
  poseNear(space: FreeSpace, sample: number, wantedM: Vec3, withinM: number): AimedPose | undefined {
    const eyeM = space.airspace.nudge(wantedM, withinM);
    const pose = eyeM && this.sight.inSight(sample, eyeM) ? this.aimAt(sample, eyeM) : undefined;
    return pose && space.reaches(pose.positionM) ? pose : undefined;
  }

  /** Looks at a sample from `eyeM` with the camera that has it farthest inside its frame. */
  aimAt(sample: number, eyeM: Vec3): AimedPose {
    const view = subtract(samplePositionM(this.surface.samples, sample), eyeM);
    let [best, bestRoomDeg]: [AimedPose | undefined, number] = [undefined, -Infinity];
    for (const { camera } of this.cameras) {
      const { missDeg, ...pose } = aimAlong(camera, eyeM, view);
      const roomDeg = camera.fovDeg[1] / 2 - missDeg;
      if (roomDeg > bestRoomDeg) [best, bestRoomDeg] = [pose, roomDeg];
    }
    return this.withinGimbal(this.turnedForDetail(sample, eyeM, view) ?? best!);
  }

  /** Where the middle of a frame would show the sample too coarsely, but a place nearer its edge would not. */
  private turnedForDetail(sample: number, eyeM: Vec3, toPointM: Vec3): AimedPose | undefined {
    const [rangeM, normal] = [norm(toPointM), vecAt(this.surface.samples.normals, sample)];
    const isSharpEnough = ({ frustum }: CameraFrustum) =>
      frustum.sharpM * Math.abs(dot(toPointM, normal)) >= rangeM ** 2;
    if (this.cameras[0]!.frustum.sharpM === Infinity || this.cameras.every(isSharpEnough)) return undefined;
    for (const lens of this.cameras) {
      const { view, reachM } = sharpestView(lens, normalise(toPointM), normal);
      if (reachM >= rangeM) return aimAlong(lens.camera, eyeM, view);
    }
    return undefined;
  }

  /** A pose that aims a fixed camera may ask for a pitch that the gimbal cannot take. */
  withinGimbal({ positionM, yawDeg, gimbalPitchDeg }: AimedPose): AimedPose {
    return { positionM, yawDeg, gimbalPitchDeg: clamp(gimbalPitchDeg, ...this.gimbalDeg) };
  }
}
