// One view of the structure, coloured by the cause of each gap.

import { addScaled, type Box, boxSize, distance, norm, normalise, type Vec3 } from "../../core/math/frames.ts";
import { type Colour, type Image, mix } from "../../core/scene/render/image.ts";
import { gridLine, Lighting } from "../../core/scene/render/lighting.ts";
import { type Hit, type Painter, type Traced, trace } from "../../core/scene/render/trace.ts";
import { project, type View } from "../../core/scene/render/view.ts";
import { GROUND, MISS } from "../../core/scene/scene.ts";
import { isOnTarget, targetFilter } from "../../core/scene/targets.ts";
import type { Assessment } from "../assess.ts";
import { CAUSE_STYLES, colourOffTarget, OBSTACLE_COLOUR, PATH_COLOUR } from "../cause-styles.ts";
import { CAUSES } from "../coverage-causes.ts";
import { roundDown } from "../wording.ts";
import { blend, walkLine } from "./draw.ts";

export const BACKDROP: Colour = 0xeef2f6;
const GRID: Colour = 0xc9d2dc;
const SHADOW: Colour = 0x8493a6;
const COLOUR_OF_CAUSE = CAUSES.map((cause) => CAUSE_STYLES[cause].colour);

function surfaceColours(
  { grading: { scene, scenario, samples }, grid, causes }: Assessment,
  lighting: Lighting,
): Painter {
  const filter = targetFilter(scene.geometry, scenario.targets);
  const localM: Vec3 = [0.5, 0.5, 0.5];
  return (hit) => {
    for (let axis = 0; axis < 3; axis++) localM[axis] = hit.pointM[axis]! - samples.originM[axis]!;
    const object = scene.geometry.objectOf[hit.primitive]!;
    if (!isOnTarget(filter, object, localM)) return colourOffTarget(scene.geometry.objects[object]!.surfaceClass);
    const sample = grid.nearest(localM, hit.primitive < scene.triangleCount ? lighting.normalAt(hit) : undefined);
    return sample < 0 ? OBSTACLE_COLOUR : COLOUR_OF_CAUSE[causes[sample]!]!;
  };
}

function painterOf(assessment: Assessment, view: View, shadows: boolean): Painter {
  const { scene } = assessment.grading;
  const { forward, left } = view.axes;
  const sun = normalise(addScaled(addScaled([0, 0, forward[2] > 0 ? -0.8 : 1.5], left, 0.6), forward, -0.35));
  const lighting = new Lighting(scene, sun);
  const colourOf = surfaceColours(assessment, lighting);
  const sizeM = norm(boxSize(scene.boundsM));
  const gridM = roundDown(sizeM / 12);
  const ground = ({ pointM, distanceM, direction }: Hit) => {
    const pixelM = (1.3 * distanceM) / view.focalPx / Math.sqrt(-direction[2]);
    const lined = Math.max(gridLine(pointM[0], gridM, pixelM), gridLine(pointM[1], gridM, pixelM));
    const paved = mix(BACKDROP, GRID, 0.3 * lined);
    return shadows && scene.firstHit(pointM, sun, 2 * sizeM) ? mix(paved, SHADOW, 0.22) : paved;
  };
  return (hit) => {
    if (hit.primitive === MISS) return BACKDROP;
    if (hit.primitive === GROUND) return ground(hit);
    const colour = colourOf(hit);
    // Even in shade, an obstacle must stay paler than any cause.
    return mix(
      lighting.shade(colour, hit),
      BACKDROP,
      colour === OBSTACLE_COLOUR ? 0.55 : COLOUR_OF_CAUSE.includes(colour) ? 0 : 0.25,
    );
  };
}

/** Darkens what lies just behind an edge, so that parts of one colour stand apart. */
function outlineDepth({ pixels, distancesM, widthPx }: Traced): void {
  const bend = (pixel: number, step: number) =>
    2 - distancesM[pixel]! / distancesM[pixel - step]! - distancesM[pixel]! / distancesM[pixel + step]!;
  for (let pixel = widthPx; pixel < pixels.length - widthPx; pixel++) {
    if (distancesM[pixel] === Infinity || (pixel + 1) % widthPx < 2) continue;
    const behind = -Math.min(bend(pixel, 1), bend(pixel, widthPx));
    if (behind > 0.002) pixels[pixel] = mix(pixels[pixel]!, PATH_COLOUR, Math.min(0.22, 20 * behind));
  }
}

/** The longer a path is on the page, the fainter it is drawn, so that it never hides the coverage. */
function drawPath(traced: Traced, view: View, pathsM: Vec3[][]): void {
  const inked = new Float32Array(traced.pixels.length);
  for (const pathM of pathsM) {
    for (let index = 1; index < pathM.length; index++) {
      const [fromM, toM] = [pathM[index - 1]!, pathM[index]!];
      const [from, to] = [project(view, fromM), project(view, toM)];
      if (!(from[2] > 0 && to[2] > 0)) continue;
      const [nearM, farM] = [distance(view.positionM, fromM), distance(view.positionM, toM)];
      walkLine(from, to, (column, row, share, along) => {
        const pixel = row * traced.widthPx + column;
        const inFront =
          column >= 0 && column < traced.widthPx && nearM + along * (farM - nearM) < traced.distancesM[pixel]!;
        if (inFront) inked[pixel] = Math.max(inked[pixel]!, share);
      });
    }
  }
  const inkedShare = inked.reduce((sum, share) => sum + share, 0) / inked.length;
  const opacity = Math.max(0.3, Math.min(0.8, 0.014 / inkedShare));
  for (let pixel = 0; pixel < inked.length; pixel++) {
    if (inked[pixel] === 0) continue;
    blend(traced, pixel % traced.widthPx, Math.floor(pixel / traced.widthPx), PATH_COLOUR, opacity * inked[pixel]!);
  }
}

export function renderPanel(
  assessment: Assessment,
  view: View,
  cutawayM: Box | undefined,
  pathsM: Vec3[][] = [],
): Image {
  const { scene } = assessment.grading;
  const fromBelow = view.axes.forward[2] > 0;
  const paint = painterOf(assessment, view, !cutawayM);
  const traced = trace(fromBelow ? scene.withGround(null) : scene, view, paint, { smoothEdges: true, cutawayM });
  outlineDepth(traced);
  drawPath(traced, view, pathsM);
  return traced;
}
