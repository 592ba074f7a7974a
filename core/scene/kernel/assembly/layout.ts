// The memory that the kernel reads. ../bvh.ts and ../sample-tree.ts write it; change them together.
// Every field is a vector of four lanes, one for each child or primitive.
//
//   node            minX maxX minY maxY minZ maxZ child
//   triangle leaf   a.x a.y a.z  ab.x ab.y ab.z  ac.x ac.y ac.z  id
//   disc leaf       c.x c.y c.z  n.x n.y n.z  radius  id
//
// A child is an address, with one of the leaf flags in its low bits.

export const TRIANGLE_LEAF: u32 = 1;
export const DISC_LEAF: u32 = 2;
export const LEAF_FLAGS: u32 = 3;

/** Where a query leaves what does not fit its return value. */
export const RESULT: usize = 1024;
export const STACK: usize = 2048;
export const ROOT: u32 = 65536;

export function field(address: usize, index: usize): v128 {
  return v128.load(address + (index << 4));
}

export function primitiveId(leaf: u32, lane: i32): i32 {
  return load<i32>((leaf & ~LEAF_FLAGS) + (leaf & TRIANGLE_LEAF ? 144 : 112) + (lane << 2));
}
