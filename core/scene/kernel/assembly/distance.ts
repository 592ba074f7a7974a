import { det, dot, laneOf, least, less } from "./lanes";
import { field, LEAF_FLAGS, primitiveId, RESULT, ROOT, STACK, TRIANGLE_LEAF } from "./layout";

// The leaf tests return squared distances, and leave the vector from each nearest point to the query here.
const OFFSETS: usize = RESULT + 64;

function keepNearer(soFar: v128, x: v128, y: v128, z: v128, allowed: v128): v128 {
  const squared = dot(x, y, z, x, y, z);
  const nearer = v128.and(f32x4.lt(squared, soFar), allowed);
  v128.store(OFFSETS, v128.bitselect(x, field(OFFSETS, 0), nearer));
  v128.store(OFFSETS, v128.bitselect(y, field(OFFSETS, 1), nearer), 16);
  v128.store(OFFSETS, v128.bitselect(z, field(OFFSETS, 2), nearer), 32);
  return v128.bitselect(squared, soFar, nearer);
}

function toEdge(soFar: v128, px: v128, py: v128, pz: v128, ex: v128, ey: v128, ez: v128): v128 {
  const along = f32x4.div(dot(px, py, pz, ex, ey, ez), f32x4.pmax(dot(ex, ey, ez, ex, ey, ez), f32x4.splat(1e-30)));
  const t = f32x4.pmin(f32x4.pmax(along, f32x4.splat(0)), f32x4.splat(1));
  return inline.always(keepNearer(soFar, less(px, ex, t), less(py, ey, t), less(pz, ez, t), i32x4.splat(-1)));
}

function toTriangles(leaf: usize, x: v128, y: v128, z: v128): v128 {
  const px = f32x4.sub(x, field(leaf, 0));
  const py = f32x4.sub(y, field(leaf, 1));
  const pz = f32x4.sub(z, field(leaf, 2));
  const abx = field(leaf, 3);
  const aby = field(leaf, 4);
  const abz = field(leaf, 5);
  const acx = field(leaf, 6);
  const acy = field(leaf, 7);
  const acz = field(leaf, 8);
  let squared = inline.always(toEdge(f32x4.splat(Infinity), px, py, pz, abx, aby, abz));
  squared = inline.always(toEdge(squared, px, py, pz, acx, acy, acz));
  squared = inline.always(
    toEdge(
      squared,
      f32x4.sub(px, abx),
      f32x4.sub(py, aby),
      f32x4.sub(pz, abz),
      f32x4.sub(acx, abx),
      f32x4.sub(acy, aby),
      f32x4.sub(acz, abz),
    ),
  );

  const nx = det(aby, acz, abz, acy);
  const ny = det(abz, acx, abx, acz);
  const nz = det(abx, acy, aby, acx);
  const normalSquared = dot(nx, ny, nz, nx, ny, nz);
  const u = dot(det(py, acz, pz, acy), det(pz, acx, px, acz), det(px, acy, py, acx), nx, ny, nz);
  const v = dot(det(aby, pz, abz, py), det(abz, px, abx, pz), det(abx, py, aby, px), nx, ny, nz);
  const above = v128.and(f32x4.ge(f32x4.pmin(u, v), f32x4.splat(0)), f32x4.le(f32x4.add(u, v), normalSquared));
  // A sliver's normal is rounding noise; its edges stand for it.
  const noise = f32x4.mul(
    f32x4.mul(dot(abx, aby, abz, abx, aby, abz), dot(acx, acy, acz, acx, acy, acz)),
    f32x4.splat(1e-10),
  );
  const height = f32x4.div(dot(px, py, pz, nx, ny, nz), normalSquared);
  return inline.always(
    keepNearer(
      squared,
      f32x4.mul(nx, height),
      f32x4.mul(ny, height),
      f32x4.mul(nz, height),
      v128.and(above, f32x4.gt(normalSquared, noise)),
    ),
  );
}

function toDiscs(leaf: usize, x: v128, y: v128, z: v128): v128 {
  const px = f32x4.sub(x, field(leaf, 0));
  const py = f32x4.sub(y, field(leaf, 1));
  const pz = f32x4.sub(z, field(leaf, 2));
  const height = dot(px, py, pz, field(leaf, 3), field(leaf, 4), field(leaf, 5));
  const flatX = less(px, field(leaf, 3), height);
  const flatY = less(py, field(leaf, 4), height);
  const flatZ = less(pz, field(leaf, 5), height);
  const flat = f32x4.pmax(f32x4.sqrt(dot(flatX, flatY, flatZ, flatX, flatY, flatZ)), f32x4.splat(1e-20));
  const share = f32x4.pmin(f32x4.div(field(leaf, 6), flat), f32x4.splat(1));
  return inline.always(
    keepNearer(
      f32x4.splat(Infinity),
      less(px, flatX, share),
      less(py, flatY, share),
      less(pz, flatZ, share),
      i32x4.splat(-1),
    ),
  );
}

