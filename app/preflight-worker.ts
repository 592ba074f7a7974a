// The entry point of a thread that flies a campaign's flights.
import { workerData } from "piscina";
import { Exam } from "../core/coverage/grading-samples.ts";
import { Scene } from "../core/scene/scene.ts";
import type { WorkerSetup } from "../preflight/trial-pool.ts";
import { flyTrial, type TrialJob } from "../preflight/fly-trial.ts";

const { sceneData, mission, examData } = workerData as WorkerSetup;
const exam = new Exam(new Scene(sceneData), mission.scenario, examData);

export default (job: TrialJob) => flyTrial(exam, mission, job);
