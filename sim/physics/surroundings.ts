// Rapier is given only the surfaces within the aircraft's reach, so a step costs the same in any size of scene.
import RAPIER from "@dimforge/rapier3d-compat";
import { add, addScaled, distance, subtract, tangentsOf, type Vec3, vecAt } from "../../core/math/frames.ts";
import { DISC_STRIDE } from "../../core/scene/geometry.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { type Airframe, hullRadiusM } from "../../core/schema/scenario/aircraft.ts";
import type { Body } from "./body.ts";

/** How far the aircraft may move among the surfaces that it was last given. */
const ROAM_M = 0.3;
/** As far as a storm carries it in one step. */
const STEP_REACH_M = 0.25;
const DISC_SIDES = 8;
const PAD_HALF_WIDTH_M = 0.5;
/** A pad evens out a floor that is this much higher than home, as a scanned one can be. */
const ROUGHNESS_M = 0.25;

/** The top of a landing pad laid at home: it rests on the highest of the floor beneath the aircraft. */
export function padAt(scene: Scene, homeM: Vec3, airframe: Airframe): Vec3 {
  const spacingM = (airframe.armM + airframe.rotorRadiusM) / 3;
  let riseM = 0;
  for (let column = -3; column <= 3; column++) {
    for (let row = -3; row <= 3; row++) {
      const hit = scene.firstHit(add(homeM, [column * spacingM, row * spacingM, ROUGHNESS_M]), [0, 0, -1], ROUGHNESS_M);
      if (hit) riseM = Math.max(riseM, ROUGHNESS_M - hit.distanceM);
    }
  }
  return add(homeM, [0, 0, riseM]);
}

/** A primitive as triangles' corners, relative to the geometry's origin. */
function cornersOf(scene: Scene, primitive: number): Vec3[] {
  const { triangles, discs } = scene.geometry;
  if (primitive < scene.triangleCount) return [0, 1, 2].map((corner) => vecAt(triangles, 3 * primitive + corner));
  const disc = discs.subarray((primitive - scene.triangleCount) * DISC_STRIDE);
  const [centre, radiusM] = [vecAt(disc, 0), disc[6]!];
  const [first, second] = tangentsOf(vecAt(disc, 1));
  const rim = Array.from({ length: DISC_SIDES }, (_, side) => {
    const angle = (2 * Math.PI * side) / DISC_SIDES;
    return addScaled(addScaled(centre, first, radiusM * Math.cos(angle)), second, radiusM * Math.sin(angle));
  });
  return rim.slice(2).flatMap((corner, index) => [rim[0]!, rim[index + 1]!, corner]);
}

export class Surroundings {
  private readonly reachM: number;
  private checkedAtM: Vec3 = [Infinity, Infinity, Infinity];
  private validForM = 0;
  private anyNear = false;

  constructor(
    private readonly scene: Scene,
    airframe: Airframe,
    private readonly padM?: Vec3,
  ) {
    this.reachM = hullRadiusM(airframe) + STEP_REACH_M;
  }

  /** Call before each step. */
  update(body: Body): void {
    const { positionM } = body.motion;
    if (distance(positionM, this.checkedAtM) < this.validForM) return;
    const padClearanceM = this.padM ? distance(positionM, this.padM) - Math.SQRT2 * PAD_HALF_WIDTH_M : Infinity;
    const spareM = Math.min(this.scene.clearanceM(positionM, 10), padClearanceM) - this.reachM;
    const near = spareM < 0.02;
    if (near || this.anyNear) body.setObstacles(near ? this.shapesAround(positionM, body.originM) : []);
    this.checkedAtM = positionM;
    this.validForM = near ? ROAM_M : spareM;
    this.anyNear = near;
  }

  private shapesAround(positionM: Vec3, originM: Vec3): RAPIER.ColliderDesc[] {
    const { scene, padM } = this;
    const slab = (topM: Vec3, halfWidthM: number, depthM: number) =>
      RAPIER.ColliderDesc.cuboid(halfWidthM, halfWidthM, depthM / 2).setTranslation(
        ...subtract(add(topM, [0, 0, -depthM / 2]), originM),
      );
    const radiusM = this.reachM + ROAM_M;
    const shapes = padM ? [slab(padM, PAD_HALF_WIDTH_M, 0.05)] : [];
    if (scene.groundZ !== null) shapes.push(slab([positionM[0], positionM[1], scene.groundZ], 2 * radiusM, 2));
    const shiftM = subtract(scene.geometry.originM, originM);
    const corners = scene.primitivesNear(positionM, radiusM).flatMap((primitive) => cornersOf(scene, primitive));
    if (corners.length === 0) return shapes;
    const vertices = Float32Array.from(corners.flatMap((corner) => add(corner, shiftM)));
    return [...shapes, RAPIER.ColliderDesc.trimesh(vertices, Uint32Array.from(corners.keys()))];
  }
}
