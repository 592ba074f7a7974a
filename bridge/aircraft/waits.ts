// The waits of a process that holds a bridge: for the checklist, and for the aircraft to be safe before it ends.
import { filter, firstValueFrom } from "rxjs";
import { RunError } from "../../core/base/errors.ts";
import type { ChecklistItem } from "./checklist.ts";
import type { RunningBridge } from "./run-bridge.ts";

/** On the wall clock. */
const DEFAULT_WAIT_S = { heartbeat: 15, checklist: 60 };
const OUT_OF_REACH_S = 30;
/** On the vehicle's clock: how long a checklist must stand before it is believed. */
const STEADY_S = { passed: 1, failed: 3 };
const HANDING_OVER_S = 2;

function until({ ticks }: RunningBridge, done: (waitedS: number) => boolean): Promise<void> {
  const startMs = performance.now();
  return firstValueFrom(ticks.pipe(filter(() => done((performance.now() - startMs) / 1000))));
}

interface ChecklistWait {
  waitS?: number;
  linkText: string;
  /** Is told what is being waited for. */
  tell(text: string): void;
  signal: AbortSignal;
}

/** The checklist once it passes, or fails in a way that waiting cannot mend, or `waitS` is over. */
export async function settledChecklist(
  running: RunningBridge,
  { waitS, linkText, tell, signal }: ChecklistWait,
): Promise<ChecklistItem[]> {
  const { bridge } = running;
  const told = new Set<string>();
  let items = bridge.checklist();
  let standing = { outcome: "", sinceS: 0 };
  await until(running, (waitedS) => {
    signal.throwIfAborted();
    if (!bridge.heardAircraft && waitedS > (waitS ?? DEFAULT_WAIT_S.heartbeat)) {
      throw new RunError(
        `No autopilot was heard on ${linkText}. Check that the aircraft is on, and the address in --link.`,
      );
    }
    items = bridge.checklist();
    // Without a go the rest is still worth waiting for, as a dry run.
    const failed = items.slice(1).filter(({ passed }) => !passed);
    const outcome = failed.length === 0 ? "passed" : failed.some(({ lasting }) => lasting) ? "failed" : "";
    if (outcome !== standing.outcome) standing = { outcome, sinceS: bridge.clock.nowS };
    const [awaited] = failed;
    if (awaited && !outcome && waitedS > 3 && !told.has(awaited.name)) {
      told.add(awaited.name);
      tell(`Waiting for the ${awaited.name}: ${awaited.finding.split("\n")[0]}`);
    }
    return (
      waitedS > (waitS ?? DEFAULT_WAIT_S.checklist) ||
      (outcome !== "" && bridge.clock.nowS - standing.sinceS >= STEADY_S[outcome])
    );
  });
  return items;
}

/** Resolves once a flight is over, with the pilot gone and the motors off, or when signalled. */
export function flightOver(running: RunningBridge, signal: AbortSignal): Promise<void> {
  return until(running, () => signal.aborted || running.bridge.finished);
}

/**
 * Resolves once the bridge may stop: the motors are off, or the operator leaves an aircraft that can do without it, or
 * the aircraft is out of reach. One that cannot hold by itself needs the bridge until it is down.
 */
export function safeToStop(running: RunningBridge, leaving: AbortSignal): Promise<void> {
  const { bridge } = running;
  let leftAtS = Infinity;
  let heard = { timeS: bridge.clock.nowS, waitedS: 0 };
  return until(running, (waitedS) => {
    const { nowS } = bridge.clock;
    if (nowS > heard.timeS && bridge.linkSilenceS < 1) heard = { timeS: nowS, waitedS };
    if (leaving.aborted) leftAtS = Math.min(leftAtS, nowS);
    const outOfReach = waitedS - heard.waitedS > (leaving.aborted ? HANDING_OVER_S : OUT_OF_REACH_S);
    return bridge.atRest || outOfReach || (!bridge.isNeededAloft && nowS > leftAtS + HANDING_OVER_S);
  });
}
