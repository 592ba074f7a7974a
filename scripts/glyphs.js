// Flattens the Inter typeface into polygons, so that pictures can be lettered with no font engine at run time.
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import opentype from "opentype.js";
import { root } from "./stamp.js";

const inter = join(root, "node_modules/@fontsource/inter");

/** The font has lines and quadratic curves only. */
function outlinesOf({ commands }, unitsPerEm) {
  const outlines = [];
  for (const { type, x, y, x1, y1 } of commands) {
    if (type === "M") outlines.push([]);
    const outline = outlines.at(-1);
    if (type === "Q") {
      const [fromX, fromY] = outline.slice(-2);
      const at = (from, control, to, share) =>
        (1 - share) ** 2 * from + 2 * share * (1 - share) * control + share ** 2 * to;
      for (const share of [1 / 3, 2 / 3]) outline.push(at(fromX, x1, x, share), at(fromY, y1, y, share));
    }
    if (type !== "Z") outline.push(x, y);
  }
  return outlines.map((outline) =>
    outline.map((value, at) => Number(((at % 2 ? -value : value) / unitsPerEm).toFixed(3))),
  );
}

function typeface(weight) {
  const font = opentype.parse(
    Uint8Array.from(readFileSync(join(inter, `files/inter-latin-${weight}-normal.woff`))).buffer,
  );
  const letters = Object.keys(font.tables.cmap.glyphIndexMap).map((code) => String.fromCodePoint(code));
  return Object.fromEntries(
    letters.map((letter) => {
      const { advanceWidth, path } = font.charToGlyph(letter);
      return [letter, { advance: advanceWidth / font.unitsPerEm, outlines: outlinesOf(path, font.unitsPerEm) }];
    }),
  );
}

export function writeGlyphs() {
  const folder = join(root, "dist/report/picture");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "glyphs.json"), JSON.stringify({ regular: typeface(400), bold: typeface(600) }));
  copyFileSync(join(inter, "LICENSE"), join(folder, "glyphs.LICENSE"));
}
