import fc from "fast-check";
import { expect, test } from "vitest";
import { createRandom } from "../../core/math/random.ts";
import { chanceAtMostPct, confidentRank, flightsToShow, spreadOf } from "../../preflight/statistics.ts";

test("the bound on a chance has the known values", () => {
  // With no event, and with all but one, the bound has a closed form.
  for (const flights of [1, 5, 100, 100_000]) {
    expect(chanceAtMostPct(0, flights, 95)).toBeCloseTo(100 * (1 - 0.05 ** (1 / flights)), 8);
    expect(chanceAtMostPct(flights - 1, flights, 95)).toBeCloseTo(100 * 0.95 ** (1 / flights), 4);
  }
  // The upper ends of the tabulated two-sided 95 % intervals.
  expect(chanceAtMostPct(5, 10, 97.5)).toBeCloseTo(81.29, 2);
  expect(chanceAtMostPct(10, 100, 97.5)).toBeCloseTo(17.62, 2);
  expect([chanceAtMostPct(0, 0, 95), chanceAtMostPct(7, 7, 95)]).toEqual([100, 100]);
});

test("the number of flights asked for is the least that shows the bound", () => {
  fc.assert(
    fc.property(fc.double({ min: 0.01, max: 90, noNaN: true }), (chancePct) => {
      const flights = flightsToShow(chancePct, 95);
      expect(chanceAtMostPct(0, flights, 95)).toBeLessThanOrEqual(chancePct + 1e-9);
      expect(chanceAtMostPct(0, flights - 1, 95)).toBeGreaterThan(chancePct - 1e-9);
    }),
    { seed: 1 },
  );
});

test("a percentile is stated only by enough flights", () => {
  const upTo = (count) =>
    spreadOf(
      Array.from({ length: count }, (_, index) => count - index),
      95,
    );
  expect(upTo(18)).toEqual({ min: 1, p5: null, p5AtLeast: null, median: 9.5, max: 18 });
  expect(upTo(19)).toMatchObject({ p5: 1, p5AtLeast: null });
  // Wilks's sample sizes for 95 % of a population with 95 % confidence.
  expect([58, 59, 92, 93, 123, 124].map((flights) => confidentRank(flights, 95))).toEqual([0, 1, 1, 2, 2, 3]);
});

test("the stated 5th percentile holds on fresh draws", () => {
  const random = createRandom(1);
  const campaigns = Array.from({ length: 2000 }, () => spreadOf(Array.from({ length: 100 }, random), 95));
  // The draws are even from 0 to 1, so a value is also the chance of falling below it.
  const meanShortfall = campaigns.reduce((sum, { p5 }) => sum + p5, 0) / campaigns.length;
  expect(meanShortfall).toBeCloseTo(5 / 101, 2);
  expect(campaigns.filter(({ p5AtLeast }) => p5AtLeast > 0.05).length / campaigns.length).toBeLessThan(0.05);
});
