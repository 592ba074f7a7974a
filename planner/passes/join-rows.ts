// Puts rows of photos into the order in which a pilot would fly them: to and fro, one block of rows after another.
import { distance, pathLengthM, positionsOf, type Vec3 } from "../../core/math/frames.ts";
import type { AimedPose } from "../../core/schema/mission.ts";

export interface Row<Pose extends AimedPose = AimedPose> {
  poses: Pose[];
  /** It goes all the way round, so it may begin anywhere. */
  closed: boolean;
}

function enteredFrom<Pose extends AimedPose>({ poses, closed }: Row<Pose>, fromM: Vec3): Pose[] {
  const awayM = poses.map(({ positionM }) => distance(positionM, fromM));
  if (!closed) return awayM[0]! <= awayM.at(-1)! ? poses : poses.toReversed();
  const first = awayM.indexOf(Math.min(...awayM));
  return [...poses.slice(first), ...poses.slice(0, first)];
}

function flownInTurn<Pose extends AimedPose>(rows: readonly Row<Pose>[], fromM: Vec3): Pose[] {
  const poses: Pose[] = [];
  for (const row of rows) poses.push(...enteredFrom(row, poses.at(-1)?.positionM ?? fromM));
  return poses;
}

/** Always the nearest block next, from its first row or its last. */
export function joinRows<Pose extends AimedPose>(blocks: readonly Row<Pose>[][], startM: Vec3): Pose[] {
  const left = new Set(
    blocks.map((rows) => rows.filter(({ poses }) => poses.length > 0)).filter((rows) => rows.length > 0),
  );
  const joined: Pose[] = [];
  while (left.size > 0) {
    const hereM = joined.at(-1)?.positionM ?? startM;
    const entryM = (rows: Row<Pose>[]): number =>
      Math.min(...[rows[0]!, rows.at(-1)!].map((row) => distance(enteredFrom(row, hereM)[0]!.positionM, hereM)));
    const [next] = [...left]
      .map((rows) => [rows, entryM(rows)] as const)
      .reduce((best, each) => (each[1] < best[1] ? each : best));
    const [forward, backward] = [flownInTurn(next, hereM), flownInTurn(next.toReversed(), hereM)];
    const lengthM = (poses: Pose[]): number => pathLengthM([hereM, ...positionsOf(poses)]);
    for (const pose of lengthM(forward) <= lengthM(backward) ? forward : backward) joined.push(pose);
    left.delete(next);
  }
  return joined;
}
