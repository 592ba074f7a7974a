// Real firmware flies a whole inspection through the bridge. docs/firmware.md says how to run these tests.
import { describe, expect, test } from "vitest";
import { readFlightLog } from "../../report/recorder/read-log.ts";
import { onceover } from "../onceover.js";
import { resultOf } from "../yard.js";
import { AUTOPILOTS } from "./autopilots.js";
import { report, startFlight } from "./site.js";

const figuresOf = ({ ofInspectablePct, minClearanceM, trackingRmsM, durationS }) => ({
  ofInspectablePct,
  minClearanceM,
  trackingRmsM,
  durationS,
});

describe.each(AUTOPILOTS)("$title", (autopilot) => {
  test.each(["tracker", "satellites"])("flies a whole mission by %s", async (positioning) => {
    const { path, parts, notices } = await startFlight(autopilot, positioning);
    const { verdict, flown } = await resultOf(parts.pilot.ended);
    const twin = await resultOf(onceover(["fly", "mission.json", "--json", "--out", "twin"], path()));
    const { flight, mission } = await readFlightLog(path("firmware/flight.mcap"));
    report(`${autopilot.title} by ${positioning}`, {
      twin: { ...figuresOf(twin.flown), photos: mission.summary.photos },
      firmware: { ...figuresOf(flown), photos: flight.shots.length },
      notices,
    });
    expect(verdict).toBe("go");
    expect(flight).toMatchObject({ completed: true, collisions: [], vehicle: `simulated ${autopilot.vehicle}` });
    expect(Math.abs(flown.ofInspectablePct - twin.flown.ofInspectablePct)).toBeLessThan(1);
  });
});
