// Walls, tanks and decks against the best grid that a pilot could lay over them.
import { describe, expect, test } from "vitest";
import { Access } from "../../core/coverage/access.ts";
import { gradeShots } from "../../core/coverage/grade.ts";
import { plannedShots } from "../../core/coverage/shot.ts";
import { distance } from "../../core/math/frames.ts";
import { samplePositionM } from "../../core/scene/samples.ts";
import { PLAIN_SETTINGS, PLAIN_SURFACES, ROOM_M } from "../grids.js";
import { gradingOf, planWith } from "../plans.js";

/** Above the spacing of the samples, which is up to 0.19 m. */
const HOLE_RADIUS_M = 0.3;
const BORDER_M = 0.5;

describe.each(Object.entries(PLAIN_SETTINGS))("%s", (_, settings) => {
  test.each(PLAIN_SURFACES)("$name needs at most 1.1 times the photos of a grid, and has no hole", async (surface) => {
    const grading = gradingOf(surface.parts, { scene: { groundZ: 0 }, targets: [{ object: "target" }], ...settings });
    const { scenario, samples, access } = grading;
    const { summary, sorties } = await planWith(grading);
    expect(summary.photos).toBeLessThanOrEqual(1.1 * surface.bestGrid(scenario, ROOM_M));
    expect(summary.ofInspectablePct).toBeGreaterThan(99);

    const { covered } = gradeShots(grading, plannedShots(sorties, scenario.cameras));
    const pointsM = Array.from(covered, (_, sample) => samplePositionM(samples, sample));
    const holes = pointsM.filter(
      (pointM, sample) =>
        !covered[sample] &&
        access[sample] === Access.inspectable &&
        surface.inward(pointM) > BORDER_M &&
        !pointsM.some((otherM, other) => covered[other] && distance(pointM, otherM) < HOLE_RADIUS_M),
    );
    expect(holes).toEqual([]);
  });
});
