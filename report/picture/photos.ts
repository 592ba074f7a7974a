import { everyNth } from "../../core/math/frames.ts";
import { encodePng } from "../../core/scene/render/image.ts";
import { renderShot } from "../../core/scene/render/photo.ts";
import type { Shot } from "../../core/schema/flight.ts";
import type { Assessment } from "../assess.ts";

export interface Photo {
  /** Safe on any file system, whatever the camera is called. */
  fileName: string;
  /** From 1, as the rows of shots.csv count. */
  number: number;
  shot: Shot;
  png: Buffer;
}

const PHOTOS_EACH = 2;
const CANDIDATES = 12;
const WIDTH_PX = 400;

/** What each camera saw, early and late in the flight. Of some candidates, the most varied beats a bare wall. */
export function samplePhotos({ grading: { scene, scenario }, flight }: Assessment): Photo[] {
  return scenario.cameras.flatMap((camera) => {
    const shots = flight.shots.filter((shot) => shot.camera === camera.name);
    // A tall frame is rendered narrower, so that no lens makes a picture of unbounded size.
    const widthPx = Math.max(8, Math.round(WIDTH_PX * Math.min(1, (camera.fovDeg[0] / camera.fovDeg[1]) ** 2)));
    const variety = (shot: Shot) => {
      const { pixels } = renderShot(scene, camera, shot, Math.ceil(widthPx / 16));
      return new Set(pixels.map((colour) => colour & 0xf0f0f0)).size;
    };
    const stretch = Math.ceil(shots.length / PHOTOS_EACH);
    return Array.from({ length: Math.min(PHOTOS_EACH, shots.length) }, (_, part) => {
      const { shot } = everyNth(shots.slice(part * stretch, (part + 1) * stretch), CANDIDATES)
        .map((shot) => ({ shot, variety: variety(shot) }))
        .reduce((best, each) => (each.variety > best.variety ? each : best));
      const number = flight.shots.indexOf(shot) + 1;
      const fileName = `${String(number).padStart(5, "0")}-${camera.name.replace(/[^\w-]+/g, "_").slice(0, 40)}.png`;
      return {
        fileName,
        number,
        shot,
        png: encodePng(renderShot(scene, camera, shot, widthPx, { smoothEdges: true })),
      };
    });
  });
}
