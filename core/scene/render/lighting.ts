import { dot, type Vec3 } from "../../math/frames.ts";
import { MISS, type Scene } from "../scene.ts";
import { type Colour, mix } from "./image.ts";
import type { Hit } from "./trace.ts";

/** A key light and a lamp at the camera, so that no surface is black. Both sides of a surface are lit alike. */
export class Lighting {
  private normal: Vec3 = [0, 0, 1];
  private primitive = MISS;

  constructor(
    private readonly scene: Scene,
    private readonly towardKeyLight: Vec3,
  ) {}

  /** Neighbouring rays mostly meet the same primitive, so its normal is kept. */
  normalAt({ primitive }: Hit): Vec3 {
    if (primitive !== this.primitive) {
      this.primitive = primitive;
      this.normal = this.scene.normalOf(primitive);
    }
    return this.normal;
  }

  shade(colour: Colour, hit: Hit): Colour {
    const normal = this.normalAt(hit);
    const facing = -dot(normal, hit.direction);
    const keyed = 0.5 + 0.5 * Math.sign(facing) * dot(normal, this.towardKeyLight);
    return mix(0x0c1420, colour, Math.min(1, 0.36 + 0.54 * keyed * keyed + 0.26 * Math.abs(facing)));
  }
}

/** How much of a pixel that spans `pixelM` is taken by lines `spacingM` apart along one axis. */
export function gridLine(alongM: number, spacingM: number, pixelM: number): number {
  const offM = Math.abs(alongM - spacingM * Math.round(alongM / spacingM));
  return offM >= pixelM ? 0 : (1 - offM / pixelM) * Math.max(0, 1 - (6 * pixelM) / spacingM);
}
