// Stored routes limit how near and how far apart two waypoints may be.
import { InputError } from "../../base/errors.ts";
import { addScaled, axesOf, distance, lerp, type Vec3 } from "../../math/frames.ts";
import type { Airspace } from "./airspace.ts";

/** A point of the airspace by way of which two spots that are too close together can both be visited. */
function sidestep(airspace: Airspace, fromM: Vec3, toM: Vec3, leastM: number): Vec3 {
  const directions = [0, 45, -45, 90, -90].flatMap((pitchDeg) =>
    Array.from({ length: 12 }, (_, step) => axesOf({ yawDeg: 30 * step, pitchDeg, rollDeg: 0 }).forward),
  );
  const serves = (pointM: Vec3) =>
    Math.min(distance(pointM, fromM), distance(pointM, toM)) >= 1.01 * leastM &&
    airspace.holds(pointM) &&
    airspace.holdsLeg(fromM, pointM) &&
    airspace.holdsLeg(pointM, toM);
  const pointM = [1.1, 1.5]
    .flatMap((factor) => directions.map((direction) => addScaled(lerp(fromM, toM, 0.5), direction, factor * leastM)))
    .find(serves);
  if (pointM) return pointM;
  throw new InputError(
    `Two waypoints near (${toM.map((value) => value.toFixed(1)).join(", ")}) are closer together than this format ` +
      "allows, and there is no room to step aside. Plan with a larger stand-off, or export another format.",
  );
}

/** The points to add to a leg so that no part of it is too short or too long. */
export function spacingPointsM(airspace: Airspace, fromM: Vec3, toM: Vec3, leastM: number, mostM: number): Vec3[] {
  const lengthM = distance(fromM, toM);
  if (lengthM < leastM) return [sidestep(airspace, fromM, toM, leastM)];
  const legs = Math.max(1, Math.ceil(lengthM / mostM));
  return Array.from({ length: legs - 1 }, (_, leg) => lerp(fromM, toM, (leg + 1) / legs));
}
