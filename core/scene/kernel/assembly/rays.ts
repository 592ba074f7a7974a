import { det, dot, laneOf, least, less } from "./lanes";
import { field, LEAF_FLAGS, primitiveId, RESULT, ROOT, STACK, TRIANGLE_LEAF } from "./layout";

/** Möller and Trumbore, two-sided. Lanes that miss give infinity. */
function hitTriangles(leaf: usize, ox: v128, oy: v128, oz: v128, dx: v128, dy: v128, dz: v128): v128 {
  const abx = field(leaf, 3);
  const aby = field(leaf, 4);
  const abz = field(leaf, 5);
  const acx = field(leaf, 6);
  const acy = field(leaf, 7);
  const acz = field(leaf, 8);
  const px = det(dy, acz, dz, acy);
  const py = det(dz, acx, dx, acz);
  const pz = det(dx, acy, dy, acx);
  const inverse = f32x4.div(f32x4.splat(1), dot(abx, aby, abz, px, py, pz));
  const sx = f32x4.sub(ox, field(leaf, 0));
  const sy = f32x4.sub(oy, field(leaf, 1));
  const sz = f32x4.sub(oz, field(leaf, 2));
  const qx = det(sy, abz, sz, aby);
  const qy = det(sz, abx, sx, abz);
  const qz = det(sx, aby, sy, abx);
  const u = f32x4.mul(dot(sx, sy, sz, px, py, pz), inverse);
  const v = f32x4.mul(dot(dx, dy, dz, qx, qy, qz), inverse);
  const t = f32x4.mul(dot(acx, acy, acz, qx, qy, qz), inverse);
  // The slack keeps a ray from slipping between two triangles that share an edge.
  const slack = f32x4.splat(-1e-5);
  const inside = v128.and(
    v128.and(f32x4.ge(u, slack), f32x4.ge(v, slack)),
    f32x4.le(f32x4.add(u, v), f32x4.splat(1.00001)),
  );
  return v128.bitselect(t, f32x4.splat(Infinity), v128.and(inside, f32x4.ge(t, f32x4.splat(0))));
}

function hitDiscs(leaf: usize, ox: v128, oy: v128, oz: v128, dx: v128, dy: v128, dz: v128): v128 {
  const cx = f32x4.sub(field(leaf, 0), ox);
  const cy = f32x4.sub(field(leaf, 1), oy);
  const cz = f32x4.sub(field(leaf, 2), oz);
  const nx = field(leaf, 3);
  const ny = field(leaf, 4);
  const nz = field(leaf, 5);
  const t = f32x4.div(dot(cx, cy, cz, nx, ny, nz), dot(dx, dy, dz, nx, ny, nz));
  const rx = less(cx, dx, t);
  const ry = less(cy, dy, t);
  const rz = less(cz, dz, t);
  const radius = field(leaf, 6);
  const inside = f32x4.le(dot(rx, ry, rz, rx, ry, rz), f32x4.mul(radius, radius));
  return v128.bitselect(t, f32x4.splat(Infinity), v128.and(inside, f32x4.ge(t, f32x4.splat(0))));
}

/** Finite even along an axis, where 0 × ∞ would poison the box test. */
function reciprocal(value: f32): v128 {
  return f32x4.splat(1 / copysign<f32>(max<f32>(abs<f32>(value), 1e-20), value));
}

