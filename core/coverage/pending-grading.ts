import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { packageFile } from "../base/package-file.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import type { Scene } from "../scene/scene.ts";
import { FreeSpace } from "./space/free-space.ts";
import { Exam, type ExamData } from "./grading-samples.ts";

/** An exam that another thread is still setting. Planning needs none of its samples until it is done. */
export interface PendingExam extends Pick<Exam, "scene" | "scenario" | "space"> {
  ready(): Promise<Exam>;
}

export function beginExam(scene: Scene, scenario: Scenario): PendingExam {
  const worker = new Worker(packageFile("dist/core/coverage/grading-worker.js"), {
    workerData: { data: scene.data, scenario },
    execArgv: [],
  });
  const answer = once(worker, "message");
  // If planning fails, nobody waits for the answer, and the thread must neither keep the process alive nor end it.
  answer.catch(() => {});
  worker.unref();
  const space = new FreeSpace(scene, scenario);
  let exam: Exam | undefined;
  const ready = async (): Promise<Exam> => {
    if (!exam) worker.ref();
    exam ??= new Exam(scene, scenario, (await answer)[0] as ExamData, space);
    return exam;
  };
  return { scene, scenario, space, ready };
}
