// Which surface samples a camera covers. ../sample-tree.ts writes what this reads:
//
//   node    centre.x centre.y centre.z radius child      (a leaf child is its first sample × 2 + 1)
//   group   x y z  n.x n.y n.z  skin  inset scale        (four samples; a leaf is four groups)
//   camera  position, forward, left, up, tan ½ width, tan ½ height, near, far, cos incidence, inset, cos inset,
//           sharp depth
//
// A sample must lie inside the limits by the insets, times its inset scale. Only the planner asks for insets.
import { dot } from "./lanes";
import { field, STACK } from "./layout";
import { blocked } from "./rays";

const GROUP_BYTES: usize = 128;

function setting(camera: usize, index: usize): v128 {
  return v128.load32_splat(camera + (index << 2));
}

function along(camera: usize, axis: usize, x: v128, y: v128, z: v128): v128 {
  return dot(x, y, z, setting(camera, axis), setting(camera, axis + 1), setting(camera, axis + 2));
}

/** `equivalentDepthM` of ../../optics.ts, over the depth and squared, for the group of samples at `at`. */
function stretchOf(camera: usize, at: usize, x: v128, y: v128, z: v128, squared: v128, facing: v128): v128 {
  const left = along(camera, 6, x, y, z);
  const up = along(camera, 9, x, y, z);
  const p = f32x4.div(along(camera, 6, field(at, 3), field(at, 4), field(at, 5)), facing);
  const q = f32x4.div(along(camera, 9, field(at, 3), field(at, 4), field(at, 5)), facing);
  const pLong = f32x4.sub(f32x4.mul(squared, p), left);
  const qLong = f32x4.sub(f32x4.mul(squared, q), up);
  const across = f32x4.mul(p, f32x4.sub(pLong, left));
  const upward = f32x4.mul(q, f32x4.sub(qLong, up));
  const mixed = f32x4.sub(f32x4.mul(q, pLong), f32x4.mul(up, p));
  const half = f32x4.splat(0.5);
  const apart = f32x4.mul(half, f32x4.sub(across, upward));
  const spread = f32x4.sqrt(f32x4.add(f32x4.mul(apart, apart), f32x4.mul(mixed, mixed)));
  return f32x4.add(f32x4.add(f32x4.splat(1), spread), f32x4.mul(half, f32x4.add(across, upward)));
}

