// Flies trials on all cores. A flight depends on its mission, seed and conditions alone, never on who flew it or when.
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { Piscina } from "piscina";
import type { Exam, ExamData } from "../core/coverage/grading-samples.ts";
import type { Mission } from "../core/schema/mission.ts";
import { missionHash } from "../core/schema/mission-file.ts";
import type { Trial } from "../core/schema/preflight.ts";
import { packageFile } from "../core/base/package-file.ts";
import { noProgress, type Progress } from "../core/base/progress.ts";
import type { Conditions } from "../core/schema/scenario/conditions.ts";
import type { SceneData } from "../core/scene/scene.ts";
import { flightKey, Journal } from "./journal.ts";
import { drawDisturbance } from "../sim/disturbance.ts";
import { flyTrial, type TrialJob } from "./fly-trial.ts";

export interface WorkerSetup {
  sceneData: SceneData;
  mission: Mission;
  examData: ExamData;
}

export interface FleetOptions {
  /** Of the model as it is now. */
  modelHash: string;
  threads?: number | undefined;
  journal?: Journal | undefined;
  progress?: Progress | undefined;
  signal?: AbortSignal | undefined;
}

export class Fleet {
  private readonly threads: number;
  private readonly journal: Journal;
  private pool?: Piscina<TrialJob, Trial>;

  /** Lends `use` a fleet for one mission, and ends its threads afterwards. */
  static async lend<Result>(
    exam: Exam,
    mission: Mission,
    options: FleetOptions,
    use: (fleet: Fleet) => Promise<Result>,
  ): Promise<Result> {
    const fleet = new Fleet(exam, mission, options);
    try {
      return await use(fleet);
    } finally {
      await fleet.pool?.destroy();
    }
  }

  private constructor(
    readonly exam: Exam,
    readonly mission: Mission,
    readonly options: FleetOptions,
  ) {
    this.threads = options.threads ?? availableParallelism();
    this.journal = options.journal ?? new Journal();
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

  private async recallOrFly(key: string, job: TrialJob): Promise<Trial> {
    const known = this.journal.find(key);
    if (known) return known;
    const trial = await this.run(job);
    this.journal.add(key, trial);
    return trial;
  }

  private run(job: TrialJob): Promise<Trial> {
    // Yielding to the event loop lets an interruption through.
    if (this.threads === 1) return setImmediate().then(() => flyTrial(this.exam, this.mission, job));
    const { scene, samples, access } = this.exam;
    const workerData: WorkerSetup = { sceneData: scene.data, mission: this.mission, examData: { samples, access } };
    this.pool ??= new Piscina({
      filename: pathToFileURL(packageFile("dist/app/preflight-worker.js")).href,
      workerData,
      minThreads: 1,
      maxThreads: this.threads,
      idleTimeout: 600_000,
      execArgv: [],
    });
    // A signal of its own for each flight, since Node warns of more than ten listeners on one.
    return this.pool.run(job, { signal: this.options.signal && AbortSignal.any([this.options.signal]) });
  }
}
