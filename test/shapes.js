// Small scenes with known answers.
import { Scene } from "../core/scene/scene.ts";

/** Two triangles for each quad, as a flat list of corners. */
export const quad = (a, b, c, d) => [a, b, c, a, c, d].flat();

/** A box's faces, less any named in `open` as "-x", "+z" and so on. */
export function box(min, max, open = []) {
  return [0, 1, 2].flatMap((axis) =>
    [min, max].flatMap((side) => {
      if (open.includes(`${side === min ? "-" : "+"}${"xyz"[axis]}`)) return [];
      const corner = (u, v) => {
        const point = [...side];
        point[(axis + 1) % 3] = u[(axis + 1) % 3];
        point[(axis + 2) % 3] = v[(axis + 2) % 3];
        return point;
      };
      return quad(corner(min, min), corner(max, min), corner(max, max), corner(min, max));
    }),
  );
}

/** `parts` maps object names to triangles. */
export function sceneOf(parts, { groundZ = null, discs = [], originM = [0, 0, 0] } = {}) {
  const named = Object.entries(Array.isArray(parts) ? { model: parts } : parts);
  const discCount = discs.length / 7;
  return Scene.build(
    {
      originM,
      triangles: Float32Array.from(named.flatMap(([, triangles]) => triangles)),
      discs: Float32Array.from(discs),
      discAreasM2: Float32Array.from({ length: discCount }, (_, disc) => discs[7 * disc + 6] ** 2),
      objectOf: Uint32Array.from([
        ...named.flatMap(([, triangles], index) => Array(triangles.length / 9).fill(index)),
        ...Array(discCount).fill(0),
      ]),
      objects: named.map(([name]) => ({ name, role: "target" })),
    },
    groundZ,
  );
}

/** Triangles as the text of an OBJ file. */
export function objOf(triangles) {
  const vertices = Array.from(
    { length: triangles.length / 3 },
    (_, at) => `v ${triangles.slice(3 * at, 3 * at + 3).join(" ")}`,
  );
  const faces = Array.from({ length: triangles.length / 9 }, (_, at) => `f ${3 * at + 1} ${3 * at + 2} ${3 * at + 3}`);
  return `${[...vertices, ...faces].join("\n")}\n`;
}

/** A simple, mostly concave polygon around a centre, wound either way. */
export function starRing(random, [x, y], nearM, farM) {
  const count = 6 + Math.floor(10 * random());
  const ring = Array.from({ length: count }, (_, corner) => {
    const [angle, outM] = [(2 * Math.PI * (corner + 0.8 * random())) / count, nearM + (farM - nearM) * random()];
    return [x + outM * Math.cos(angle), y + outM * Math.sin(angle)];
  });
  return random() < 0.5 ? ring : ring.reverse();
}

/** A region over corners given as x, y, x, y and so on. */
export function prism(flat, lowZ, highZ) {
  const outline = flat.flatMap((x, at) => (at % 2 === 0 ? [[x, flat[at + 1]]] : []));
  const side = (pick, z) => [...[0, 1].map((axis) => pick(...outline.map((corner) => corner[axis]))), z];
  return { min: side(Math.min, lowZ), max: side(Math.max, highZ), outline };
}
