// The viewer's arithmetic. The field tests drive the rest in a browser.
import fc from "fast-check";
import { Triangle, Vector3 } from "three";
import { expect, test } from "vitest";
import { distance, vecAt } from "../../core/math/frames.ts";
import { createRandom } from "../../core/math/random.ts";
import { pack } from "../../report/page/pack.ts";
import { SampleGrid } from "../../report/sample-grid.ts";
import { tessellate } from "../../report/viewer/tessellation.ts";
import { unpack } from "../../report/viewer/unpack.ts";

const coordinate = fc.integer({ min: -500, max: 500 }).map((value) => value / 100);
const point = fc.tuple(coordinate, coordinate, coordinate);
const triangleOf = (corners) => new Triangle(...corners.map((corner) => new Vector3(...corner)));

test("cutting a triangle keeps its area, and leaves no long edge", () => {
  fc.assert(
    fc.property(point, point, point, (a, b, c) => {
      const site = { triangles: Float64Array.from([a, b, c].flat()), objectOf: [0], objects: [{ part: 1 }] };
      const { positions, indices } = tessellate(site, 0.5);
      let [areaM2, longestM] = [0, 0];
      for (let at = 0; at < indices.length; at += 3) {
        const corners = indices.slice(at, at + 3).map((vertex) => vecAt(positions, vertex));
        areaM2 += triangleOf(corners).getArea();
        longestM = Math.max(longestM, ...corners.map((corner, index) => distance(corner, corners[(index + 1) % 3])));
      }
      expect(areaM2).toBeCloseTo(triangleOf([a, b, c]).getArea(), 6);
      expect(longestM).toBeLessThan(3 * 0.5);
    }),
    { seed: 1, numRuns: 200 },
  );
});

test("the grid finds the samples that a full search finds", () => {
  const random = createRandom(1);
  const localM = Float32Array.from({ length: 6000 }, () => 10 * random() - 5);
  const grid = new SampleGrid({ localM, normals: new Float32Array(6000), areaEachM2: 0.25 });
  const all = Array.from({ length: 2000 }, (_, sample) => sample);
  fc.assert(
    fc.property(point, (pointM) => {
      const apartM = all.map((sample) => distance(pointM, vecAt(localM, sample)));
      expect(new Set(grid.within(pointM, 1.3))).toEqual(new Set(all.filter((sample) => apartM[sample] <= 1.3)));
      expect(apartM[grid.nearest(pointM)]).toBe(Math.min(...apartM));
    }),
    { seed: 1 },
  );
});

test("each face of a thin plate keeps its own samples", () => {
  const samples = {
    localM: Float32Array.of(0.3, 0, 0, 0, 0, -0.05),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1),
    areaEachM2: 0.16,
  };
  expect(new SampleGrid(samples).nearest([0, 0, 0], [0, 0, 1])).toBe(0);
});

test("unpack undoes pack", async () => {
  const value = {
    name: "Brücke </script>",
    odd: Uint8Array.of(1, 2, 3),
    nested: [Float32Array.of(9, 0.5, Infinity).subarray(1)],
  };
  expect(await unpack(pack(value))).toEqual(value);
});
