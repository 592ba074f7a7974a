import { expect, test } from "vitest";
import { outlineOf } from "../../../core/positioning/outline.ts";
import { sightingOf } from "../../../core/positioning/sighting.ts";
import { TrackFilter } from "../../../core/positioning/track-filter.ts";

const outline = outlineOf({ armM: 0.25, gearHeightM: 0.2, poleHeightM: 0.3 });
const sensor = { positionM: [0, 0, 0], up: [0, 0, 1] };
const echo = (ring, pointM, timeS = 0) => ({ timeS, pointM, ring, rangeM: 8, clearAbove: true, clearBelow: true });

test("a ring that clips the body's corner does not pull the position off the pole", () => {
  const { y } = sightingOf([echo(7, [7.95, 0.2, -0.08]), echo(8, [7.97, 0, 0.2])], sensor, outline);
  expect(y).toBeCloseTo(0);
});

test("a lone sliver beside the track gives the aircraft no speed", () => {
  const sliver = (y, timeS) => sightingOf([echo(8, [7.97, y, 0.1], timeS)], sensor, outline);
  const track = new TrackFilter(sliver(0, 0));
  for (let sweep = 1; sweep < 20; sweep++) track.take(sliver(0, sweep / 10));
  track.take(sliver(0.18, 2));
  expect(Math.abs(track.at().velocityMps[1])).toBeLessThan(0.1);
});

test("with the pole out of the fan, cuts through opposite sides of the body are one still aircraft", () => {
  const pole = (timeS) => sightingOf([echo(8, [7.97, 0, 0.1], timeS)], sensor, outline);
  const cut = (y, timeS) =>
    sightingOf(
      [-0.05, 0, 0.05].map((asideM) => ({ ...echo(15, [7.84, y + asideM, 0], timeS), clearAbove: false })),
      sensor,
      outline,
    );
  const track = new TrackFilter(pole(0));
  for (let sweep = 1; sweep < 20; sweep++) track.take(pole(sweep / 10));
  for (let sweep = 20; sweep < 30; sweep++) {
    const sighting = cut(sweep % 4 < 2 ? 0.15 : -0.15, sweep / 10);
    expect(track.misfit(sighting)).toBeLessThan(1);
    track.take(sighting);
    expect(Math.abs(track.at().positionM[1])).toBeLessThan(0.1);
  }
});
