// The height that a barometer gives, which is all that an autopilot has once its fixes stop. All figures are estimates.
import { gaussian, type Random } from "../../core/math/random.ts";
import { wander } from "../physics/wind.ts";

export const BAROMETER_NOISE_M = 0.1;
/** Gusts and the rotors' own wash change the pressure. */
const WANDER = { sigmaM: 0.15, lagS: 10 };

export class Barometer {
  private deviate: number;

  constructor(private readonly random: Random) {
    this.deviate = gaussian(random);
  }

  measureM(trueZ: number, periodS: number): number {
    this.deviate = wander(this.deviate, periodS / WANDER.lagS, this.random);
    return trueZ + WANDER.sigmaM * this.deviate + BAROMETER_NOISE_M * gaussian(this.random);
  }
}
