import { clamp, norm, type Vec3 } from "../../core/math/frames.ts";
import { type Airframe, hoverRotorRadPerS } from "../../core/schema/scenario/aircraft.ts";

/** Clockwise from the front left: the signs of each hub's x and y in the body, and of the yaw torque it exerts. */
export const ROTOR_LAYOUT = [
  { x: 1, y: 1, torque: 1 },
  { x: 1, y: -1, torque: -1 },
  { x: -1, y: -1, torque: 1 },
  { x: -1, y: 1, torque: -1 },
] as const;

/** In the body frame, about the centre of mass. */
interface Wrench {
  forceN: Vec3;
  torqueNm: Vec3;
}

/** Four motors and their rotors, and all the forces that the air puts on the aircraft. */
export class Rotors {
  readonly speedsRadPerS = new Float64Array(4);
  /** The share of its thrust that each motor delivers. */
  readonly health = new Float64Array(4).fill(1);
  /** What a floor or a ceiling near each rotor multiplies its thrust by. */
  readonly surfaceGains = new Float64Array(4).fill(1);
  /** Each speed's mean over the last step, which the forces of that step come from. */
  private readonly meansRadPerS = new Float64Array(4);
  private readonly lags: { kept: number; keptOnAverage: number }[];
  private readonly hoverRadPerS: number;

  constructor(
    private readonly airframe: Airframe,
    stepS: number,
  ) {
    this.hoverRadPerS = hoverRotorRadPerS(airframe);
    // A first-order lag, exact for a command held over the step.
    this.lags = airframe.motorLagS.map((lagS) => {
      const kept = Math.exp(-stepS / lagS);
      return { kept, keptOnAverage: ((1 - kept) * lagS) / stepS };
    });
  }

  step(commandsRadPerS: ArrayLike<number>): void {
    for (let rotor = 0; rotor < 4; rotor++) {
      const goal = clamp(commandsRadPerS[rotor]!, 0, this.airframe.maxRotorRadPerS) * Math.sqrt(this.health[rotor]!);
      const gap = this.speedsRadPerS[rotor]! - goal;
      const { kept, keptOnAverage } = this.lags[gap < 0 ? 0 : 1]!;
      this.meansRadPerS[rotor] = goal + gap * keptOnAverage;
      this.speedsRadPerS[rotor] = goal + gap * kept;
    }
  }

  /** The power drawn, where 1 is a hover at the airframe's own mass. Shaft power goes as the cube of speed. */
  powerRatio(): number {
    let sum = 0;
    for (let rotor = 0; rotor < 4; rotor++) {
      const ratio = this.meansRadPerS[rotor]! / this.hoverRadPerS;
      sum += ratio * ratio * ratio;
    }
    return sum / 4;
  }

  /** Both arguments are in the body frame; `airspeedMps` is the body's velocity through the air. */
  wrench(airspeedMps: Vec3, spinRadPerS: Vec3): Wrench {
    const { armM, thrustCoefficient, torqueCoefficient, liftCoefficient, rotorDrag, frameDrag } = this.airframe;
    const speedMps = norm(airspeedMps);
    const forceN: Vec3 = [
      -speedMps * frameDrag[0] * airspeedMps[0],
      -speedMps * frameDrag[1] * airspeedMps[1],
      -speedMps * frameDrag[2] * airspeedMps[2],
    ];
    const torqueNm: Vec3 = [0, 0, 0];
    for (let rotor = 0; rotor < 4; rotor++) {
      const layout = ROTOR_LAYOUT[rotor]!;
      const hubX = layout.x * armM * Math.SQRT1_2;
      const hubY = layout.y * armM * Math.SQRT1_2;
      const flowX = airspeedMps[0] - spinRadPerS[2] * hubY;
      const flowY = airspeedMps[1] + spinRadPerS[2] * hubX;
      const flowZ = airspeedMps[2] + spinRadPerS[0] * hubY - spinRadPerS[1] * hubX;
      const speed = this.meansRadPerS[rotor]!;
      const thrustN =
        this.surfaceGains[rotor]! * thrustCoefficient * speed * speed +
        liftCoefficient * (flowX * flowX + flowY * flowY);
      const forceX = -speed * rotorDrag[0] * flowX;
      const forceY = -speed * rotorDrag[1] * flowY;
      const forceZ = thrustN - speed * rotorDrag[2] * flowZ;
      forceN[0] += forceX;
      forceN[1] += forceY;
      forceN[2] += forceZ;
      torqueNm[0] += hubY * forceZ;
      torqueNm[1] -= hubX * forceZ;
      torqueNm[2] += hubX * forceY - hubY * forceX + layout.torque * torqueCoefficient * speed * speed;
    }
    return { forceN, torqueNm };
  }
}
