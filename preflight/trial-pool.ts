// Flies trials on all cores. A flight depends on its mission, seed and conditions alone, never on who flew it or when.
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { Piscina } from "piscina";
import { noProgress, type Progress } from "../core/base/progress.ts";
import type { GradingData, GradingSamples } from "../core/coverage/grading-samples.ts";
import { missionHash } from "../core/files/mission-file.ts";
import type { SceneData } from "../core/scene/scene.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Trial } from "../core/schema/preflight.ts";
import type { Conditions } from "../core/schema/scenario/conditions.ts";
import { drawDisturbance } from "../sim/disturbance.ts";
import { flyTrial, type Simulator, type TrialRequest } from "./fly-trial.ts";
import { flightKey, TrialCache } from "./trial-cache.ts";

export interface WorkerSetup {
  sceneData: SceneData;
  mission: Mission;
  gradingData: GradingData;
}

export interface TrialPoolOptions {
  simulator: Simulator;
  /** Of the model as it is now. */
  modelHash: string;
  threads?: number | undefined;
  cache?: TrialCache | undefined;
  progress?: Progress | undefined;
  signal?: AbortSignal | undefined;
}

export class TrialPool {
  private readonly threads: number;
  private readonly cache: TrialCache;
  private threadPool?: Piscina<TrialRequest, Trial>;

  /** Gives `work` a pool for one mission, and ends its threads afterwards. */
  static async use<Result>(
    grading: GradingSamples,
    mission: Mission,
    options: TrialPoolOptions,
    work: (pool: TrialPool) => Promise<Result>,
  ): Promise<Result> {
    const pool = new TrialPool(grading, mission, options);
    try {
      return await work(pool);
    } finally {
      await pool.threadPool?.destroy();
    }
  }

  private constructor(
    readonly grading: GradingSamples,
    readonly mission: Mission,
    readonly options: TrialPoolOptions,
  ) {
    this.threads = options.threads ?? availableParallelism();
    this.cache = options.cache ?? new TrialCache();
  }

  /** In the order of the seeds. `step` names the work for the progress bar. */
  async fly(seeds: readonly number[], conditions: Conditions, step: string): Promise<Trial[]> {
    const { modelHash, progress = noProgress, signal } = this.options;
    const { mission } = this;
    const hash = missionHash(mission);
    const trials: Trial[] = [];
    let [next, done] = [0, 0];
    const lane = async (): Promise<void> => {
      for (let index = next++; index < seeds.length; index = next++) {
        signal?.throwIfAborted();
        const seed = seeds[index]!;
        const disturbance = drawDisturbance(mission.scenario, seed, conditions);
        trials[index] = await this.recallOrFly(flightKey(hash, modelHash, seed, disturbance), { seed, disturbance });
        progress(step, ++done / seeds.length);
      }
    };
    progress(step, 0);
    await Promise.all(Array.from({ length: this.threads }, lane));
    return trials;
  }

  private async recallOrFly(key: string, request: TrialRequest): Promise<Trial> {
    const known = this.cache.find(key);
    if (known) return known;
    const trial = await this.run(request);
    this.cache.add(key, trial);
    return trial;
  }

  private run(request: TrialRequest): Promise<Trial> {
    // Yielding to the event loop lets an interruption through.
    if (this.threads === 1)
      return setImmediate().then(() => flyTrial(this.options.simulator.fly, this.grading, this.mission, request));
    const { scene, samples, access } = this.grading;
    const workerData: WorkerSetup = { sceneData: scene.data, mission: this.mission, gradingData: { samples, access } };
    this.threadPool ??= new Piscina({
      filename: pathToFileURL(this.options.simulator.workerFile).href,
      workerData,
      minThreads: 1,
      maxThreads: this.threads,
      idleTimeout: 600_000,
      execArgv: [],
    });
    // A signal of its own for each flight, since Node warns of more than ten listeners on one.
    return this.threadPool.run(request, { signal: this.options.signal && AbortSignal.any([this.options.signal]) });
  }
}
