// The grid with the fewest photos that covers a patch.
import type { CameraFrustum } from "../../core/coverage/sight.ts";
import { pathLengthM, positionsOf } from "../../core/math/frames.ts";
import { aimSigmaM, usualSigmaM } from "../../core/positioning/receiver.ts";
import type { AimedPose } from "../../core/schema/mission.ts";
import { greatestPassing } from "../../core/trajectory/axis-move.ts";
import type { Task } from "../task.ts";
import { PASSES } from "../tuning.ts";
import { bestStance, type Cell, poseOf } from "./cell-pose.ts";
import { orientationsOf, type Patch } from "./find-patches.ts";
import type { Row } from "./join-rows.ts";
import type { Shape } from "./shapes.ts";

/** A pose at which one camera alone fires. */
export interface GridPose extends AimedPose {
  camera: string;
}

interface Layout {
  search: GridSearch;
  lens: CameraFrustum;
  rows: Cell[][];
  photos: number;
}

const spanOf = (valuesM: Iterable<number>): [number, number] => {
  let [lowM, highM] = [Infinity, -Infinity];
  for (const valueM of valuesM) [lowM, highM] = [Math.min(lowM, valueM), Math.max(highM, valueM)];
  return [lowM, highM];
};

const meanOf = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

class GridSearch {
  private readonly shape: Shape;
  private readonly spanM: [number, number];

  constructor(
    private readonly task: Task,
    private readonly patch: Patch,
    private readonly photoM2: number,
  ) {
    this.shape = patch.shape;
    this.spanM = spanOf(patch.coordinatesM.map(([, vM]) => vM));
  }

  /** As if nothing but the patch were near. */
  stanceFor(cell: Cell, lens: CameraFrustum) {
    const { rig, space } = this.task;
    return bestStance(cell, lens, rig.bestDistanceM, (_, [outM]) => outM - 1.03 * space.airspace.keepM);
  }

  /** An error of heading moves neighbouring photos alike, so little of it can open a gap. */
  wantedRoomM({ frustum }: CameraFrustum): number {
    const { scenario } = this.task;
    const positionM = usualSigmaM(scenario.positioning);
    return (
      frustum.insetM + PASSES.ofPositionError * positionM + PASSES.ofHeadingError * (aimSigmaM(scenario) - positionM)
    );
  }

  /** Each row spans only its own samples, and a cell with none is left out. */
  layOut(lens: CameraFrustum, rowCount: number): Layout | undefined {
    const { shape, spanM } = this;
    const heightM = (spanM[1] - spanM[0]) / rowCount;
    const byRow = Array.from({ length: rowCount }, (): number[] => []);
    for (const [uM, vM] of this.patch.coordinatesM)
      byRow[Math.min(rowCount - 1, Math.floor((vM - spanM[0]) / heightM))]!.push(uM);
    const rows: Cell[][] = [];
    let widestM = 0;
    for (const [row, alongM] of byRow.entries()) {
      const [startM, endM] = spanOf(alongM);
      const vM = spanM[0] + (row + 0.5) * heightM;
      const fits = (widthM: number) =>
        this.stanceFor({ shape, uM: 0, vM, widthM, heightM }, lens).roomM >= this.wantedRoomM(lens);
      // A plane's rows are all alike.
      if (row === 0 || shape.periodM < Infinity)
        widestM = greatestPassing(0, Math.min(shape.periodM / 2, 3 * Math.sqrt(this.photoM2)), fits, 9);
      if (widestM === 0) return undefined;
      const columns = Math.max(1, Math.ceil((endM - startM) / widestM));
      const widthM = (endM - startM) / columns;
      const filled = new Set(alongM.map((uM) => Math.min(columns - 1, Math.floor((uM - startM) / widthM) || 0)));
      rows.push(
        [...filled]
          .sort((a, b) => a - b)
          .map((column) => ({ shape, uM: startM + (column + 0.5) * widthM, vM, widthM, heightM })),
      );
    }
    return { search: this, lens, rows, photos: rows.flat().length };
  }

