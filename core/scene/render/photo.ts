import { addScaled, dot, normalise, type Vec3 } from "../../math/frames.ts";
import type { Shot } from "../../schema/flight.ts";
import type { Camera } from "../../schema/scenario/aircraft.ts";
import { GROUND, MISS, type Scene } from "../scene.ts";
import { type Image, mix } from "./image.ts";
import { gridLine, Lighting } from "./lighting.ts";
import { EARTH, HORIZON, MATERIALS, ZENITH } from "./materials.ts";
import { mottleAt } from "./mottle.ts";
import { type Hit, type TraceOptions, trace } from "./trace.ts";
import { viewOfShot } from "./view.ts";

const SUN = normalise([0.45, -0.6, 0.66]);
const GRID = 0x303840;
const GRID_M = 0.5;
const HAZE_M = 250;

const facingOf = (normal: Vec3, { direction }: Hit): number => Math.abs(dot(normal, direction)) + 1e-6;

/**
 * What a camera sees in one photo. Objects differ in tint, and a half-metre grid gives bare surfaces a scale. A grid
 * would mislead a photogrammetry program, so `mottled` puts a texture that never repeats in its place.
 */
export function renderShot(
  scene: Scene,
  camera: Pick<Camera, "fovDeg">,
  shot: Shot,
  widthPx: number,
  { mottled, ...options }: TraceOptions & { mottled?: boolean | undefined } = {},
): Image {
  const view = viewOfShot(camera, shot, widthPx);
  // The light leans toward the camera, as automatic exposure would brighten an underside.
  const lighting = new Lighting(scene, normalise(addScaled(SUN, view.axes.forward, -0.9)));
  const { objectOf } = scene.geometry;
  const paint = (hit: Hit) => {
    if (hit.primitive === MISS) return mix(HORIZON, ZENITH, Math.sqrt(Math.max(0, hit.direction[2])));
    const normal = lighting.normalAt(hit);
    const pixelM = (1.5 * hit.distanceM) / view.focalPx;
    let lined = 0;
    for (let axis = 0; axis < 3; axis++) {
      if (Math.abs(normal[axis]!) < 0.75) lined = Math.max(lined, gridLine(hit.pointM[axis]!, GRID_M, pixelM));
    }
    const material = hit.primitive === GROUND ? EARTH : MATERIALS[objectOf[hit.primitive]! % MATERIALS.length]!;
    const darkness = mottled ? 1 - mottleAt(hit.pointM, pixelM / Math.sqrt(facingOf(normal, hit))) : 0.25 * lined;
    const lit = lighting.shade(mix(material, GRID, darkness), hit);
    return mix(lit, HORIZON, hit.distanceM / (hit.distanceM + HAZE_M));
  };
  return trace(scene, view, paint, { sparing: true, ...options });
}
