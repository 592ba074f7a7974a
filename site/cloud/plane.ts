import { cross, dot, normalise, tangentsOf, type Vec3 } from "../../core/math/frames.ts";

export interface Plane {
  normal: Vec3;
  /** The points' variance along the normal, and across the plane at its narrowest, as shares of that at its widest. */
  thickness: number;
  width: number;
}

/** The least-squares plane of the origin and the first `count` weighted offsets from it. */
export function fitPlane(offsets: Float64Array, weights: Float64Array, count: number): Plane {
  let [total, sumX, sumY, sumZ, xx, xy, xz, yy, yz, zz] = [1, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let index = 0; index < count; index++) {
    const x = offsets[3 * index]!;
    const y = offsets[3 * index + 1]!;
    const z = offsets[3 * index + 2]!;
    const weight = weights[index]!;
    total += weight;
    sumX += weight * x;
    sumY += weight * y;
    sumZ += weight * z;
    xx += weight * x * x;
    xy += weight * x * y;
    xz += weight * x * z;
    yy += weight * y * y;
    yz += weight * y * z;
    zz += weight * z * z;
  }
  return planeOfCovariance(
    [xx - (sumX * sumX) / total, yy - (sumY * sumY) / total, zz - (sumZ * sumZ) / total],
    [yz - (sumY * sumZ) / total, xz - (sumX * sumZ) / total, xy - (sumX * sumY) / total],
  );
}

/** The eigenvalues of a symmetric 3 × 3 matrix in closed form (Smith, 1961), and the vector of the least. */
export function planeOfCovariance([xx, yy, zz]: Vec3, [yz, xz, xy]: Vec3): Plane {
  const mean = (xx + yy + zz) / 3;
  const rowsLess = (value: number): [Vec3, Vec3, Vec3] => [
    [xx - value, xy, xz],
    [xy, yy - value, yz],
    [xz, yz, zz - value],
  ];
  const [a, b, c] = rowsLess(mean);
  const spread = Math.sqrt((dot(a, a) + dot(b, b) + dot(c, c)) / 6);
  if (!(spread > 1e-9 * mean)) return { normal: [0, 0, 1], thickness: 1, width: 1 };
  const angle = Math.acos(Math.max(-1, Math.min(1, dot(a, cross(b, c)) / (2 * spread ** 3)))) / 3;
  const most = mean + 2 * spread * Math.cos(angle);
  const least = mean + 2 * spread * Math.cos(angle + (2 * Math.PI) / 3);
  const width = (3 * mean - most - least) / most;
  // Any plane through a straight line fits it.
  const normal = width < 1e-6 ? tangentsOf(nullVector(rowsLess(most)))[0] : nullVector(rowsLess(least));
  return { normal, thickness: least / most, width };
}

function nullVector([a, b, c]: [Vec3, Vec3, Vec3]): Vec3 {
  const longer = (first: Vec3, second: Vec3): Vec3 => (dot(first, first) > dot(second, second) ? first : second);
  const longest = longer(longer(cross(a, b), cross(b, c)), cross(c, a));
  return dot(longest, longest) > 0 ? normalise(longest) : [0, 0, 1];
}