/** The ray's parameter at a hit below `limit`, or infinity. Unless `anyHit`, it is the first, and RESULT has its primitive. */
function trace(x: f32, y: f32, z: f32, towardX: f32, towardY: f32, towardZ: f32, limit: f32, anyHit: bool): f32 {
  const ox = f32x4.splat(x);
  const oy = f32x4.splat(y);
  const oz = f32x4.splat(z);
  const ix = reciprocal(towardX);
  const iy = reciprocal(towardY);
  const iz = reciprocal(towardZ);
  // The direction's signs say which face of a box is met first.
  const nearX: usize = reinterpret<u32>(towardX) >>> 31;
  const nearY: usize = 2 + (reinterpret<u32>(towardY) >>> 31);
  const nearZ: usize = 4 + (reinterpret<u32>(towardZ) >>> 31);
  let best: f32 = Infinity;
  let reach = limit;
  let top = STACK;
  let node = ROOT;
  while (true) {
    if (node & LEAF_FLAGS) {
      const dx = f32x4.splat(towardX);
      const dy = f32x4.splat(towardY);
      const dz = f32x4.splat(towardZ);
      const leaf: usize = node & ~LEAF_FLAGS;
      const hits =
        node & TRIANGLE_LEAF
          ? inline.always(hitTriangles(leaf, ox, oy, oz, dx, dy, dz))
          : inline.always(hitDiscs(leaf, ox, oy, oz, dx, dy, dz));
      if (v128.any_true(f32x4.lt(hits, f32x4.splat(reach)))) {
        best = least(hits);
        if (anyHit) return best;
        reach = best;
        store<i32>(RESULT, primitiveId(node, laneOf(hits, best)));
      }
    } else {
      const enter = f32x4.pmax(
        f32x4.pmax(f32x4.mul(f32x4.sub(field(node, nearX), ox), ix), f32x4.mul(f32x4.sub(field(node, nearY), oy), iy)),
        f32x4.pmax(f32x4.mul(f32x4.sub(field(node, nearZ), oz), iz), f32x4.splat(0)),
      );
      const leave = f32x4.pmin(
        f32x4.pmin(
          f32x4.mul(f32x4.sub(field(node, nearX ^ 1), ox), ix),
          f32x4.mul(f32x4.sub(field(node, nearY ^ 1), oy), iy),
        ),
        f32x4.pmin(f32x4.mul(f32x4.sub(field(node, nearZ ^ 1), oz), iz), f32x4.splat(reach)),
      );
      const met = f32x4.le(enter, f32x4.mul(leave, f32x4.splat(1.000001)));
      let lanes = i32x4.bitmask(met);
      if (lanes) {
        let next = ctz(lanes);
        if (!anyHit && lanes & (lanes - 1)) {
          const entries = v128.bitselect(enter, f32x4.splat(Infinity), met);
          next = laneOf(entries, least(entries));
        }
        for (lanes ^= 1 << next; lanes; lanes &= lanes - 1) {
          store<u32>(top, load<u32>(node + (ctz(lanes) << 2), 96));
          top += 4;
        }
        node = load<u32>(node + (next << 2), 96);
        continue;
      }
    }
    if (top === STACK) return best;
    top -= 4;
    node = load<u32>(top);
  }
}

export function blocked(x: f32, y: f32, z: f32, towardX: f32, towardY: f32, towardZ: f32, limit: f32): bool {
  return inline.always(trace(x, y, z, towardX, towardY, towardZ, limit, true)) < Infinity;
}

export function firstHit(x: f32, y: f32, z: f32, towardX: f32, towardY: f32, towardZ: f32, limit: f32): f32 {
  store<i32>(RESULT, -1);
  return inline.always(trace(x, y, z, towardX, towardY, towardZ, limit, false));
}

/** Rays are origin, direction and limit. Each gets a distance and a primitive. */
export function firstHits(rays: usize, count: i32, distances: usize, primitives: usize): void {
  for (let index = 0; index < count; index++) {
    const ray = rays + index * 28;
    const distance = firstHit(
      load<f32>(ray),
      load<f32>(ray, 4),
      load<f32>(ray, 8),
      load<f32>(ray, 12),
      load<f32>(ray, 16),
      load<f32>(ray, 20),
      load<f32>(ray, 24),
    );
    store<f32>(distances + (index << 2), distance);
    store<i32>(primitives + (index << 2), load<i32>(RESULT));
  }
}
