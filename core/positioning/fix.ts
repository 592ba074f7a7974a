import { trim, trimVec } from "../protocol/bus/wire.ts";
import type { Fix } from "../schema/messages.ts";
import type { Association } from "./associator.ts";

/** `clockOffsetS` brings the estimate's time onto the vehicle's clock. */
export function fixOf(
  { state, estimate }: Pick<Association, "estimate"> & { state: string },
  clockOffsetS = 0,
): Fix | undefined {
  if (!estimate) return undefined;
  return {
    timeS: trim(estimate.timeS + clockOffsetS),
    positionM: trimVec(estimate.positionM),
    sigmaM: trimVec(estimate.sigmaM),
    velocityMps: trimVec(estimate.velocityMps),
    ...(state === "coasting" && { coasting: true }),
  };
}
