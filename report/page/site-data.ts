// A scene and its plan as the viewer draws them, within a size that any browser can take.
import { MOST_CAMERAS } from "../../core/coverage/grade.ts";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { cameraNamesOf, cameraOf } from "../../core/coverage/photo-sight.ts";
import { type Box, subtract, type Vec3, vecAt } from "../../core/math/frames.ts";
import { regionAround } from "../../core/math/region.ts";
import { DISC_STRIDE } from "../../core/scene/geometry.ts";
import { pickSamples, sampleSurface, targetAreaM2 } from "../../core/scene/samples.ts";
import { Scene } from "../../core/scene/scene.ts";
import { targetFilter } from "../../core/scene/targets.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { stationsOf } from "../../core/schema/scenario/positioning.ts";
import { CAUSES } from "../coverage-causes.ts";
import type { Framer } from "../picture/framing.ts";
import { type SiteData, SurfaceRole } from "../viewer/data.ts";

const MOST_PRIMITIVES = 250_000;
const MOST_SAMPLES = 200_000;

/** The indices of the samples that the viewer gets: all of them, or an even spread. */
export function shownSamples({ samples: { count } }: GradingSamples): Uint32Array {
  const kept = Math.min(count, MOST_SAMPLES);
  return new Uint32Array(kept).map((_, index) => Math.floor((index * count) / kept));
}

/** Keeps 16 of a float's 24 bits, which is finer than a screen shows and deflates much better. */
export function coarsened(values: Float32Array, droppedBits = 8): Float32Array {
  return new Float32Array(new Int32Array(values.slice().buffer).map((bits) => bits & (-1 << droppedBits)).buffer);
}

/** The scene's own primitives, or discs spread over it where it has too many. */
function surfaceOf(scene: Scene): Pick<SiteData, "triangles" | "discs" | "objectOf"> {
  const { triangles, discs, objectOf, objects, discAreasM2 } = scene.geometry;
  if (objectOf.length <= MOST_PRIMITIVES) return { triangles, discs: coarsened(discs), objectOf };
  const everything = new Scene({
    ...scene.data,
    geometry: {
      ...scene.geometry,
      objects: objects.map(({ name }) => ({ name, role: "target" })),
      discAreasM2: discAreasM2.map((areaM2, disc) => areaM2 || discs[DISC_STRIDE * disc + 6]! ** 2),
    },
  });
  const areaEachM2 = targetAreaM2(everything, []) / MOST_PRIMITIVES;
  const { count, localM, normals, primitives } = sampleSurface(everything, [], areaEachM2, 0);
  const spread = new Float32Array(DISC_STRIDE * count);
  for (let disc = 0; disc < count; disc++) {
    spread.set([...vecAt(localM, disc), ...vecAt(normals, disc), 1.4 * Math.sqrt(areaEachM2)], DISC_STRIDE * disc);
  }
  return {
    triangles: new Float32Array(),
    discs: coarsened(spread),
    objectOf: primitives.map((primitive) => objectOf[primitive]!),
  };
}

export function siteOf(
  name: string,
  grading: GradingSamples,
  mission: Mission,
  framer: Framer,
  shots: readonly Shot[] = [],
): SiteData {
  const { scene, scenario, samples } = grading;
  const { originM, objects } = scene.geometry;
  const local = (pointM: Vec3) => subtract(pointM, originM);
  const localBox = ({ min, max }: Box) => ({ min: local(min), max: local(max) });
  const positions = (points: { positionM: Vec3 }[]) =>
    Float32Array.from(points.flatMap(({ positionM }) => local(positionM)));
  const filter = targetFilter(scene.geometry, scenario.targets);
  const shown = pickSamples(samples, shownSamples(grading));
  return {
    name,
    originM,
    ...surfaceOf(scene),
    objects: objects.map(({ name, surfaceClass }, index) => ({
      name,
      surfaceClass,
      part: SurfaceRole[filter.objects[index]!],
      regions: filter.regionsOf[index]!,
    })),
    targetRegionsM: filter.localRegions,
    groundZ: scene.groundZ === null ? null : scene.groundZ - originM[2],
    samples: {
      localM: coarsened(shown.localM),
      normals: coarsened(shown.normals, 16),
      areaEachM2: (samples.areaEachM2 * samples.count) / shown.count,
    },
    causeNames: CAUSES,
    inspectablePct: grading.inspectablePct,
    cameras: cameraNamesOf(scenario, shots)
      .slice(0, MOST_CAMERAS)
      .map((name) => {
        const shot = shots.find(({ camera }) => camera === name);
        return {
          name,
          fovDeg: (shot ? cameraOf(grading, shot) : scenario.cameras.find((each) => each.name === name)!).fovDeg,
        };
      }),
    standoffM: scenario.inspection.standoffM,
    aircraftRadiusM: scenario.vehicle.radiusM,
    minViews: scenario.inspection.minViews,
    plannedPathsM: mission.sorties.map(({ waypoints }) => positions(waypoints)),
    viewpointsM: positions(
      mission.sorties.flatMap(({ waypoints }) => waypoints.filter(({ shoot }) => shoot.length > 0)),
    ),
    subspacesM: mission.subspaces.map(localBox),
    fenceM: [scenario.fence, ...scenario.keepOut].map((region) => regionAround(region, originM)),
    stations: stationsOf(mission.scenario.positioning).map(({ positionM }, index) => ({
      positionM: local(positionM),
      label: `Station ${index + 1}`,
    })),
    firstYawDeg: framer.best(900, 600, -27).yawDeg,
    cutawayM: framer.cutawayM && localBox(framer.cutawayM),
  };
}
