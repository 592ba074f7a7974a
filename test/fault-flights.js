// Flights with random faults at random times, each beside what the pre-flight said of that fault at that time.
import { FixPublisher } from "../bridge/tracker/publisher.ts";
import { add, distance, normalise, scale } from "../core/math/frames.ts";
import { createRandom, deriveSeed, gaussianVec } from "../core/math/random.ts";
import { faultSchema } from "../core/schema/scenario/faults.ts";
import { singleFaultsOf } from "../preflight/faults/single-faults.ts";
import { timingOf } from "../preflight/timed-path.ts";
import { assess } from "../report/assess.ts";
import { PRESETS } from "../scenarios/presets.ts";
import { trialSeeds } from "../sim/disturbance.ts";
import { Scanner } from "../sim/lidar/scanner.ts";
import { onSatellites, onTestbed, PROFILES } from "./bridge/aircraft/testbed.js";
import { gradingOf, planWith } from "./plans.js";
import { box } from "./shapes.js";

/** A LiDAR finds its place by these. */
const WALLS = [...box([16, -14, 0], [16.3, 14, 4]), ...box([-14, 14, 0], [16, 14.3, 4])];
const STRUCTURES = {
  rack: [
    ...[-3, 2.7].flatMap((x) => box([x, -0.15, 0], [x + 0.3, 0.15, 5.5])),
    ...[1.6, 5.5].flatMap((z) => box([-3, -0.8, z], [3, 0.8, z + 0.3])),
  ],
  deck: [
    ...box([-3.5, -1.5, 4.5], [3.5, 1.5, 5]),
    ...[-3.2, 2.6].flatMap((x) => box([x, -0.3, 0], [x + 0.6, 0.3, 4.5])),
  ],
  kiosk: [...box([-1, -1, 0], [1, 1, 2.5]), ...box([-1.6, -1.6, 2.5], [1.6, 1.6, 2.7])],
};

const SITES = [
  { structure: "rack", kind: "rtk", windMps: 4, standoffM: 2 },
  { structure: "deck", kind: "rtk", windMps: 0, standoffM: 3 },
  { structure: "kiosk", kind: "rtk", windMps: 2, standoffM: 3 },
  { structure: "rack", kind: "lidar", windMps: 0, standoffM: 2 },
  { structure: "deck", kind: "lidar", windMps: 4, standoffM: 2 },
  { structure: "kiosk", kind: "lidar", windMps: 2, standoffM: 3 },
];

/** The first sortie of the site's plan, and what pre-flight says of each fault in it. */
async function prepare({ structure, kind, windMps, standoffM }, minIntervalS) {
  const grading = gradingOf(
    { structure: STRUCTURES[structure], walls: WALLS },
    {
      scene: { groundZ: 0 },
      home: [0, -8, 0],
      origin: { latDeg: 47.39, lonDeg: 8.54, altitudeAmslM: 488 },
      targets: [{ min: [-4, -2, 0], max: [4, 2, 6] }],
      inspection: { standoffM, clearanceM: 0.6, marginM: 0.5, goalPct: 50, capture: "moving" },
      vehicle: { maxSpeedMps: 1.5 },
      cameras: PRESETS["mavic-air"].cameras.map((camera) => ({ ...camera, minIntervalS })),
      positioning: { kind, ...(kind === "lidar" && { maxStations: 1 }) },
      wind: { speedMps: windMps, fromDeg: 270 },
    },
  );
  const planned = await planWith(grading);
  const mission = { ...planned, sorties: planned.sorties.slice(0, 1) };
  const timing = timingOf(mission);
  return { grading, mission, path: timing.paths[0], stated: await singleFaultsOf(grading, mission, timing) };
}

const pick = (random, choices) => choices[Math.floor(random() * choices.length)];
const briefOrLasting = (random) => (random() < 0.5 ? 0.5 + 10 * random() : 300);

