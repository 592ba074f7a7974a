// Flat shapes and text, with smooth edges.
import { readFileSync } from "node:fs";
import { packageFile } from "../../core/base/package-file.ts";
import { clamp } from "../../core/math/frames.ts";
import { type Colour, type Image, mix } from "../../core/scene/render/image.ts";

/** x and y of each corner of a closed outline, in pixels. */
export type Outline = number[];

export interface Rectangle {
  leftPx: number;
  topPx: number;
  widthPx: number;
  heightPx: number;
}

export interface TextStyle {
  sizePx: number;
  colour: Colour;
  bold?: boolean;
}

/** As scripts/glyphs.js writes it, in ems from the start of the baseline, y down. */
type Typeface = Record<string, { advance: number; outlines: Outline[] }>;

const LINES_PER_ROW = 5;
let typefaces: { regular: Typeface; bold: Typeface } | undefined;

export function blend(image: Image, column: number, row: number, colour: Colour, opacity: number): void {
  if (column < 0 || row < 0 || column >= image.widthPx || row >= image.heightPx) return;
  const pixel = row * image.widthPx + column;
  image.pixels[pixel] = mix(image.pixels[pixel]!, colour, Math.min(1, opacity));
}

/** The stretches of a level line that the outlines wind around. */
function spansAt(outlines: Outline[], y: number): [number, number][] {
  const crossings: { x: number; turn: number }[] = [];
  for (const outline of outlines) {
    for (let at = 0; at < outline.length; at += 2) {
      const next = (at + 2) % outline.length;
      const [fromY, toY] = [outline[at + 1]!, outline[next + 1]!];
      if (fromY <= y === toY <= y) continue;
      const x = outline[at]! + ((y - fromY) / (toY - fromY)) * (outline[next]! - outline[at]!);
      crossings.push({ x, turn: Math.sign(toY - fromY) });
    }
  }
  crossings.sort((first, second) => first.x - second.x);
  const spans: [number, number][] = [];
  let winding = 0;
  for (const [index, { x, turn }] of crossings.entries()) {
    winding += turn;
    if (winding !== 0) spans.push([x, crossings[index + 1]!.x]);
  }
  return spans;
}

export function fillOutlines(image: Image, outlines: Outline[], colour: Colour): void {
  const corners = outlines.flat();
  if (corners.length === 0) return;
  const [xs, ys] = [corners.filter((_, at) => at % 2 === 0), corners.filter((_, at) => at % 2 === 1)];
  const left = Math.floor(Math.min(...xs));
  const shares = new Float32Array(Math.ceil(Math.max(...xs)) - left + 1);
  for (let row = Math.floor(Math.min(...ys)), bottom = Math.max(...ys); row < bottom; row++) {
    shares.fill(0);
    for (let line = 0; line < LINES_PER_ROW; line++) {
      for (const [from, to] of spansAt(outlines, row + (line + 0.5) / LINES_PER_ROW)) {
        for (let column = Math.floor(from); column < to; column++) {
          shares[column - left]! += (Math.min(to, column + 1) - Math.max(from, column)) / LINES_PER_ROW;
        }
      }
    }
    for (const [index, share] of shares.entries()) if (share > 0) blend(image, left + index, row, colour, share);
  }
}

export function fillRounded(image: Image, area: Rectangle, radiusPx: number, colour: Colour): void {
  const outline: Outline = [];
  for (let quarter = 0; quarter < 4; quarter++) {
    const x = area.leftPx + (quarter === 0 || quarter === 3 ? area.widthPx - radiusPx : radiusPx);
    const y = area.topPx + (quarter < 2 ? area.heightPx - radiusPx : radiusPx);
    for (let step = 0; step <= 8; step++) {
      const angle = ((quarter + step / 8) * Math.PI) / 2;
      outline.push(x + radiusPx * Math.cos(angle), y + radiusPx * Math.sin(angle));
    }
  }
  fillOutlines(image, [outline], colour);
}

/** Visits the pixels of a thin line, with the share of each that it takes and how far along it they are. */
export function walkLine(
  [fromX, fromY]: readonly [number, number, ...number[]],
  [toX, toY]: readonly [number, number, ...number[]],
  visit: (column: number, row: number, share: number, along: number) => void,
): void {
  const steep = Math.abs(toY - fromY) > Math.abs(toX - fromX);
  const [start, end, crossStart, crossEnd] = steep ? [fromY, toY, fromX, toX] : [fromX, toX, fromY, toY];
  for (let step = Math.round(Math.min(start, end)); step < Math.round(Math.max(start, end)); step++) {
    const along = clamp((step + 0.5 - start) / (end - start), 0, 1);
    const cross = crossStart + along * (crossEnd - crossStart) - 0.5;
    for (let side = Math.floor(cross); side <= Math.floor(cross) + 1; side++) {
      visit(steep ? side : step, steep ? step : side, 1 - Math.abs(side - cross), along);
    }
  }
}

/** Letters outside Latin-1 lose their accents, or else become a dot. */
function glyphsOf(text: string, { bold }: TextStyle) {
  typefaces ??= JSON.parse(readFileSync(packageFile("dist/report/picture/glyphs.json"), "utf8"));
  const typeface = typefaces![bold ? "bold" : "regular"];
  return [...text].map((letter) => typeface[letter] ?? typeface[letter.normalize("NFD")[0]!] ?? typeface["·"]!);
}

export function textWidthPx(text: string, style: TextStyle): number {
  return glyphsOf(text, style).reduce((sum, { advance }) => sum + advance * style.sizePx, 0);
}

/** The text, cut short with an ellipsis where it would be too wide. */
export function textFitting(text: string, style: TextStyle, widthPx: number): string {
  if (textWidthPx(text, style) <= widthPx) return text;
  const letters = [...text].slice(0, widthPx);
  while (letters.length > 0 && textWidthPx(`${letters.join("")}…`, style) > widthPx) letters.pop();
  return `${letters.join("")}…`;
}

/** Returns where the text ends. */
export function drawText(image: Image, text: string, leftPx: number, baselinePx: number, style: TextStyle): number {
  let penPx = leftPx;
  for (const { advance, outlines } of glyphsOf(text, style)) {
    const place = (value: number, at: number) => value * style.sizePx + (at % 2 === 0 ? penPx : baselinePx);
    fillOutlines(
      image,
      outlines.map((outline) => outline.map(place)),
      style.colour,
    );
    penPx += advance * style.sizePx;
  }
  return penPx;
}
