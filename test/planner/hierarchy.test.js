import fc from "fast-check";
import { expect, test } from "vitest";
import { boxContains, growBox } from "../../core/math/frames.ts";
import { createRandom } from "../../core/math/random.ts";
import { selectViewpoints } from "../../planner/hierarchy/select.ts";
import { subspacesOf } from "../../planner/hierarchy/subdivide.ts";
import { SetCover } from "../../planner/set-cover.ts";
import { scenarioOf } from "../missions.js";

const scenario = scenarioOf();
const coverOf = (samples) => new SetCover({ scenario, surface: { needs: new Uint8Array(samples).fill(1) } });
const covering = (from, to) => ({
  positionM: [from, to, 0],
  covers: new Int32Array(to - from).map((_, at) => from + at),
});

test("the octree puts each viewpoint in one leaf of at most N", () => {
  const position = fc.tuple(fc.nat(1000), fc.nat(100), fc.nat(10));
  fc.assert(
    fc.property(fc.uniqueArray(position, { minLength: 1, maxLength: 200, selector: String }), (positions) => {
      const leaves = subspacesOf(
        positions.map((positionM) => ({ positionM })),
        6,
      );
      expect(leaves.flatMap(({ viewpoints }) => viewpoints).length).toBe(positions.length);
      for (const { box, viewpoints } of leaves) {
        expect(viewpoints.length).toBeLessThanOrEqual(6);
        expect(viewpoints.every(({ positionM }) => boxContains(growBox(box, 1e-9), positionM))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 50 },
  );
});

test.each([
  [true, 0.75],
  [false, 0.5],
])("selection picks in proportion to the reward only with the heuristic (%s)", (weighted, expected) => {
  // The seed's neighbours are worth 30 and 10, and the larger holds the smaller.
  const viewpoints = [covering(100, 101), covering(0, 30), covering(0, 10)];
  const selection = { viewpoints, neighbours: [[1, 2], [], []], leastReward: 1, weighted };
  const random = createRandom(1);
  const picks = Array.from({ length: 6000 }, () => selectViewpoints(selection, coverOf(101), random));
  const seeded = picks.filter(([first]) => first === viewpoints[0]);
  expect(seeded.filter(([, second]) => second === viewpoints[1]).length / seeded.length).toBeCloseTo(expected, 1);
});

test("selection leaves no viewpoint that is worth A_min, and credits what was covered before", () => {
  const viewpoints = Array.from({ length: 40 }, (_, at) => covering(5 * at, 5 * at + 20));
  const cover = coverOf(215);
  cover.add(covering(0, 100));
  const selection = { viewpoints, neighbours: viewpoints.map(() => []), leastReward: 6, weighted: true };
  const selected = selectViewpoints(selection, cover, createRandom(2));
  expect(Math.max(...viewpoints.map((viewpoint) => cover.deficit.gain(viewpoint.covers)))).toBeLessThan(6);
  expect(selected.every(({ covers }) => covers.at(-1) >= 105)).toBe(true);
});
