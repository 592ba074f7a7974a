// Wires a bridge to its link, the operator's keys and, where asked, a tracker and a rehearsing twin.

import { dirname, join } from "node:path";
import { armingPermitOf, type LoadedMission } from "../bridge/aircraft/arming-permit.ts";
import { type ChecklistItem, checklistText, verdictItem } from "../bridge/aircraft/checklist.ts";
import { BRIDGE_LISTENS_TO, type RunningBridge, runBridge } from "../bridge/aircraft/run-bridge.ts";
import { shuttersOf } from "../bridge/aircraft/shutters.ts";
import { safeToStop, settledChecklist } from "../bridge/aircraft/waits.ts";
import { OPERATOR_LISTENS_TO, Operator } from "../bridge/operator.ts";
import type { PacketSource } from "../bridge/tracker/sources.ts";
import type { Network } from "../core/protocol/bus/bus.ts";
import type { ProfileName } from "../core/protocol/mavlink/constants.ts";
import { type Link, openLink } from "../core/protocol/mavlink/link.ts";
import { farEnd, type LinkAddress, parseLinkAddress } from "../core/protocol/mavlink/link-address.ts";
import { usesTracker } from "../core/schema/mission.ts";
import { PREFLIGHT_FILE } from "../core/schema/preflight.ts";
import { chargesNeededPct } from "../core/trajectory/duration.ts";
import type { Outcome } from "./cli/command.ts";
import type { HardwareFlags } from "./cli/hardware-options.ts";
import { hearOperator } from "./cli/keys.ts";

export interface BridgeRequest extends Omit<HardwareFlags, "link"> {
  profile: ProfileName;
  missionPath: string;
  /** "twin" rehearses: the twin answers as the aircraft, and as its LiDAR, on free loopback ports. */
  link: LinkAddress | "twin";
  /** Where a tracker in this process listens, if the mission needs one and none runs elsewhere. */
  tracker?: PacketSource;
  speed?: number;
  seed?: number;
  note(text: string): void;
}

interface Cleared {
  running: RunningBridge;
  /** Aborts when the operator quits. */
  leaving: AbortSignal;
  /** Waits until the aircraft is safe, and stops the bridge and all beside it. */
  shutDown(): Promise<void>;
}

function checklistOutcome(checklist: ChecklistItem[], arm: boolean): Outcome {
  const ready = checklist.every(({ passed }) => passed);
  const whenReady = checklist.some(({ rehearsalOnly }) => rehearsalOnly)
    ? "Ready for a rehearsal only. Add --arm to fly it."
    : "All is ready. Add --arm to fly.";
  const ending = ready ? whenReady : arm ? "Nothing was armed." : "Not ready to fly.";
  const items = checklist.map(({ lasting: _, ...item }) => item);
  return {
    json: { armed: false, ready, checklist: items },
    text: `${checklistText(checklist)}\n\n${ending}`,
    noGo: !ready,
  };
}

/** Resolves with the port that the tracker listens on. A later failure of it is only told: the bridge's watchdog acts. */
async function startTracker(
  { mission, scene }: LoadedMission,
  network: Network,
  source: PacketSource,
  request: BridgeRequest,
  signal: AbortSignal,
) {
  const { runTracker, trackerListensTo } = await import("../bridge/tracker/run-tracker.ts");
  const { TrackLog } = await import("../bridge/tracker/track-log.ts");
  const trackLog = new TrackLog(request.note, false);
  const bus = await network(trackerListensTo(source));
  return new Promise<number>((onListening, reject) => {
    let listening = false;
    runTracker(mission, scene, bus, {
      source,
      signal,
      onListening: (port) => {
        listening = true;
        onListening(port);
      },
      onStatus: (status, { tracker }) => trackLog.addStatus(status, tracker.fit),
    }).catch((error) => (listening ? request.note(`The tracker failed: ${error.message}`) : reject(error)));
  });
}

async function startTwin(
  { mission, scene }: LoadedMission,
  network: Network,
  link: Link,
  request: BridgeRequest,
  signal: AbortSignal,
  lidarPort?: number,
) {
  const { rehearse } = await import("./rehearse.ts");
  const { SIM_CLOCK_LISTENS_TO } = await import("../sim/mavlink/sim-clock.ts");
  const { profile, speed, north: northDeg, seed = mission.seed } = request;
  const lidar = lidarPort === undefined ? undefined : { host: "127.0.0.1", port: lidarPort };
  const bus = await network(SIM_CLOCK_LISTENS_TO);
  const twinLink = await openLink(farEnd(parseLinkAddress(`udp://127.0.0.1:${link.port}`)));
  rehearse(mission, scene, { profile, seed, northDeg, speed, link: twinLink, lidar, bus, signal })
    .catch((error) => request.note(`The twin failed: ${error.message}`))
    .finally(() => twinLink.close());
}

/** Runs the checklist. Only with `--arm`, and if it passes, is `use` called; else the checklist is the outcome. */
export async function withBridge(
  site: LoadedMission,
  network: Network,
  request: BridgeRequest,
  use: (cleared: Cleared) => Promise<Outcome>,
) {
  const { mission } = site;
  const { profile, arm = false, north: northDeg, positiveVz, note } = request;
  const preflightPath = request.preflight ?? join(dirname(request.missionPath), PREFLIGHT_FILE);
  const shutters = shuttersOf(mission.scenario.cameras, request.shutter);
  const rehearses = request.link === "twin";
  const cleared = armingPermitOf(site, preflightPath, chargesNeededPct(mission), dirname(request.missionPath));
  const permit = { ...cleared, sharesNorth: rehearses };
  if (arm && !permit.verdict.go) return checklistOutcome([verdictItem(permit)], arm);

  const address = request.link === "twin" ? parseLinkAddress("udp://127.0.0.1:0") : request.link;
  const link = await openLink(address);
  const parts = new AbortController();
  const closers = [() => link.close(), () => parts.abort()];
  const close = () => {
    for (const closer of closers.splice(0)) closer();
  };
  try {
    const source = usesTracker(mission) ? request.tracker : undefined;
    const lidarPort = source && (await startTracker(site, network, source, request, parts.signal));
    if (rehearses) await startTwin(site, network, link, request, parts.signal, lidarPort);
    const clock = request.clock ?? (rehearses ? "aircraft" : "wall");
    const settings = { mission, profile, permit, arm, clock, northDeg, shutters, positiveVz, notify: note };
    const running = runBridge(settings, link, await network(BRIDGE_LISTENS_TO));
    closers.push(running.stop);
    const operator = new Operator(await network(OPERATOR_LISTENS_TO), note, running.bridge);
    closers.push(
      hearOperator((order) => operator.give(order)),
      () => operator.close(),
    );

    const leaving = operator.leaving.signal;
    const checklist = await settledChecklist(running, {
      waitS: request.wait,
      linkText: address.text,
      tell: note,
      signal: leaving,
    });
    if (!arm || checklist.some(({ passed }) => !passed)) return checklistOutcome(checklist, arm);
    note(`${checklistText(checklist)}\n\n${operator.help}`);
    const shutDown = async () => {
      if (closers.length === 0) return;
      if (!running.bridge.atRest && !leaving.aborted)
        note(`The bridge stays on until the aircraft is down and disarmed. ${operator.help}`);
      await safeToStop(running, leaving);
      close();
    };
    return await use({ running, leaving, shutDown }).finally(shutDown);
  } finally {
    close();
  }
}
