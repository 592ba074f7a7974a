import {
  add,
  addScaled,
  attitudeOf,
  norm,
  RAD_PER_DEG,
  scale,
  subtract,
  toBody,
  toScene,
  type Vec3,
} from "../../core/math/frames.ts";
import { trim, trimAttitude, trimVec } from "../../core/protocol/bus/wire.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Message } from "../../core/schema/messages.ts";
import { hoverRotorRadPerS, type Vehicle } from "../../core/schema/scenario/aircraft.ts";
import { Body } from "./body.ts";
import type { Motion } from "./motion.ts";
import { Rotors } from "./rotors.ts";
import { SurfaceEffect } from "./surface-effect.ts";
import { padAt, Surroundings } from "./surroundings.ts";

/** Estimates of what landing gear bears. */
export const GENTLE_SPEED_MPS = 1.5;
const GENTLE_TILT_DEG = 40;
const STOPPED = new Float64Array(4);

interface AircraftSetup {
  vehicle: Vehicle;
  scene: Scene;
  homeM: Vec3;
  /** Standing at home, or else hovering there. */
  onFloor: boolean;
  yawDeg: number;
  velocityMps?: Vec3;
  /** The true mass over the vehicle's stated one. */
  massScale?: number;
  stepS: number;
}

/** The machine itself: rotor commands in, motion out. It holds no controller, so any autopilot can fly it. */
export class Aircraft {
  readonly rotors: Rotors;
  /** `gentle` is what a take-off or a landing may feel. */
  touch: "none" | "gentle" | "hard";
  batteryPct = 100;
  /** The battery's real capacity over its stated one. */
  batteryHealth = 1;
  private readonly body: Body;
  private readonly surroundings: Surroundings;
  private readonly surfaceEffect: SurfaceEffect;
  private readonly hoverPctPerStep: number;

  constructor(private readonly setup: AircraftSetup) {
    const { vehicle, scene, homeM, onFloor, yawDeg, velocityMps, massScale = 1, stepS } = setup;
    const padM = onFloor ? padAt(scene, homeM, vehicle) : undefined;
    const positionM = padM ? add(padM, [0, 0, vehicle.gearHeightM]) : homeM;
    const loaded = {
      ...vehicle,
      massKg: vehicle.massKg * massScale,
      inertiaKgM2: scale(vehicle.inertiaKgM2, massScale),
    };
    this.body = new Body(loaded, { positionM, yawDeg, velocityMps }, stepS);
    this.surroundings = new Surroundings(scene, vehicle, padM);
    this.surfaceEffect = new SurfaceEffect(scene, vehicle);
    this.rotors = new Rotors(vehicle, stepS);
    if (!onFloor) this.rotors.speedsRadPerS.fill(hoverRotorRadPerS(loaded));
    this.touch = onFloor ? "gentle" : "none";
    this.hoverPctPerStep = vehicle.enduranceMin === "unlimited" ? 0 : (100 * stepS) / (60 * vehicle.enduranceMin);
  }

  get motion(): Motion {
    return this.body.motion;
  }

  /** The commands are in the order of `ROTOR_LAYOUT`. */
  step(commandsRadPerS: ArrayLike<number>, windMps: Vec3): void {
    const { body, rotors } = this;
    const { axes, velocityMps, accelMps2, spinRadPerS } = body.motion;
    rotors.step(this.batteryPct > 0 ? commandsRadPerS : STOPPED);
    this.batteryPct = Math.max(0, this.batteryPct - (this.hoverPctPerStep * rotors.powerRatio()) / this.batteryHealth);
    // Drag is taken at the middle of the step, which keeps a step of 10 ms accurate.
    const airspeedMps = subtract(addScaled(velocityMps, accelMps2, this.setup.stepS / 2), windMps);
    this.surfaceEffect.update(body.motion, rotors.surfaceGains);
    const { forceN, torqueNm } = rotors.wrench(toBody(axes, airspeedMps), toBody(axes, spinRadPerS));
    this.surroundings.update(body);
    body.step(toScene(axes, forceN), toScene(axes, torqueNm));

    const contact = body.contact();
    if (contact === "none") this.touch = "none";
    else {
      const upright = axes.up[2] > Math.cos(GENTLE_TILT_DEG * RAD_PER_DEG);
      this.touch = contact === "beneath" && upright && norm(velocityMps) < GENTLE_SPEED_MPS ? "gentle" : "hard";
    }
  }

  truth(timeS: number): Message<"twin/truth"> {
    const { positionM, axes } = this.motion;
    return {
      timeS,
      positionM: trimVec(positionM),
      ...trimAttitude(attitudeOf(axes)),
      batteryPct: trim(this.batteryPct),
    };
  }

  /** Frees this aircraft, and returns one like it that stands on another home. */
  movedTo(homeM: Vec3): Aircraft {
    this.free();
    return new Aircraft({ ...this.setup, homeM, onFloor: true, yawDeg: attitudeOf(this.motion.axes).yawDeg });
  }

  free(): void {
    this.body.free();
  }
}
