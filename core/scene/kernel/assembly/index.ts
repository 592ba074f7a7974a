// The ray and distance kernel, in AssemblyScript. The build compiles it to WebAssembly SIMD; ../kernel.ts calls it.
export { nearest, within } from "./distance";
export { blocked, firstHit, firstHits } from "./rays";
export { framed, sees, sighted } from "./views";