function toLeaf(node: u32, x: v128, y: v128, z: v128): v128 {
  return node & TRIANGLE_LEAF ? toTriangles(node & ~LEAF_FLAGS, x, y, z) : toDiscs(node & ~LEAF_FLAGS, x, y, z);
}

function toBoxes(node: usize, x: v128, y: v128, z: v128): v128 {
  const zero = f32x4.splat(0);
  const dx = f32x4.pmax(f32x4.pmax(f32x4.sub(field(node, 0), x), f32x4.sub(x, field(node, 1))), zero);
  const dy = f32x4.pmax(f32x4.pmax(f32x4.sub(field(node, 2), y), f32x4.sub(y, field(node, 3))), zero);
  const dz = f32x4.pmax(f32x4.pmax(f32x4.sub(field(node, 4), z), f32x4.sub(z, field(node, 5))), zero);
  return dot(dx, dy, dz, dx, dy, dz);
}

/** The distance to the nearest surface, or infinity if none is within `limit`. RESULT has the vector from it. */
export function nearest(queryX: f32, queryY: f32, queryZ: f32, limit: f32): f32 {
  const x = f32x4.splat(queryX);
  const y = f32x4.splat(queryY);
  const z = f32x4.splat(queryZ);
  let best = limit * limit;
  let found = false;
  store<u32>(STACK, ROOT);
  store<f32>(STACK, 0, 4);
  for (let top = STACK + 8; top > STACK; ) {
    top -= 8;
    if (load<f32>(top, 4) >= best) continue;
    const node = load<u32>(top);
    if (node & LEAF_FLAGS) {
      const squared = toLeaf(node, x, y, z);
      const closest = least(squared);
      if (closest >= best) continue;
      best = closest;
      found = true;
      const lane = OFFSETS + (laneOf(squared, closest) << 2);
      for (let axis = 0; axis < 3; axis++) store<f32>(RESULT + (axis << 2), load<f32>(lane + (axis << 4)));
    } else {
      const squared = inline.always(toBoxes(node, x, y, z));
      v128.store(OFFSETS, squared);
      const bottom = top;
      // Sorted as they are pushed, so that the nearest box is opened first and prunes the rest.
      for (let lanes = i32x4.bitmask(f32x4.lt(squared, f32x4.splat(best))); lanes; lanes &= lanes - 1) {
        const lane = ctz(lanes) << 2;
        const key = load<f32>(OFFSETS + lane);
        let slot = top;
        for (; slot > bottom && load<f32>(slot - 4) < key; slot -= 8) store<u64>(slot, load<u64>(slot - 8));
        store<u32>(slot, load<u32>(node + lane, 96));
        store<f32>(slot, key, 4);
        top += 8;
      }
    }
  }
  return found ? sqrt<f32>(best) : Infinity;
}

/** Lists up to `capacity` primitives within `radius`, some more than once, and returns how many there are in all. */
export function within(queryX: f32, queryY: f32, queryZ: f32, radius: f32, out: usize, capacity: i32): i32 {
  const x = f32x4.splat(queryX);
  const y = f32x4.splat(queryY);
  const z = f32x4.splat(queryZ);
  let count = 0;
  store<u32>(STACK, ROOT);
  for (let top = STACK + 4; top > STACK; ) {
    top -= 4;
    const node = load<u32>(top);
    const squared = node & LEAF_FLAGS ? toLeaf(node, x, y, z) : toBoxes(node, x, y, z);
    for (
      let lanes = i32x4.bitmask(f32x4.le(squared, f32x4.splat(min<f32>(radius * radius, 1e37))));
      lanes;
      lanes &= lanes - 1
    ) {
      if (node & LEAF_FLAGS) {
        if (count < capacity) store<i32>(out + (count << 2), primitiveId(node, ctz(lanes)));
        count++;
      } else {
        store<u32>(top, load<u32>(node + (ctz(lanes) << 2), 96));
        top += 4;
      }
    }
  }
  return count;
}
