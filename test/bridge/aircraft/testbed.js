// One flight by the real pilot, on the twin or, through the bridge and a real socket, on an imitated autopilot.
import { flyMission } from "../../../app/fly.ts";
import { rehearse } from "../../../app/rehearse.ts";
import { BRIDGE_LISTENS_TO, runBridge } from "../../../bridge/aircraft/run-bridge.ts";
import { safeToStop, settledChecklist } from "../../../bridge/aircraft/waits.ts";
import { createRandom, gaussian } from "../../../core/math/random.ts";
import { localNetwork } from "../../../core/protocol/bus/bus.ts";
import { openLink } from "../../../core/protocol/mavlink/link.ts";
import { farEnd, parseLinkAddress } from "../../../core/protocol/mavlink/link-address.ts";
import { TOPICS } from "../../../core/schema/messages.ts";
import { avoidsShade, fliesBy } from "../../../core/schema/scenario/positioning.ts";
import { disturbanceOf } from "../../../sim/disturbance.ts";
import { runInLockstep, TWIN_LISTENS_TO } from "../../../sim/lockstep.ts";
import { SIM_CLOCK_LISTENS_TO } from "../../../sim/mavlink/sim-clock.ts";
import { Twin } from "../../../sim/twin.ts";
import { bareWall, missionOf, porch, scenarioOf, waypoint } from "../../missions.js";
import { permitFor } from "./scripted.js";

export const PROFILES = ["px4", "ardupilot", "rosettadrone"];
const FIX_SIGMA_M = 0.015;
const [roofed, open] = [porch(), bareWall()];
const sceneOf = ({ scenario }) => (avoidsShade(scenario.positioning) ? open : roofed);

/** Four photos of the porch's wall, to either side of the way out and at headings all round, so that a mirror shows. */
export function testbedSortie(yawDeg = 0) {
  const [home, above] = [waypoint([0, 0, 0], yawDeg), waypoint([0, 0, 1.8], yawDeg)];
  const photos = [
    waypoint([4, 1, 2], 20, -30, ["gimbal"]),
    waypoint([5, 3, 3], 100, -90, ["gimbal", "up-front", "up-rear"]),
    waypoint([4, 2, 2.5], 175, 10, ["gimbal"]),
    waypoint([2, -1, 2], -170, 0, ["up-rear"]),
  ];
  return [home, above, ...photos, above, home];
}

export function testbedMission({ kind = "lidar", yawDeg, sorties = 1, vehicle, ...rest } = {}) {
  const scenario = scenarioOf({ positioning: { kind }, vehicle: { maxSpeedMps: 1, ...vehicle }, ...rest });
  return missionOf(scenario, Array(sorties).fill(testbedSortie(yawDeg)));
}

/**
 * A mission on the best satellite fix that a vehicle reports. RosettaDrone reports a plain fix even with RTK, so its
 * mission is planned for that, while its aircraft is as accurate as the others.
 */
export function onSatellites(vehicle, mission) {
  const { scenario } = mission;
  if (vehicle !== "rosettadrone" || scenario.positioning.kind !== "rtk") return { mission };
  const positioning = { ...scenario.positioning, kind: "gnss" };
  return { mission: { ...mission, scenario: { ...scenario, positioning } }, aircraftsMission: mission };
}

/** What a test sees and steers. `script` is called with it after each state. */
class Testbed {
  states = [];
  truths = [];
  notices = [];
  believedPhotos = [];
  /** The frames that the aircraft received. */
  heard = [];
  /** The tracker's error; undefined while it gives no fix. */
  trackerOffM = [0, 0, 0];
  /** Turns each of the pilot's setpoints into those that are sent. */
  tamper = (setpoint) => [setpoint];
  marks = new Map();
  /** A simulated aircraft that has crashed falls silent, and the pilot need not wait for it. */
  crash = new AbortController();

  get state() {
    return this.states.at(-1);
  }

  /** Runs `act` the first time that `when` holds, and gives the seconds since then. */
  once(name, when, act) {
    if (when && !this.marks.has(name)) {
      this.marks.set(name, this.state.timeS);
      act?.();
    }
    return this.state.timeS - (this.marks.get(name) ?? Infinity);
  }

  /** Whether the aircraft is well into its first level leg, at full speed. */
  get cruising() {
    return this.state.mode === "following" && this.state.positionM[0] > 1.5;
  }

  order(action) {
    this.bus.publish("operator/command", { id: `${action}-${this.state.sequence}`, timeS: this.state.timeS, action });
  }

  /** Seconds from a mark to the first state in a mode. */
  delayS(name, mode) {
    const markS = this.marks.get(name);
    return (this.states.find((state) => state.timeS >= markS && state.mode === mode)?.timeS ?? Infinity) - markS;
  }

