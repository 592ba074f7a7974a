import RAPIER from "@dimforge/rapier3d-compat";
import { add, norm, RAD_PER_DEG, scale, subtract, type Vec3 } from "../../core/math/frames.ts";
import { type Airframe, GRAVITY_MPS2 } from "../../core/schema/scenario/aircraft.ts";
import { axesOfQuaternion, type Motion } from "./motion.ts";

/** Rapier computes in 32 bits, which lose slow motion far from its origin, so the origin follows the aircraft. */
const ORIGIN_SHIFT_M = 4;
const ROTOR_HALF_HEIGHT_M = 0.015;
const POLE_RADIUS_M = 0.02;
const TOUCHING_M = 0.002;
/** Rapier's cylinders stand along y. */
const UPRIGHT = { x: Math.SQRT1_2, y: 0, z: 0, w: Math.SQRT1_2 };

/** `beneath`: something bears the aircraft, as a floor does. `struck`: something meets a rotor or the pole. */
type Contact = "none" | "beneath" | "struck";

interface Start {
  positionM: Vec3;
  yawDeg: number;
  velocityMps?: Vec3;
}

let loading: Promise<void> | undefined;

/** Must have resolved before a `Body` is made. */
export function loadPhysics(): Promise<void> {
  loading ??= RAPIER.init();
  return loading;
}

const vectorOf = (vector: Vec3) => ({ x: vector[0], y: vector[1], z: vector[2] });
const vecOf = ({ x, y, z }: RAPIER.Vector): Vec3 => [x, y, z];

/** The landing gear first, then the disc that the rotors sweep, then the pole. */
function hullOf({ armM, rotorRadiusM, gearHeightM, poleHeightM }: Airframe): RAPIER.ColliderDesc[] {
  const { ColliderDesc } = RAPIER;
  const gear = ColliderDesc.cuboid(0.7 * armM, 0.7 * armM, gearHeightM / 2).setTranslation(0, 0, -gearHeightM / 2);
  const rotors = ColliderDesc.cylinder(ROTOR_HALF_HEIGHT_M, armM + rotorRadiusM).setRotation(UPRIGHT);
  if (poleHeightM === 0) return [gear, rotors];
  const pole = ColliderDesc.cylinder(poleHeightM / 2, POLE_RADIUS_M).setRotation(UPRIGHT);
  return [gear, rotors, pole.setTranslation(0, 0, poleHeightM / 2)];
}

/** The aircraft as a Rapier rigid body. Only forces move it. */
export class Body {
  motion: Motion;
  /** Where Rapier's origin is in the scene. */
  originM: Vec3;
  private readonly world = new RAPIER.World({ x: 0, y: 0, z: -GRAVITY_MPS2 });
  private readonly body: RAPIER.RigidBody;
  private readonly hull: RAPIER.Collider[];
  private obstacles: RAPIER.Collider[] = [];

  constructor(
    airframe: Airframe,
    { positionM, yawDeg, velocityMps = [0, 0, 0] }: Start,
    private readonly stepS: number,
  ) {
    this.world.timestep = stepS;
    this.originM = positionM;
    const halfYaw = (yawDeg * RAD_PER_DEG) / 2;
    const rotation = { x: 0, y: 0, z: Math.sin(halfYaw), w: Math.cos(halfYaw) };
    const [centre, unturned] = [vectorOf([0, 0, 0]), { x: 0, y: 0, z: 0, w: 1 }];
    this.body = this.world.createRigidBody(
      RAPIER.RigidBodyDesc.dynamic()
        .setRotation(rotation)
        .setLinvel(...velocityMps)
        .setCanSleep(false)
        .setAdditionalMassProperties(airframe.massKg, centre, vectorOf(airframe.inertiaKgM2), unturned),
    );
    this.hull = hullOf(airframe).map((part) => this.world.createCollider(part.setDensity(0).setFriction(1), this.body));
    this.body.recomputeMassPropertiesFromColliders();
    this.setObstacles([]);
    const axes = axesOfQuaternion(rotation);
    this.motion = { positionM, velocityMps, accelMps2: [0, 0, 0], axes, spinRadPerS: [0, 0, 0] };
  }

  /** Replaces all that the body can hit. The shapes are placed relative to `originM`. */
  setObstacles(shapes: RAPIER.ColliderDesc[]): void {
    for (const obstacle of this.obstacles) this.world.removeCollider(obstacle, false);
    this.obstacles = shapes.map((shape) => this.world.createCollider(shape.setFriction(1)));
    // Looking a step ahead keeps a fast aircraft from passing through a thin wall.
    this.body.setSoftCcdPrediction(shapes.length > 0 ? 0.5 : 0);
    // In open air there is nothing to test the hull against, and leaving it out shortens the step.
    for (const part of this.hull) part.setEnabled(shapes.length > 0);
  }

  /** Force and torque are in the scene frame, and act for one step. */
  step(forceN: Vec3, torqueNm: Vec3): void {
    const { body } = this;
    body.resetForces(false);
    body.resetTorques(false);
    body.addForce(vectorOf(forceN), false);
    body.addTorque(vectorOf(torqueNm), false);
    this.stepWorld();
    const localM = vecOf(body.translation());
    const velocityMps = vecOf(body.linvel());
    this.motion = {
      positionM: add(this.originM, localM),
      velocityMps,
      accelMps2: scale(subtract(velocityMps, this.motion.velocityMps), 1 / this.stepS),
      axes: axesOfQuaternion(body.rotation()),
      spinRadPerS: vecOf(body.angvel()),
    };
    if (norm(localM) > ORIGIN_SHIFT_M) this.shiftOrigin(localM);
  }

  contact(): Contact {
    let contact: Contact = "none";
    for (const obstacle of this.obstacles) {
      this.hull.forEach((part, index) => {
        this.world.contactPair(part, obstacle, (manifold, flipped) => {
          if (contact === "struck" || !touches(manifold)) return;
          const upwardPush = flipped ? manifold.normal().z : -manifold.normal().z;
          contact = index === 0 || upwardPush > Math.SQRT1_2 ? "beneath" : "struck";
        });
      });
    }
    return contact;
  }

  /** Gives back the WebAssembly memory, which the garbage collector cannot. */
  free(): void {
    this.world.free();
  }

  /** `World.step` also searches for soft bodies that tore, which takes as long as the step itself. */
  private stepWorld(): void {
    const { world } = this;
    world.physicsPipeline.step(
      world.gravity,
      world.integrationParameters,
      world.islands,
      world.broadPhase,
      world.narrowPhase,
      world.bodies,
      world.colliders,
      world.softBodies,
      world.impulseJoints,
      world.multibodyJoints,
      world.ccdSolver,
    );
  }

  /** A change of coordinates: nothing moves in the scene. */
  private shiftOrigin(byM: Vec3): void {
    this.originM = add(this.originM, byM);
    this.body.setTranslation(vectorOf([0, 0, 0]), false);
    for (const obstacle of this.obstacles) {
      obstacle.setTranslation(vectorOf(subtract(vecOf(obstacle.translation()), byM)));
    }
  }
}

function touches(manifold: RAPIER.TempContactManifold): boolean {
  for (let point = 0; point < manifold.numContacts(); point++) {
    if (manifold.contactDist(point) < TOUCHING_M || manifold.contactImpulse(point) > 0) return true;
  }
  return false;
}
