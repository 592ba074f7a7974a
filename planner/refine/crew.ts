import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { packageFile } from "../../core/base/package-file.ts";
import type { Scene } from "../../core/scene/scene.ts";
import { jobRunner } from "./anneal.ts";
import type { Job, PackedKnots } from "./job.ts";

/** Whoever runs the jobs. Their results are the same however many threads there are. */
export interface Crew {
  run(job: Job): Promise<PackedKnots[]>;
  dismiss(): Promise<void>;
}

export async function hireCrew(scene: Scene, threads: number): Promise<Crew> {
  if (threads <= 1) {
    const run = jobRunner(scene);
    // Yielding to the event loop lets an interruption through.
    return { run: (job) => setImmediate(job).then(run), dismiss: async () => {} };
  }
  const { Piscina } = await import("piscina");
  const pool = new Piscina<Job, PackedKnots[]>({
    filename: pathToFileURL(packageFile("dist/planner/refine/worker.js")).href,
    workerData: scene.data,
    minThreads: Math.min(4, threads),
    maxThreads: threads,
    idleTimeout: 60_000,
    execArgv: [],
  });
  return { run: (job) => pool.run(job), dismiss: () => pool.destroy() };
}