/** For each kind of fault, the row of the pre-flight that speaks of it and a draw of its settings. */
const FAULTS = {
  "tracker-loss": ["position-lost", (random) => ({ durationS: briefOrLasting(random) })],
  "position-jump": [
    "position-jump",
    (random) => ({
      durationS: briefOrLasting(random),
      offsetM: scale(normalise(gaussianVec(random, 1)), 0.1 + 3 * random() ** 2),
    }),
  ],
  "broker-restart": ["pilot-lost", (random) => ({ durationS: briefOrLasting(random) })],
  "message-loss": ["pilot-lost", (random) => ({ share: 0.1 + 0.7 * random() })],
  "message-delay": ["pilot-lost", (random) => ({ delayS: 0.1 + random() })],
  gust: ["gust", (random) => ({ fromDeg: Math.round(360 * random()) })],
  "weak-motor": ["weak-motor", (random) => ({ motor: pick(random, [1, 2, 3, 4]) })],
  "weak-battery": ["weak-battery", () => ({})],
  "stuck-gimbal": ["called-off", () => ({})],
  "dead-camera": ["called-off", () => ({})],
  operator: ["called-off", (random) => ({ action: pick(random, ["return", "land"]) })],
};
const KINDS = Object.keys(FAULTS);
/** Twice as long as a battery lasts. */
const ENDLESS_S = 2000;

const isLive = ({ atS, durationS = Infinity }, timeS) => timeS >= atS && timeS < atS + durationS;

/** The real tracker on the twin's packets. `lineFaults` act on its fixes on their way to the bridge. */
function packetTracker({ grading: { scene }, mission }, seed, lineFaults) {
  const scanner = new Scanner(scene, mission, seed);
  let publisher;
  return (truth, bed) => {
    publisher ??= new FixPublisher(mission, scene, (topic, message) => {
      if (topic !== "tracker/fix") return;
      const live = lineFaults.filter((fault) => isLive(fault, bed.state.timeS));
      if (live.some(({ kind }) => kind === "tracker-loss" || kind === "broker-restart")) return;
      const offsetM = live.find(({ kind }) => kind === "position-jump")?.offsetM;
      bed.bus.publish(topic, offsetM ? { ...message, positionM: add(message.positionM, offsetM) } : message);
    });
    publisher.hearSortie(0);
    for (const packet of scanner.packetsUntil(truth, 0)) publisher.push(packet);
    publisher.hearClock(truth.timeS);
  };
}

/** In place of a setpoint that is lost or delayed goes a stale one, which the bridge drops and which keeps the clock going. */
function spoilSetpoints(bed, lineFaults, random) {
  const waiting = [];
  bed.tamper = (setpoint) => {
    const isLost = lineFaults
      .filter((fault) => isLive(fault, setpoint.timeS))
      .some(({ kind, share }) => kind === "broker-restart" || (kind === "message-loss" && random() < share));
    const delayS = lineFaults.find((fault) => fault.kind === "message-delay" && isLive(fault, setpoint.timeS))?.delayS;
    if (!isLost) waiting.push({ setpoint, dueS: setpoint.timeS + (delayS ?? 0) });
    const due = waiting.splice(0, waiting.findLastIndex(({ dueS }) => dueS <= setpoint.timeS) + 1);
    const sent = due.map((each) => each.setpoint);
    return sent.at(-1) === setpoint ? sent : [...sent, { ...setpoint, timeS: setpoint.timeS - 1 }];
  };
}

