// Flights of a campaign written by hand, so that its statistics can be tested without the twin.

/** By default one that passes every check of `scenarioOf()`. */
export const trial = (seed, changes = {}) => ({
  seed,
  windMps: 0.5,
  coveragePct: 90,
  ofInspectablePct: 98,
  blurredPct: 0,
  minClearanceM: 1.15,
  collisions: 0,
  minBatteryPct: 50,
  fenceRoomM: 2,
  strayM: [0.02, 0.02],
  durationS: 100,
  longestSilenceS: 0.1,
  completed: true,
  endReason: "the mission was flown to its end",
  failsafes: [],
  closePasses: [{ positionM: [7, 0, 2], clearanceM: 1.15 }],
  ...changes,
});

export const trials = (count, changesFor = () => ({})) =>
  Array.from({ length: count }, (_, seed) => trial(seed, changesFor(seed)));