  /** The true positions between two times, counted from a mark. */
  pathM(name, fromS, toS) {
    const markS = this.marks.get(name);
    return this.truths
      .filter(({ timeS }) => timeS >= markS + fromS && timeS <= markS + toS)
      .map(({ positionM }) => positionM);
  }
}

async function listen(bed, network, script) {
  const random = createRandom(1);
  bed.bus = await network(TOPICS);
  bed.bus.deliveries.subscribe(({ topic, message }) => {
    if (topic === "vehicle/notice") bed.notices.push(message.text);
    if (topic === "twin/collision" && bed.aircraft) bed.crash.abort();
    if (topic === "vehicle/photo") bed.believedPhotos.push(message);
    if (topic === "vehicle/state" && message.sequence !== bed.state?.sequence) {
      bed.states.push(message);
      script?.(bed);
    }
    if (topic !== "twin/truth") return;
    bed.truths.push(message);
    if (!fliesBy(bed.mission.scenario.positioning, "lidar")) return;
    if (bed.track) return bed.track(message, bed);
    if (!bed.trackerOffM) return;
    const positionM = message.positionM.map(
      (value, axis) => value + bed.trackerOffM[axis] + FIX_SIGMA_M * gaussian(random),
    );
    bed.bus.publish("tracker/fix", { timeS: message.timeS, positionM, sigmaM: Array(3).fill(FIX_SIGMA_M) });
  });
}

function fly(bed, network, options) {
  const tampered = async (topics) => {
    const bus = await network(topics);
    const publish = (topic, message) => {
      for (const sent of topic === "pilot/setpoint" ? bed.tamper(message) : [message]) bus.publish(topic, sent);
    };
    return { ...bus, publish };
  };
  const { scene, space } = bed;
  return flyMission(bed.pilotsMission ?? bed.mission, scene, tampered, {
    patienceS: 60,
    space,
    leaving: bed.crash.signal,
    ...options,
  });
}

async function flyTwin(bed, network, { aircraft: { seed = 1 } = {} }) {
  const twin = await Twin.create(bed.mission, bed.scene, seed, disturbanceOf(bed.mission.scenario, seed));
  const run = (bus, signal) => runInLockstep(twin, bus, { signal });
  bed.flight = await fly(bed, network, { participants: [{ listensTo: TWIN_LISTENS_TO, run }] });
  twin.free();
}

async function flyBridge(bed, network, profile, options) {
  const { mission } = bed;
  const { scheme = "udp", aircraft = {}, bridge = {}, northDeg, flies = true, waitS = 60 } = options;
  const link = await openLink(parseLinkAddress(`${scheme}://127.0.0.1:0`));
  const aircraftLink = await openLink(farEnd(parseLinkAddress(`${scheme}://127.0.0.1:${link.port}`)));
  aircraftLink.batches.subscribe((frames) => bed.heard.push(...frames));
  const settings = { mission, profile, permit: permitFor(mission), arm: true, clock: "aircraft", northDeg, ...bridge };
  const running = runBridge(settings, link, await network(BRIDGE_LISTENS_TO));
  bed.bridge = running.bridge;
  const stop = new AbortController();
  const rehearsal = rehearse(options.aircraftsMission ?? mission, bed.scene, {
    ...{ profile, seed: 1, northDeg, link: aircraftLink, speed: 1e4, signal: stop.signal, ...aircraft },
    bus: await network(SIM_CLOCK_LISTENS_TO),
    onStart: (started) => Object.assign(bed, { aircraft: started }),
  });
  try {
    const overdue = () => bed.states.length > 150;
    const settling = settledChecklist(running, { waitS, linkText: "", tell() {}, signal: stop.signal });
    const late = new Promise((resolve) =>
      running.ticks.subscribe(() => overdue() && resolve(running.bridge.checklist())),
    );
    bed.checklist = await Promise.race([settling, late]);
    settling.catch(() => {});
    if (!flies) return;
    bed.flight = await fly(bed, network);
    if (options.untilDown) await safeToStop(running, bed.crash.signal);
  } finally {
    stop.abort();
    bed.outcome = await rehearsal;
    running.stop();
    link.close();
    aircraftLink.close();
  }
}

/** `vehicle` is "twin" or a profile. `track` is given each truth, and replaces the tracker of plain noise. */
export async function onTestbed(vehicle, { mission = testbedMission(), pilotsMission, script, ...options } = {}) {
  const { scene = sceneOf(mission), space, track } = options;
  const bed = Object.assign(new Testbed(), { mission, pilotsMission, scene, space, track });
  const network = localNetwork();
  await listen(bed, network, script);
  await (vehicle === "twin" ? flyTwin(bed, network, options) : flyBridge(bed, network, vehicle, options));
  return bed;
}
