// The entry point of the thread that sets an exam.
import { parentPort, workerData } from "node:worker_threads";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { Scene, type SceneData } from "../scene/scene.ts";
import { type ExamData, setExam } from "./grading-samples.ts";

const { data, scenario } = workerData as { data: SceneData; scenario: Scenario };
const { samples, access } = setExam(new Scene(data), scenario);
parentPort!.postMessage({ samples, access } satisfies ExamData);
