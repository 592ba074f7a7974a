// Algorithm 3 of Cao et al.: probabilistic submodular selection of viewpoints.
import type { Random } from "../../core/math/random.ts";
import type { SetCover } from "../set-cover.ts";
import type { Viewpoint } from "../task.ts";

export interface Selection {
  viewpoints: readonly Viewpoint[];
  /** For each viewpoint, the indices of those near it. */
  neighbours: readonly (readonly number[])[];
  /** The paper's A_min, in samples. */
  leastReward: number;
  /** If false, every viewpoint in the queue is as likely as any other: the paper's "no heuristic". */
  weighted: boolean;
}

/**
 * Adds viewpoints to the cover and returns them. Where the queue runs dry, as it does at a gap between two
 * structures, it is seeded again with a viewpoint not yet tried.
 */
export function selectViewpoints(
  { viewpoints, neighbours, leastReward, weighted }: Selection,
  cover: SetCover,
  random: Random,
): Viewpoint[] {
  const selected: Viewpoint[] = [];
  const queue: number[] = [];
  /** Rewards (the paper's coverage areas, in samples) when last looked at; -1 before a viewpoint is first offered. */
  const priorities = new Int32Array(viewpoints.length).fill(-1);
  let highest = 0;
  const offer = (index: number): void => {
    if (priorities[index]! >= 0) return;
    priorities[index] = cover.deficit.gain(viewpoints[index]!.covers);
    highest = Math.max(highest, priorities[index]!);
    if (priorities[index]! >= leastReward) queue.push(index);
  };
  const first = Math.floor(random() * viewpoints.length);
  for (let step = 0; step < viewpoints.length; step++) {
    offer((first + step) % viewpoints.length);
    while (queue.length > 0) {
      // Rejection sampling picks in proportion to the reward. Rewards only fall, so lines 8 to 10 can be lazy: a
      // priority needs updating only when its old value would pass.
      const place = Math.floor(random() * queue.length);
      const [index, bar] = [queue[place]!, weighted ? random() * highest : 0];
      if (priorities[index]! <= bar) continue;
      const viewpoint = viewpoints[index]!;
      const reward = cover.deficit.gain(viewpoint.covers);
      priorities[index] = reward;
      if (reward >= leastReward && reward <= bar) continue;
      queue[place] = queue.at(-1)!;
      queue.pop();
      if (reward < leastReward || !cover.admits(viewpoint)) continue;
      cover.add(viewpoint);
      selected.push(viewpoint);
      for (const neighbour of neighbours[index]!) offer(neighbour);
    }
    highest = 0;
  }
  return selected;
}
