import { PNG } from "pngjs";

/** Red, green and blue as 0xRRGGBB. */
export type Colour = number;

export interface Image {
  widthPx: number;
  heightPx: number;
  /** Row by row from the top left. */
  pixels: Uint32Array;
}

export function createImage(widthPx: number, heightPx: number, fill: Colour = 0): Image {
  return { widthPx, heightPx, pixels: new Uint32Array(widthPx * heightPx).fill(fill) };
}

/** `from` with a share of `to` mixed in. */
export function mix(from: Colour, to: Colour, share: number): Colour {
  const taken = (share * 256) | 0;
  const kept = 256 - taken;
  const redAndBlue = ((from & 0xff00ff) * kept + (to & 0xff00ff) * taken) >>> 8;
  const green = ((from & 0x00ff00) * kept + (to & 0x00ff00) * taken) >>> 8;
  return (redAndBlue & 0xff00ff) | (green & 0x00ff00);
}

export function paste(onto: Image, { widthPx, heightPx, pixels }: Image, leftPx: number, topPx: number): void {
  for (let row = 0; row < heightPx; row++) {
    onto.pixels.set(pixels.subarray(row * widthPx, (row + 1) * widthPx), (topPx + row) * onto.widthPx + leftPx);
  }
}

export function encodePng({ widthPx, heightPx, pixels }: Image): Buffer {
  const png = new PNG({ width: widthPx, height: heightPx });
  png.data = Buffer.alloc(3 * pixels.length);
  for (let pixel = 0; pixel < pixels.length; pixel++) {
    png.data[3 * pixel] = pixels[pixel]! >> 16;
    png.data[3 * pixel + 1] = pixels[pixel]! >> 8;
    png.data[3 * pixel + 2] = pixels[pixel]!;
  }
  // Trying all five filters on every row takes several times as long as "up" alone, and saves little.
  const options = { filterType: 2, deflateLevel: 5, deflateStrategy: 0 } as const;
  return PNG.sync.write(png, { ...options, colorType: 2, inputColorType: 2, inputHasAlpha: false });
}
