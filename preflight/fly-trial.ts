import type { Progress } from "../core/base/progress.ts";
import type { GradingSamples } from "../core/coverage/grading-samples.ts";
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { Flight } from "../core/schema/flight.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Trial } from "../core/schema/preflight.ts";
import type { Disturbance } from "../sim/disturbance.ts";
import { trialOf } from "./trial.ts";

/** A flight joins the pilot and the twin to the recorder and the tracker, so app puts it together and lends it. */
export interface Simulator {
  fly(
    mission: Mission,
    scene: Scene,
    options: {
      seed: number;
      brokerUrl: "none";
      disturbance?: Disturbance;
      lidar?: "packets";
      space?: FreeSpace;
      signal?: AbortSignal;
      progress?: Progress;
    },
  ): Promise<Flight>;
  /** The entry point of a thread that answers each `TrialRequest` by `flyTrial`. */
  workerFile: string;
}

export interface TrialRequest {
  seed: number;
  disturbance: Required<Disturbance>;
}

export async function flyTrial(
  fly: Simulator["fly"],
  grading: GradingSamples,
  mission: Mission,
  request: TrialRequest,
): Promise<Trial> {
  const flight = await fly(mission, grading.scene, { ...request, brokerUrl: "none", space: grading.space });
  return trialOf(grading, mission, flight, request.disturbance.wind.speedMps);
}
