import type { Exam } from "../core/coverage/grading-samples.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Trial } from "../core/schema/preflight.ts";
import { trialOf } from "./trial.ts";
import type { Disturbance } from "../sim/disturbance.ts";
import { flyInTwin } from "../app/fly.ts";

export interface TrialJob {
  seed: number;
  disturbance: Required<Disturbance>;
}

export async function flyTrial(exam: Exam, mission: Mission, { seed, disturbance }: TrialJob): Promise<Trial> {
  const flight = await flyInTwin(mission, exam.scene, { seed, disturbance, brokerUrl: "none", space: exam.space });
  return trialOf(exam, mission, flight, disturbance.wind.speedMps);
}
