// The entry point of the thread that draws the grading samples.
import { parentPort, workerData } from "node:worker_threads";
import { Scene, type SceneData } from "../scene/scene.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { type GradingData, sampleForGrading } from "./grading-samples.ts";

const { data, scenario } = workerData as { data: SceneData; scenario: Scenario };
const { samples, access } = sampleForGrading(new Scene(data), scenario);
parentPort!.postMessage({ samples, access } satisfies GradingData);
