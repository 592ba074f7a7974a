import { expect } from "vitest";
import { wrapDeg } from "../../core/math/frames.ts";
import { shotsOf } from "../../core/schema/tour.ts";
import { readTour } from "../../formats/tours/read-tour.ts";
import { siteOf } from "./samples.js";

export const read = (content, site = siteOf()) => readTour(Buffer.from(content), site);

/** Each expected photo is x, y, z, yaw and pitch. */
export function expectPhotos(tour, expected, withinM = 0.02) {
  const shots = shotsOf(tour);
  expect(shots).toHaveLength(expected.length);
  for (const [index, [x, y, z, yawDeg, pitchDeg]] of expected.entries()) {
    const shot = shots[index];
    const offM = Math.hypot(shot.positionM[0] - x, shot.positionM[1] - y, shot.positionM[2] - z);
    expect(offM, `photo ${index} is at ${shot.positionM}`).toBeLessThan(withinM);
    expect(wrapDeg(shot.yawDeg - yawDeg), `the yaw of photo ${index}`).toBeCloseTo(0, 1);
    expect(shot.pitchDeg, `the pitch of photo ${index}`).toBeCloseTo(pitchDeg, 1);
  }
}
