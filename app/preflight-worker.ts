// The entry point of a thread that flies a campaign's flights.
import { workerData } from "piscina";
import { GradingSamples } from "../core/coverage/grading-samples.ts";
import { Scene } from "../core/scene/scene.ts";
import { flyTrial, type TrialRequest } from "../preflight/fly-trial.ts";
import type { WorkerSetup } from "../preflight/trial-pool.ts";
import { flyInTwin } from "./fly.ts";

const { sceneData, mission, gradingData } = workerData as WorkerSetup;
const grading = new GradingSamples(new Scene(sceneData), mission.scenario, gradingData);

export default (request: TrialRequest) => flyTrial(flyInTwin, grading, mission, request);
