import { readFileSync } from "node:fs";
import { packageFile } from "../../base/package-file.ts";
import { BVH_ADDRESS } from "./bvh.ts";

/** See assembly/ for each query. Coordinates are local, and addresses are bytes into the kernel's memory. */
interface KernelQueries {
  blocked(x: number, y: number, z: number, towardX: number, towardY: number, towardZ: number, limit: number): number;
  firstHit(x: number, y: number, z: number, towardX: number, towardY: number, towardZ: number, limit: number): number;
  firstHits(rays: number, count: number, distances: number, primitives: number): void;
  nearest(x: number, y: number, z: number, limit: number): number;
  within(x: number, y: number, z: number, radius: number, out: number, capacity: number): number;
  framed(root: number, groups: number, camera: number, out: number): number;
  sees(groups: number, sample: number, x: number, y: number, z: number, groundZ: number): number;
  sighted(groups: number, list: number, count: number, x: number, y: number, z: number, groundZ: number): number;
}

/** The word at which a query leaves what does not fit its return value. */
export const RESULT_WORD = 1024 / 4;
const PAGE_BYTES = 65536;

let compiled: WebAssembly.Module | undefined;

/** One instance of the WebAssembly kernel, with a copy of a scene's hierarchy in its memory. */
export class Kernel {
  readonly queries: KernelQueries;
  /** Views of the memory. `allocate` replaces them, so they must not be kept across it. */
  floats = new Float32Array();
  ints = new Int32Array();
  private readonly memory: WebAssembly.Memory;
  private end = BVH_ADDRESS;

  constructor(bvh: Int32Array) {
    compiled ??= new WebAssembly.Module(readFileSync(packageFile("dist/core/scene/kernel/kernel.wasm")));
    const { exports } = new WebAssembly.Instance(compiled);
    this.queries = exports as unknown as KernelQueries;
    this.memory = exports.memory as WebAssembly.Memory;
    const word = this.allocate(bvh.length);
    this.ints.set(bvh, word);
  }

  /** Reserves 32-bit words for the life of the kernel, and returns the index of the first. */
  allocate(words: number): number {
    const start = this.end;
    this.end += Math.ceil(words / 16) * 64;
    const missingPages = Math.ceil((this.end - this.memory.buffer.byteLength) / PAGE_BYTES);
    if (missingPages > 0) {
      this.memory.grow(missingPages);
      this.floats = new Float32Array(this.memory.buffer);
      this.ints = new Int32Array(this.memory.buffer);
    }
    return start / 4;
  }
}
