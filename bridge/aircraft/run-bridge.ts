// Joins the bridge to a link, a bus and a timer.
import { interval, type Observable, Subject, Subscription } from "rxjs";
import type { Bus } from "../../core/protocol/bus/bus.ts";
import type { Link } from "../../core/protocol/mavlink/link.ts";
import type { Topic } from "../../core/schema/messages.ts";
import { Bridge, type BridgeSettings } from "./bridge.ts";

export const BRIDGE_LISTENS_TO: Topic[] = ["pilot/setpoint", "pilot/event", "tracker/fix", "operator/command"];
const STEP_S = 0.05;

export interface RunningBridge {
  bridge: Bridge;
  /** Emits after each of the bridge's ticks, and at least 20 times a second on the wall clock. */
  ticks: Observable<void>;
  stop(): void;
}

export function runBridge(settings: BridgeSettings, link: Link, bus: Bus): RunningBridge {
  const bridge = new Bridge(settings, bus.publish, (bytes) => link.write(bytes));
  const { clock } = bridge;
  const ticks = new Subject<void>();
  const startMs = performance.now();
  const readWall = () => clock.readWall((performance.now() - startMs) / 1000);
  let tickedS = 0;
  const tick = () => {
    tickedS = clock.nowS;
    bridge.tick();
  };

  const running = new Subscription();
  running.add(
    link.batches.subscribe((frames) => {
      readWall();
      bridge.readFrames(frames);
      if (!clock.ledByAircraft || clock.nowS < tickedS + 0.8 * STEP_S) return;
      tick();
      ticks.next();
    }),
  );
  running.add(
    bus.deliveries.subscribe((delivery) => {
      readWall();
      bridge.readBus(delivery);
    }),
  );
  running.add(bus.online.subscribe((online) => online || bridge.brokerLost()));
  // Timers run before sockets are read. After a stall of this process, what has come meanwhile must count first.
  const onTimer = () => {
    if (running.closed) return;
    readWall();
    if (!clock.ledByAircraft) tick();
    ticks.next();
  };
  running.add(interval(1000 * STEP_S).subscribe(() => setImmediate(onTimer)));
  return { bridge, ticks, stop: () => running.unsubscribe() };
}
