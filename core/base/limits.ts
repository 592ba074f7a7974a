import { InputError } from "./errors.ts";

/** The most that is read. docs/your-structure.md states the same figures. */
export const LIMITS = {
  /** Of a binary point cloud, which is read piece by piece. */
  streamedBytes: 16e9,
  /** Of any other model, which is held in memory whole. */
  wholeBytes: 2e9,
  /** Of XML or JSON, which becomes one string. */
  documentBytes: 500e6,
  points: 200e6,
  triangles: 20e6,
  polygonCorners: 20_000,
  nesting: 200,
  nodes: 1e6,
  /** Across the scene. Past this, 32-bit coordinates are coarser than a few millimetres. */
  extentM: 100e3,
} as const;

export const formatCount = (count: number): string => count.toLocaleString("en-US");

export function checkLimit(count: number, limit: number, what: string): void {
  if (count <= limit) return;
  throw new InputError(
    `it has ${formatCount(count)} ${what}, and the limit is ${formatCount(limit)}. Crop or simplify the model.`,
  );
}

export function cutOff(detail: string): InputError {
  return new InputError(`the file is cut off: ${detail}. Copy or export it again.`);
}

export function damaged(detail: string): InputError {
  return new InputError(`the file is damaged: ${detail}. Export it again.`);
}

/** Call before allocating for a header's count: a header may promise anything. */
export function checkPromise(count: number, what: string, leastBytesEach: number, bytesLeft: number): void {
  if (!Number.isSafeInteger(count) || count < 0) throw damaged(`its header gives no valid number of ${what}`);
  if (count * leastBytesEach <= bytesLeft) return;
  const room = Math.max(0, Math.floor(bytesLeft / leastBytesEach));
  throw cutOff(`its header promises ${formatCount(count)} ${what}, but it has room for ${formatCount(room)} at most`);
}