/** `vehicle` is "twin" or a profile behind the bridge. A second fault comes within 10 s of the first. */
async function flyWithFaults(site, vehicle, index, kinds) {
  const { grading, path, stated } = site;
  const seed = trialSeeds(1, index + 1).at(-1);
  const random = createRandom(deriveSeed(seed, "faults"));
  const plannedS = random() * path.at(-1).timeS;
  const due = kinds.map((kind, order) => ({ kind, afterS: order * 10 * random(), ...FAULTS[kind][1](random) }));
  const [twinFaults, lineFaults] = [[], []];
  const mission = { ...site.mission, scenario: { ...site.mission.scenario, faults: twinFaults } };
  const tracked = mission.scenario.positioning.kind === "lidar";
  const isOnLine = (kind) => /^(broker|message)/.test(kind) || (tracked && /^(tracker|position)/.test(kind));
  let reached = 0;

  function strike(bed, { afterS: _, ...settings }) {
    const onLine = vehicle !== "twin" && isOnLine(settings.kind);
    const nowS = vehicle === "twin" || onLine ? bed.state.timeS : bed.aircraft.timeS;
    const fault = faultSchema.parse({ ...settings, atS: nowS });
    if (vehicle !== "twin" && fault.kind === "operator") bed.order(fault.action);
    else (onLine ? lineFaults : twinFaults).push(fault);
    if (onLine && lineFaults.length === 1) spoilSetpoints(bed, lineFaults, random);
  }

  // The aircraft's clock is not the plan's, so the fault strikes when the aircraft has come to the place.
  function script(bed) {
    const { mode, positionM, timeS } = bed.state;
    if (timeS > ENDLESS_S) throw new Error(`Flight ${index} does not end.`);
    const gapM = (step) => distance(path[step].positionM, positionM);
    if (mode === "following" && !bed.marks.has("first")) {
      const ahead = Array.from({ length: Math.min(30, path.length - reached) }, (_, step) => reached + step);
      reached = ahead.reduce((best, step) => (gapM(step) < gapM(best) ? step : best));
    }
    const isThere = mode === "landing" || (mode === "following" && path[reached].timeS >= plannedS);
    const sinceS = bed.once("first", isThere);
    for (const [order, fault] of due.entries()) bed.once(order, sinceS >= fault.afterS, () => strike(bed, fault));
  }

  const { flight, marks, states } = await onTestbed(vehicle, {
    ...onSatellites(vehicle, mission),
    ...{ script, scene: grading.scene, space: tracked ? undefined : grading.space },
    ...{ aircraft: { seed }, untilDown: true, track: tracked && packetTracker(site, seed, lineFaults) },
  });
  const struckS = path[reached].timeS;
  const row = stated.find(({ id }) => id === FAULTS[kinds[0]][0]);
  const isAmong = ({ stretches }) => stretches.some(({ fromS, toS }) => struckS >= fromS && struckS <= toS);
  const { report } = assess(grading, mission, flight, { name: "site" });
  const pilotActed = flight.events.some(({ cause }) => cause && cause !== "operator");
  const vehicleActed = states.some(({ mode }) => mode === "holding" || mode === "manual");
  const failed = report.checks.filter(({ passed }) => !passed).map(({ id }) => id);
  // An operator's order is no fault, and a bridge cannot know of a fault that has no effect.
  const played = twinFaults.filter(({ kind, atS }) => kind !== "operator" && atS < flight.track.at(-1).timeS);
  const live = vehicle === "twin" ? played : [];
  return {
    ...{
      vehicle,
      index,
      tracked,
      row: row.id,
      faults: due.filter((_, order) => marks.has(order)),
      struckS,
      endReason: flight.endReason,
    },
    contact: flight.collisions.length > 0,
    calledContact: isAmong(row.contact),
    calledSurvivable: !isAmong(row.atRisk),
    hidden:
      (pilotActed && !failed.includes("failsafes")) ||
      (vehicleActed && failed.every((id) => id === "coverage")) ||
      live.length > (report.faults?.length ?? 0),
  };
}

const prepared = new Map();

/** The flight of this number, which is the same on every run. Half are direct, and every fourth has two faults. */
export async function faultFlight(index) {
  const random = createRandom(deriveSeed(index, "fault flight"));
  const vehicle = random() < 0.5 ? "twin" : pick(random, PROFILES);
  const site = pick(random, SITES);
  // RosettaDrone is slow to turn the gimbal, and arms only for a plan that allows for it.
  const minIntervalS = vehicle === "rosettadrone" ? 2.5 : 0.5;
  const key = JSON.stringify([site, minIntervalS]);
  if (!prepared.has(key)) prepared.set(key, await prepare(site, minIntervalS));
  const kinds = Array.from({ length: index % 4 === 3 ? 2 : 1 }, () => pick(random, KINDS));
  return { site, ...(await flyWithFaults(prepared.get(key), vehicle, index, kinds)) };
}
