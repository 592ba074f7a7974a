import { InputError } from "../core/base/errors.ts";
import { metres } from "../core/base/wording.ts";
import { distance } from "../core/math/frames.ts";
import { type Samples, samplePositionM } from "../core/scene/samples.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { dependableFlightS } from "../core/trajectory/duration.ts";

/** For a model of doubtful size. Planning it would take minutes, only to find that the aircraft cannot get there. */
export function refuseBeyondBattery(samples: Samples, scenario: Scenario): void {
  const reachM = (dependableFlightS(scenario) * scenario.vehicle.maxSpeedMps) / 2;
  const beyond = [...samples.skinsM.keys()].filter(
    (sample) => distance(samplePositionM(samples, sample), scenario.home) > reachM,
  );
  if (beyond.length <= samples.count / 2) return;
  throw new InputError(
    `${Math.round((100 * beyond.length) / samples.count)} % of the target lies more than ${metres(reachM)} from home, which is as far as one battery goes out and back. ` +
      "Set the model's unit. If its size is right, give targets that lie near home.",
  );
}
