// With no model and no origin, the first stand-in that is on the map gives the scene its place.
import { InputError } from "../../core/base/errors.ts";
import { rounded, wrapDeg } from "../../core/math/frames.ts";
import { boundsOfRing, type Xy } from "../../core/math/polygon.ts";
import type { ReadOutlines } from "../../core/schema/outline-file.ts";
import type { ScenarioInput } from "../../core/schema/scenario/scenario.ts";
import { type Origin, placedOrigin } from "../../core/schema/scenario/source.ts";
import type { StandInInput } from "../../core/schema/scenario/stand-in.ts";

function lonLatOf({ outline, centre }: StandInInput, read: ReadOutlines): Xy | undefined {
  if (centre && !Array.isArray(centre)) return [centre.lonDeg, centre.latDeg];
  const corners =
    typeof outline === "string" ? read(outline).outlines.find((each) => each.outline.length > 0)?.outline : undefined;
  if (!corners) return undefined;
  // Counted from one corner, in case the outline straddles the 180th meridian.
  const firstDeg = corners[0]![0];
  const { min, max } = boundsOfRing(
    corners.map(([lon, lat]) => [wrapDeg(lon - firstDeg), lat]),
    0,
    0,
  );
  return [rounded(wrapDeg(firstDeg + (min[0] + max[0]) / 2), 8), rounded((min[1] + max[1]) / 2, 8)];
}

/** `groundZ` is the z of the ground, whose height above the sea only the user can give. */
export function originOfStandIns(
  { scene, origin }: ScenarioInput,
  hasModel: boolean,
  groundZ: number,
  read: ReadOutlines,
): Origin | undefined {
  const { standIns = [], groundAmslM } = scene;
  let lonLat: Xy | undefined;
  if (!hasModel && !placedOrigin(origin)) for (const standIn of standIns) lonLat ??= lonLatOf(standIn, read);
  if (!lonLat && groundAmslM !== undefined) {
    throw new InputError(
      "scene.groundAmslM applies only where a stand-in's latitude and longitude give the scene its place. " +
        "Remove it; origin.altitudeAmslM or the model's CRS gives the height otherwise.",
    );
  }
  return (
    lonLat && {
      ...origin,
      latDeg: lonLat[1],
      lonDeg: lonLat[0],
      altitudeAmslM: groundAmslM ?? 0,
      ...(groundAmslM === undefined && { altitudeUnknown: true }),
      ...(groundZ !== 0 && { positionM: [0, 0, groundZ] }),
    }
  );
}
