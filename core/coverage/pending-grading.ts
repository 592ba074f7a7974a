import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packageFile } from "../base/package-file.ts";
import type { Scene } from "../scene/scene.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { type GradingData, GradingSamples } from "./grading-samples.ts";
import { Airspace } from "./space/airspace.ts";
import { FreeSpace } from "./space/free-space.ts";

/** Grading samples that another thread is still drawing. Planning needs none of them until it is done. */
export interface PendingGrading extends Pick<GradingSamples, "scene" | "scenario" | "space"> {
  ready(): Promise<GradingSamples>;
}

export function beginSamplingForGrading(scene: Scene, scenario: Scenario): PendingGrading {
  // The airspace's table of the sky must exist before the thread does, for the two to share it.
  const airspace = new Airspace(scene, scenario);
  const worker = new Worker(packageFile("dist/core/coverage/grading-worker.js"), {
    workerData: { data: scene.data, scenario },
    execArgv: [],
  });
  const answer = once(worker, "message");
  // If planning fails, nobody waits for the answer, and the thread must neither keep the process alive nor end it.
  answer.catch(() => {});
  worker.unref();
  const space = new FreeSpace(scene, scenario, airspace);
  let grading: GradingSamples | undefined;
  const ready = async (): Promise<GradingSamples> => {
    if (!grading) worker.ref();
    grading ??= new GradingSamples(scene, scenario, (await answer)[0] as GradingData, space);
    return grading;
  };
  return { scene, scenario, space, ready };
}