/** Lists the samples inside the frustum and the limits of range, incidence and resolution, and returns their number. */
export function framed(root: u32, groups: usize, camera: usize, out: usize): i32 {
  const tanWidth = setting(camera, 12);
  const tanHeight = setting(camera, 13);
  const near = setting(camera, 14);
  const far = setting(camera, 15);
  const one = f32x4.splat(1);
  const secWidth = f32x4.sqrt(f32x4.add(one, f32x4.mul(tanWidth, tanWidth)));
  const secHeight = f32x4.sqrt(f32x4.add(one, f32x4.mul(tanHeight, tanHeight)));
  const hasResolution = load<f32>(camera, 4 * 19) < Infinity;
  let count = 0;
  store<u32>(STACK, root);
  for (let top = STACK + 4; top > STACK; ) {
    top -= 4;
    const node = load<u32>(top);
    const isLeaf = (node & 1) === 1;
    let sample = node >> 1;
    let at: usize = isLeaf ? groups + (sample >> 2) * GROUP_BYTES : node;
    for (let left = isLeaf ? 4 : 1; left > 0; left--) {
      const x = f32x4.sub(field(at, 0), setting(camera, 0));
      const y = f32x4.sub(field(at, 1), setting(camera, 1));
      const z = f32x4.sub(field(at, 2), setting(camera, 2));
      const squared = dot(x, y, z, x, y, z);
      const depth = inline.always(along(camera, 3, x, y, z));
      const pastSide = f32x4.sub(f32x4.abs(inline.always(along(camera, 6, x, y, z))), f32x4.mul(depth, tanWidth));
      const pastTop = f32x4.sub(f32x4.abs(inline.always(along(camera, 9, x, y, z))), f32x4.mul(depth, tanHeight));
      if (isLeaf) {
        const facing = dot(x, y, z, field(at, 3), field(at, 4), field(at, 5));
        const inset = f32x4.mul(field(at, 7), setting(camera, 17));
        const inFrame = f32x4.le(f32x4.pmax(pastSide, pastTop), f32x4.neg(inset));
        const least = f32x4.add(near, inset);
        const most = f32x4.sub(far, inset);
        const inRange = v128.and(f32x4.ge(squared, f32x4.mul(least, least)), f32x4.le(squared, f32x4.mul(most, most)));
        const cos = f32x4.add(setting(camera, 16), f32x4.mul(field(at, 7), setting(camera, 18)));
        const faces = f32x4.ge(f32x4.mul(facing, facing), f32x4.mul(squared, f32x4.mul(cos, cos)));
        let lanes = i32x4.bitmask(v128.and(v128.and(inFrame, inRange), faces));
        if (hasResolution && lanes) {
          const equivalent = f32x4.mul(depth, f32x4.sqrt(stretchOf(camera, at, x, y, z, squared, facing)));
          lanes &= i32x4.bitmask(f32x4.le(equivalent, f32x4.sub(setting(camera, 19), inset)));
        }
        // Written without a branch: the lanes are too random to predict.
        store<i32>(out + (count << 2), sample);
        count += lanes & 1;
        store<i32>(out + (count << 2), sample + 1);
        count += (lanes >> 1) & 1;
        store<i32>(out + (count << 2), sample + 2);
        count += (lanes >> 2) & 1;
        store<i32>(out + (count << 2), sample + 3);
        count += lanes >> 3;
        sample += 4;
        at += GROUP_BYTES;
      } else {
        const radius = field(at, 3);
        const reach = f32x4.add(far, radius);
        const inFrame = v128.and(
          f32x4.le(pastSide, f32x4.mul(radius, secWidth)),
          f32x4.le(pastTop, f32x4.mul(radius, secHeight)),
        );
        for (
          let lanes = i32x4.bitmask(v128.and(inFrame, f32x4.le(squared, f32x4.mul(reach, reach))));
          lanes;
          lanes &= lanes - 1
        ) {
          store<u32>(top, load<u32>(at + (ctz(lanes) << 2), 64));
          top += 4;
        }
      }
    }
  }
  return count;
}

/** The sight line aims a skin off the sample, on the eye's side, and stops two short: no surface hides itself. */
export function sees(groups: usize, sample: i32, x: f32, y: f32, z: f32, groundZ: f32): bool {
  const at = groups + (sample >> 2) * GROUP_BYTES + ((sample & 3) << 2);
  const nx = load<f32>(at, 48);
  const ny = load<f32>(at, 64);
  const nz = load<f32>(at, 80);
  const toX = load<f32>(at) - x;
  const toY = load<f32>(at, 16) - y;
  const toZ = load<f32>(at, 32) - z;
  const skin = copysign<f32>(load<f32>(at, 96), toX * nx + toY * ny + toZ * nz);
  const endZ = toZ - nz * skin;
  const limit: f32 = 1 - (2 * abs<f32>(skin)) / sqrt<f32>(toX * toX + toY * toY + toZ * toZ);
  return min<f32>(z, z + endZ) >= groundZ && !blocked(x, y, z, toX - nx * skin, toY - ny * skin, endZ, limit);
}

/** Keeps the listed samples that are in line of sight, in place, and returns their number. */
export function sighted(groups: usize, list: usize, count: i32, x: f32, y: f32, z: f32, groundZ: f32): i32 {
  let kept = 0;
  for (let index = 0; index < count; index++) {
    const sample = load<i32>(list + (index << 2));
    store<i32>(list + (kept << 2), sample);
    kept += i32(sees(groups, sample, x, y, z, groundZ));
  }
  return kept;
}
