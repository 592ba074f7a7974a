// The model's edges as a real photo's lens would draw them.
import { LensModel } from "../../core/scene/lens.ts";
import type { PhotoLens } from "../../core/schema/photo.ts";

/** For each pixel a normal and a depth, which is 0 where there is nothing. */
interface Shape {
  widthPx: number;
  heightPx: number;
  pixels: Float32Array;
}

/** A crease of about 25°, and a step of this share of the depth. */
const [CREASE, STEP] = [0.43, 0.015];

function isEdge({ pixels }: Shape, at: number, stride: number): boolean {
  const [before, here, after] = [pixels[at - stride + 3]!, pixels[at + 3]!, pixels[at + stride + 3]!];
  if (here === 0) return false;
  if (before === 0 || after === 0) return true;
  // Over any plane the inverse of the depth changes evenly, however steeply the plane is seen.
  if (2 - here / before - here / after > STEP) return true;
  const turn = (axis: number): number => pixels[at + axis]! - pixels[at + stride + axis]!;
  return Math.hypot(turn(0), turn(1), turn(2)) > CREASE;
}

/** `shape` is what the pinhole that takes in the whole lens sees, by rows from the bottom. */
export function drawOutline(canvas: HTMLCanvasElement, lens: PhotoLens, shape: Shape): void {
  const { widthPx, heightPx } = shape;
  const model = new LensModel(lens);
  const [wide, high] = model.tanHalf;
  const context = canvas.getContext("2d")!;
  context.fillStyle = "#ff2bd6";
  for (let row = 1; row < heightPx - 1; row++) {
    for (let column = 1; column < widthPx - 1; column++) {
      const at = 4 * (row * widthPx + column);
      if (!isEdge(shape, at, 4) && !isEdge(shape, at, 4 * widthPx)) continue;
      const place = model.placeOf(wide * ((2 * column + 1) / widthPx - 1), high * (1 - (2 * row + 1) / heightPx));
      if (place) context.fillRect(place.across * canvas.width - 0.8, place.down * canvas.height - 0.8, 1.6, 1.6);
    }
  }
}
