// A rotor lifts more over a floor and under a ceiling. Both models are fits to other aircraft, and so estimates.
import { add, distance, scale, toScene, type Vec3 } from "../../core/math/frames.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Airframe } from "../../core/schema/scenario/aircraft.ts";
import type { Motion } from "./motion.ts";
import { ROTOR_LAYOUT } from "./rotors.ts";

/** In rotor radii. Beyond this the gain is about a hundredth or less. */
const REACH = 10;

/** The thrust of a quadrotor over a floor, against that in free air (Sanchez-Cuevas, Heredia and Ollero, 2017). */
export function groundEffect({ rotorRadiusM, armM }: Pick<Airframe, "rotorRadiusM" | "armM">, heightM: number): number {
  // The fit ends at one radius.
  const z = Math.max(heightM, rotorRadiusM);
  const [spacingM, diagonalM] = [Math.SQRT2 * armM, 2 * armM];
  const fromRotorAt = (apartM: number): number => (rotorRadiusM ** 2 * z) / (apartM ** 2 + 4 * z * z) ** 1.5;
  const share = (rotorRadiusM / (4 * z)) ** 2 + fromRotorAt(spacingM) + 4.5 * fromRotorAt(diagonalM);
  return 1 / (1 - Math.min(0.5, share));
}

/** The same under a ceiling, where the power for a thrust falls by Hsiao and Chirarattananon's γ. */
export function ceilingEffect({ rotorRadiusM }: Pick<Airframe, "rotorRadiusM">, gapM: number): number {
  return 0.5 + 0.5 * Math.sqrt(1 + (rotorRadiusM / Math.max(gapM, rotorRadiusM / 4)) ** 2 / 8);
}

export class SurfaceEffect {
  private checkedM: Vec3 = [Infinity, Infinity, Infinity];
  private validForM = 0;

  constructor(
    private readonly scene: Scene,
    private readonly airframe: Airframe,
  ) {}

  /** Sets each rotor's gain in thrust, by one ray down from it and one up. */
  update({ positionM, axes }: Motion, gains: Float64Array): void {
    if (distance(positionM, this.checkedM) < this.validForM) return;
    const { scene, airframe } = this;
    const reachM = REACH * airframe.rotorRadiusM;
    const spareM = scene.clearanceM(positionM, 10) - reachM - airframe.armM;
    [this.checkedM, this.validForM] = [positionM, Math.max(spareM, airframe.rotorRadiusM / 4)];
    gains.fill(1);
    if (spareM > 0) return;
    for (const [rotor, { x, y }] of ROTOR_LAYOUT.entries()) {
      const hubM = add(positionM, toScene(axes, scale([x, y, 0], airframe.armM * Math.SQRT1_2)));
      const [floor, ceiling] = [-1, 1].map((sign) => scene.firstHit(hubM, scale(axes.up, sign), reachM));
      gains[rotor] =
        (floor ? groundEffect(airframe, floor.distanceM) : 1) *
        (ceiling ? ceilingEffect(airframe, ceiling.distanceM) : 1);
    }
  }
}
