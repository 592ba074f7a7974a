// The entry point of a thread that anneals regions.
import { workerData } from "piscina";
import { Scene, type SceneData } from "../../core/scene/scene.ts";
import { jobRunner } from "./anneal.ts";

export default jobRunner(new Scene(workerData as SceneData));
