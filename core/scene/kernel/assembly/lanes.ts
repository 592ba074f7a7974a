// Arithmetic on four lanes at once. The compiler inlines all of it.

export function dot(ax: v128, ay: v128, az: v128, bx: v128, by: v128, bz: v128): v128 {
  return f32x4.add(f32x4.add(f32x4.mul(ax, bx), f32x4.mul(ay, by)), f32x4.mul(az, bz));
}

/** a·b − c·d, one component of a cross product. */
export function det(a: v128, b: v128, c: v128, d: v128): v128 {
  return f32x4.sub(f32x4.mul(a, b), f32x4.mul(c, d));
}

/** a − b·t */
export function less(a: v128, b: v128, t: v128): v128 {
  return f32x4.sub(a, f32x4.mul(b, t));
}

export function least(values: v128): f32 {
  const pairs = f32x4.pmin(values, v128.shuffle<f32>(values, values, 2, 3, 0, 1));
  return f32x4.extract_lane(f32x4.pmin(pairs, v128.shuffle<f32>(pairs, pairs, 1, 0, 3, 2)), 0);
}

export function laneOf(values: v128, value: f32): i32 {
  return ctz(i32x4.bitmask(f32x4.eq(values, f32x4.splat(value))));
}
