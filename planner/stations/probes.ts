// A few hundred samples stand for the surface while stations are compared.
import { aimAlong } from "../../core/coverage/shot.ts";
import { frustumsOf, Sight } from "../../core/coverage/sight.ts";
import type { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { add, addScaled, dot, normalise, scale, subtract, type Vec3, vecAt } from "../../core/math/frames.ts";
import { gaussianVec, type Random } from "../../core/math/random.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { knownViewM, type PlanningSurface } from "../surface.ts";
import { PROBES } from "../tuning.ts";

/** A safe place from which the aircraft can photograph a probe. */
export interface ProbeView {
  probe: number;
  positionM: Vec3;
}

export interface Probes {
  count: number;
  views: ProbeView[];
}

/** `list` holds the samples that still need a station. */
export function probesOf(
  surface: PlanningSurface,
  list: Int32Array,
  space: FreeSpace,
  scenario: Scenario,
  random: Random,
): Probes {
  const { samples, seenFromM } = surface;
  const cameras = frustumsOf(scenario);
  const sight = new Sight(space.airspace.scene, samples);
  const { cosIncidence } = cameras[0]!.frustum;

  const tryEye = (sample: number, usual: Vec3): Vec3 | undefined => {
    const outward = normalise(add(usual, gaussianVec(random, 0.8)));
    const facing = Math.abs(dot(outward, vecAt(samples.normals, sample)));
    if (facing < cosIncidence) return undefined;
    for (const { camera, frustum } of cameras) {
      const [nearM, farM] = [frustum.nearM, Math.min(frustum.farM, frustum.sharpM * facing)];
      if (farM < nearM) continue;
      const eyeM = addScaled(samplePositionM(samples, sample), outward, farM - (farM - nearM) * random() ** 2);
      const { positionM, missDeg } = aimAlong(camera, eyeM, scale(outward, -1));
      if (missDeg >= camera.fovDeg[1] / 2) continue;
      return sight.inSight(sample, eyeM) && space.reaches(positionM) ? positionM : undefined;
    }
    return undefined;
  };

  const count = Math.min(PROBES.count, list.length);
  const views = Array.from({ length: count }, (_, probe): ProbeView[] => {
    const sample = list[Math.floor(((probe + random()) * list.length) / count)]!;
    const usual = normalise(subtract(vecAt(seenFromM, sample), vecAt(samples.localM, sample)));
    const placesM = [knownViewM(surface, sample)];
    for (let tried = 0; tried < PROBES.triesEach && placesM.length < PROBES.viewsEach; tried++) {
      const placeM = tryEye(sample, usual);
      if (placeM) placesM.push(placeM);
    }
    return placesM.map((positionM) => ({ probe, positionM }));
  });
  return { count, views: views.flat() };
}
