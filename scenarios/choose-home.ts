// Finds a place to take off where the scenario names none: inside a hall, on the site's own land, or beside the model.

import { InputError } from "../core/base/errors.ts";
import { Airspace } from "../core/coverage/space/airspace.ts";
import { extraMarginOnM, hasRoom, type LaunchSettings, tryLaunch } from "../core/coverage/space/launch.ts";
import { add, addScaled, boundsOf, boxCentre, distance, growBox, UP, type Vec3 } from "../core/math/frames.ts";
import type { Samples } from "../core/scene/samples.ts";
import type { Scene } from "../core/scene/scene.ts";
import { usesSatellites } from "../core/schema/scenario/positioning.ts";
import { gridOver, openSky, type Survey } from "./survey-site.ts";
/** The first place with room to take off, nearest the middle of the target. */
export function chooseHome(
  scene: Scene,
  survey: Survey,
  samples: Samples,
  settings: Omit<LaunchSettings, "home">,
): Vec3 {
  const keepM = settings.inspection.clearanceM + settings.inspection.marginM;
  const target = boundsOf(samples.localM);
  // On land the foot of the target counts, lest a roof that was taken for land be the nearest.
  const middleM = add(
    samples.originM,
    scene.geometry.ground ? (boxCentre(target).with(2, target.min[2]) as Vec3) : boxCentre(target),
  );
  const levelZ = scene.groundZ ?? Math.max(scene.boundsM.min[2], settings.fence.min[2] + keepM);
  // Far enough off a wall for the sky to open, where the nearest place will not do.
  const asideM = [2, 4, 6].map((keeps) => growBox(scene.boundsM, keeps * keepM));
  const besideM = [0, 1].flatMap((axis) =>
    asideM
      .flatMap(({ min, max }) => [min, max])
      .map((side) => [middleM[0], middleM[1], levelZ].with(axis, side[axis]!) as Vec3),
  );
  // Off a corner, even a very tall wall leaves three quarters of the sky.
  const { min, max } = asideM[0]!;
  const cornersM = [min, max].flatMap(([x]) => [min, max].map(([, y]): Vec3 => [x, y, levelZ]));
  const byDistance = (placesM: Vec3[]): Vec3[] =>
    placesM.toSorted((a, b) => distance(a, middleM) - distance(b, middleM));
  // On a site with land, the flat ground lies under it.
  const elsewhere = scene.geometry.ground ? [] : [besideM, gridOver(settings.fence, levelZ), cornersM];
  const placesM = [survey.floorsM, ...elsewhere, ...(scene.geometry.ground?.drawn ? [besideM] : [])].flatMap(
    byDistance,
  );
  const airspace =
    settings.positioning && usesSatellites(settings.positioning) && new Airspace(scene, { ...settings, home: middleM });
  // The first passes also want a sky that is open enough for the best fix all day.
  for (const [roomM, mostExtraM] of [
    [2 * keepM, 0.1 * keepM],
    [1.3 * keepM, 0.1 * keepM],
    [2 * keepM, keepM],
    [1.3 * keepM, Infinity],
    [0, Infinity],
  ] as const) {
    for (const placeM of placesM) {
      const home = placeM.map((value) => Number(value.toFixed(3))) as Vec3;
      const aboveM = addScaled(home, UP, 1.25 * roomM);
      if (scene.clearanceM(aboveM, roomM) < roomM) continue;
      if (mostExtraM < Infinity && airspace && extraMarginOnM(airspace, home) > mostExtraM) continue;
      const launch = tryLaunch(scene, { ...settings, home });
      if (typeof launch === "string") continue;
      const indoors = survey.kind === "interior" && survey.floorsM.includes(placeM);
      const suits = indoors || (survey.kind !== "interior" && openSky(scene, aboveM) > 0.3) || roomM === 0;
      if (suits && hasRoom(scene, launch, roomM > 0 ? keepM : settings.inspection.clearanceM)) return home;
    }
  }
  const inShade = airspace ? " Home also needs open sky, unless positioning.kind is lidar or onboard." : "";
  const onLand = scene.geometry.ground
    ? " Only open land of less than 35° of slope was tried; a home in the air starts the flight in a hover. If the model holds no land, set scene.terrain: false."
    : "";
  throw new InputError(
    `Found no place to take off with ${keepM.toFixed(2)} m of room inside the fence. Set home, widen the fence, or lower inspection.clearanceM.${onLand}${inShade}`,
  );
}