  layouts(): Layout[] {
    const { shape, spanM } = this;
    return this.task.rig.cameras.flatMap((lens) => {
      const narrow = {
        shape,
        uM: 0,
        vM: (spanM[0] + spanM[1]) / 2,
        widthM: Math.min(Math.sqrt(this.photoM2) / 3, shape.periodM / 8),
      };
      const fits = (heightM: number) => this.stanceFor({ ...narrow, heightM }, lens).roomM >= this.wantedRoomM(lens);
      const tallestM = greatestPassing(0, 3 * Math.sqrt(this.photoM2), fits, 9);
      if (tallestM < Math.sqrt(this.photoM2) / 4) return [];
      const fewest = Math.max(1, Math.ceil((spanM[1] - spanM[0]) / tallestM));
      const counts = new Set(
        [0, 1, 2, 3, 4, 5].map((more) => fewest + Math.max(more, Math.round(0.06 * more * fewest))),
      );
      return [...counts].flatMap((rowCount) => this.layOut(lens, rowCount) ?? []);
    });
  }
}

const fewestPhotos = (layouts: readonly Layout[]): Layout | undefined =>
  layouts.toSorted((first, second) => first.photos - second.photos)[0];

/** Where a row's photos are much farther apart than the rows are, as round a tower, like rows are flown as columns. */
function inBlocks(rows: readonly Row<GridPose>[]): Row<GridPose>[][] {
  const runs: Row<GridPose>[][] = [];
  for (const row of rows) {
    if (runs.at(-1)?.[0]?.poses.length === row.poses.length) runs.at(-1)!.push(row);
    else runs.push([row]);
  }
  const blocks: Row<GridPose>[][] = [[]];
  for (const run of runs) {
    const columns = run[0]!.poses.map((_, column) => ({
      poses: run.map(({ poses }) => poses[column]!),
      closed: false,
    }));
    const stepM = (lines: readonly Row[]): number =>
      meanOf(lines.map(({ poses }) => pathLengthM(positionsOf(poses)) / (poses.length - 1)));
    if (run.length > 2 && stepM(columns) < PASSES.columnShare * stepM(run)) blocks.push(columns, []);
    else blocks.at(-1)!.push(...run);
  }
  return blocks;
}

/** The blocks of rows. None where the patch is too narrow, too ragged or too hard to reach for a grid to pay. */
export function gridOver(
  task: Task,
  patch: Patch,
  photoM2: number,
  isInReach: (pose: AimedPose) => boolean,
): Row<GridPose>[][] {
  const { space, rig, surface } = task;
  const sidesM = [0, 1].map((axis) => spanOf(patch.coordinatesM.map((pointM) => pointM[axis]!)));
  if (sidesM.some(([startM, endM]) => endM - startM < PASSES.leastSideShare * Math.sqrt(photoM2))) return [];
  const layout = fewestPhotos(orientationsOf(patch).flatMap((each) => new GridSearch(task, each, photoM2).layouts()));
  if (!layout) return [];
  const cellsM2 = layout.rows.flat().reduce((sum, { widthM, heightM }) => sum + widthM * heightM, 0);
  if (patch.coordinatesM.length * surface.samples.areaEachM2 < PASSES.leastFill * cellsM2) return [];

  const { lens, search } = layout;
  const { airspace } = space;
  const reached = (pose: AimedPose): boolean => space.reaches(pose.positionM) && isInReach(pose);
  const rows = layout.rows.map((cells) => {
    const stance = cells[0] && search.stanceFor(cells[0], lens).stance;
    const poses = cells.flatMap((cell) => {
      let pose = poseOf(cell, lens, stance!);
      // Near the ground or an obstacle, the photo is taken from as good a place as is left.
      if (!reached(pose)) {
        const slackM = (positionM: AimedPose["positionM"]) =>
          airspace.slackM(positionM, airspace.keepM) - 0.03 * airspace.keepM;
        pose = poseOf(cell, lens, bestStance(cell, lens, rig.bestDistanceM, slackM).stance);
      }
      const aimed = rig.withinGimbal(pose);
      return reached(aimed) && rig.covered(aimed, [lens]).length > 0 ? { ...aimed, camera: lens.camera.name } : [];
    });
    return { poses, closed: cells.length * (cells[0]?.widthM ?? 0) > 0.95 * patch.shape.periodM };
  });
  return rows.flatMap(({ poses }) => poses).length >= PASSES.leastFlown * layout.photos ? inBlocks(rows) : [];
}
