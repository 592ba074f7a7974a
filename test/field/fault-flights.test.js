// The first flights of `npm run bench -- faults`, and those in which the link fails during the last landing.
import { expect, test } from "vitest";
import { faultFlight } from "../fault-flights.js";

test.each([...Array(60).keys(), 383, 1195, 1217, 1349, 1895])(
  "fault flight %i hides nothing, and survives one fault that pre-flight called survivable",
  async (index) => {
    const { hidden, faults, contact, calledSurvivable } = await faultFlight(index);
    expect({ struck: faults.length > 0, hidden }).toEqual({ struck: true, hidden: false });
    expect(faults.length === 1 && calledSurvivable && contact).toBe(false);
  },
);
