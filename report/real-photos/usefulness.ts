// Which photos are the best of each object, and which add nothing.
import { Access } from "../../core/coverage/access.ts";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { PhotoSight } from "../../core/coverage/photo-sight.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { FinestPhotos } from "../finest-photos.ts";
import type { PhotoFigures } from "../schema.ts";
import { PHOTOS_EACH } from "../viewer/data.ts";

const BEST_EACH = 5;

export function usefulnessOf(
  grading: GradingSamples,
  shots: readonly Shot[],
  { photoCounts, photosOf }: FinestPhotos,
): Pick<PhotoFigures, "best" | "addNothing"> & { finestPct: Float64Array } {
  const { scene, samples, scenario } = grading;
  const { objects, objectOf } = scene.geometry;
  const finestPct = new Float64Array(shots.length);
  const byObject = new Map<string, Map<number, number[]>>();
  for (let sample = 0; sample < samples.count; sample++) {
    if (photoCounts[sample] === 0) continue;
    const [shot, { name }] = [photosOf[PHOTOS_EACH * sample]!, objects[objectOf[samples.primitives[sample]!]!]!];
    finestPct[shot]! += 100 / samples.count;
    const ofShots = byObject.get(name) ?? byObject.set(name, new Map()).get(name)!;
    if (!ofShots.get(shot)?.push(sample)) ofShots.set(shot, [sample]);
  }
  const best = [...byObject].map(([object, ofShots]) => ({
    object,
    photos: [...ofShots]
      .sort(([, first], [, second]) => second.length - first.length)
      .slice(0, BEST_EACH)
      .map(([shot, shown]) => {
        const photo = new PhotoSight(grading, shots[shot]!);
        const mmPerPx = shown.reduce((sum, sample) => sum + photo.mmPerPx(sample), 0) / shown.length;
        return { file: shots[shot]!.file!, areaM2: shown.length * samples.areaEachM2, mmPerPx };
      }),
  }));
  // Where a point needs several views, any photo that shows the target may be one of them.
  const needsOverlap = scenario.inspection.minViews > 1 || scenario.inspection.photogrammetry;
  // A photo that is too coarse or too far to count may still be the only one of a gap.
  const isNoGap = grading.access.map((access, sample) =>
    Number(access !== Access.inspectable || photoCounts[sample]! > 0),
  );
  const loosely = { nearM: 0, farM: 2 * scenario.inspection.rangeM[1], sharpM: Infinity };
  const addNothing = shots.flatMap((shot, index) => {
    const photo = new PhotoSight(grading, shot);
    if (!photo.counts || finestPct[index]! > 0 || (needsOverlap && photo.covered().length > 0)) return [];
    return photo.covered({ ...photo.frustum, ...loosely }, isNoGap).length > 0 ? [] : shot.file!;
  });
  return { best, addNothing, finestPct };
}
