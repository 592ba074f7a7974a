import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { packageFile } from "../../core/base/package-file.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { jobRunner } from "./anneal.ts";
import type { PackedNodes, RegionJob } from "./job.ts";

/** Anneals regions, on threads or on this one. Their results are the same however many threads there are. */
export interface WorkerPool {
  run(job: RegionJob): Promise<PackedNodes[]>;
  close(): Promise<void>;
}

export async function startWorkerPool(scene: Scene, threads: number): Promise<WorkerPool> {
  if (threads <= 1) {
    const run = jobRunner(scene);
    // Yielding to the event loop lets an interruption through.
    return { run: (job) => setImmediate(job).then(run), close: async () => {} };
  }
  const { Piscina } = await import("piscina");
  const piscina = new Piscina<RegionJob, PackedNodes[]>({
    filename: pathToFileURL(packageFile("dist/planner/refine/worker.js")).href,
    workerData: scene.data,
    minThreads: Math.min(4, threads),
    maxThreads: threads,
    idleTimeout: 60_000,
    execArgv: [],
  });
  return { run: (job) => piscina.run(job), close: () => piscina.destroy() };
}
