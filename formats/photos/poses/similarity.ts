// The turn, scale and shift that best carry a solved model onto the photos' tags, by Horn's method (1987).
import {
  add,
  addScaled,
  centroidOf,
  cross,
  distance,
  dot,
  norm,
  normalise,
  scale,
  subtract,
  type Vec3,
} from "../../../core/math/frames.ts";

export interface Match {
  from: { positionM: Vec3; forward: Vec3 };
  to: { positionM: Vec3; forward?: Vec3 | undefined };
}

export interface Similarity {
  turn(vector: Vec3): Vec3;
  move(pointM: Vec3): Vec3;
  rmsM: number;
  /** The root mean square of the positions' distances from their main line, and along it. */
  widthM: number;
  lengthM: number;
}

/** Narrower than this, a row of positions leaves the turn about itself to the directions of view. */
const LINE_SHARE = 0.1;

/** Of a symmetric matrix, by squaring it until its largest eigenvalue is all that is left. */
function mainEigenvectorOf(matrix: number[][]): number[] {
  const bound = Math.hypot(...matrix.flat()) || 1;
  let power = matrix.map((row, at) => row.map((value, column) => value / bound + Number(at === column)));
  for (let round = 0; round < 40; round++) {
    const [factor, size] = [power, Math.hypot(...power.flat())];
    power = factor.map((row) =>
      factor.map((other) => row.reduce((sum, value, at) => sum + value * other[at]!, 0) / size ** 2),
    );
  }
  const longest = power.toSorted((first, second) => Math.hypot(...second) - Math.hypot(...first))[0]!;
  return longest.map((value) => value / Math.hypot(...longest));
}

const productsOf = (pairs: readonly [Vec3, Vec3][]): Vec3[] =>
  [0, 1, 2].map((axis) => pairs.reduce<Vec3>((sum, [from, to]) => addScaled(sum, to, from[axis]!), [0, 0, 0]));

function turnBetween(pairs: readonly [Vec3, Vec3][]): (vector: Vec3) => Vec3 {
  const [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = productsOf(pairs) as [Vec3, Vec3, Vec3];
  const [w, ...axis] = mainEigenvectorOf([
    [xx + yy + zz, yz - zy, zx - xz, xy - yx],
    [yz - zy, xx - yy - zz, xy + yx, zx + xz],
    [zx - xz, xy + yx, yy - xx - zz, yz + zy],
    [xy - yx, zx + xz, yz + zy, zz - xx - yy],
  ]) as [number, ...Vec3];
  return (vector) => addScaled(vector, cross(axis, addScaled(cross(axis, vector), vector, w)), 2);
}

const rmsOf = (values: readonly number[]): number =>
  Math.sqrt(values.reduce((sum, each) => sum + each * each, 0) / values.length);

/** Undefined where the matches do not settle it. */
export function fitSimilarity(matches: readonly Match[]): Similarity | undefined {
  if (matches.length < 2) return undefined;
  const [fromM, toM] = (["from", "to"] as const).map((side) =>
    centroidOf(matches.map((match) => match[side].positionM)),
  ) as [Vec3, Vec3];
  const offsets = matches.map(({ from, to }): [Vec3, Vec3] => [
    subtract(from.positionM, fromM),
    subtract(to.positionM, toM),
  ]);
  const [fromSize, toSizeM] = [0, 1].map((side) => rmsOf(offsets.map((pair) => norm(pair[side]!)))) as [number, number];
  // The solved positions have no noise, so it is they that show a row to be straight.
  const along = normalise(mainEigenvectorOf(productsOf(offsets.map(([from]) => [from, from]))) as Vec3);
  const widthShare = rmsOf(offsets.map(([from]) => norm(cross(from, along)))) / fromSize;
  const views = matches.flatMap(({ from, to }): [Vec3, Vec3][] =>
    to.forward && widthShare < LINE_SHARE
      ? [[scale(from.forward, fromSize), scale(to.forward, toSizeM * LINE_SHARE)]]
      : [],
  );
  if (!(fromSize > 0 && toSizeM > 0) || (widthShare < LINE_SHARE && views.length === 0)) return undefined;
  const turn = turnBetween([...offsets, ...views]);
  const factor = offsets.reduce((sum, [from, to]) => sum + dot(turn(from), to), 0) / (offsets.length * fromSize ** 2);
  const move = (pointM: Vec3): Vec3 => add(toM, scale(turn(subtract(pointM, fromM)), factor));
  const rmsM = rmsOf(matches.map(({ from, to }) => distance(move(from.positionM), to.positionM)));
  return { turn, move, rmsM, widthM: widthShare * toSizeM, lengthM: toSizeM };
}
