// Puts the tracker on the bus: its fixes, on the vehicle's clock, and its status.
import { fixOf } from "../../core/positioning/fix.ts";
import type { Bus } from "../../core/protocol/bus/bus.ts";
import { trim } from "../../core/protocol/bus/wire.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Fix, TrackerStatus } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { type Station, stationOf } from "../../core/schema/scenario/positioning.ts";
import { type Sweep, Tracker } from "./tracker.ts";

/** The two clocks are compared at each of the vehicle's states, and the median of this many is used. */
const CLOCK_SAMPLES = 15;
/** A sample that differs by more is from a clock that was set. */
const CLOCK_JUMP_S = 1;

export class FixPublisher {
  readonly tracker: Tracker;
  private station: number;
  private sweep: Sweep = { timeS: 0, state: "localising" };
  private offsetsS: number[] = [];
  private offsetS = 0;
  private comparedAtS: number | undefined;

  constructor(
    private readonly mission: Pick<Mission, "scenario" | "sorties">,
    scene: Scene,
    private readonly publish: Bus["publish"],
    station = mission.sorties[0]!.station ?? 0,
  ) {
    this.station = station;
    this.tracker = new Tracker(scene, mission.scenario, this.rough());
  }

  get status(): TrackerStatus {
    const { sweep, station, tracker } = this;
    const reason = sweep.state === "localising" ? sweep.refusal : undefined;
    return { timeS: trim((tracker.timeS ?? 0) + this.offsetS), state: sweep.state, station, ...(reason && { reason }) };
  }

  /** The time of a state that the vehicle has just sent. */
  hearClock(vehicleS: number): void {
    const sensorS = this.tracker.timeS;
    // A silent sensor's clock stands still, and says nothing.
    if (sensorS === undefined || sensorS === this.comparedAtS) return;
    this.comparedAtS = sensorS;
    const jumped = Math.abs(vehicleS - sensorS - this.offsetS) > CLOCK_JUMP_S;
    this.offsetsS = [...(jumped ? [] : this.offsetsS.slice(1 - CLOCK_SAMPLES)), vehicleS - sensorS];
    this.offsetS = this.offsetsS.toSorted((a, b) => a - b)[(this.offsetsS.length - 1) >> 1]!;
  }

  hearSortie(sortie: number): void {
    const flown = this.mission.sorties[sortie];
    if (!flown) return;
    this.station = flown.station ?? 0;
    this.tracker.expect(this.rough());
  }

  /** Publishes the fix, if the packet gives one, and the status, if it changes. */
  push(packet: Uint8Array): Fix | undefined {
    const sweep = this.tracker.push(packet);
    if (!sweep) return undefined;
    const before = this.status;
    this.sweep = sweep;
    const fix = fixOf(sweep, this.offsetS);
    if (fix) this.publish("tracker/fix", fix);
    if (sweep.state !== before.state || this.status.reason !== before.reason) this.publishStatus();
    return fix;
  }

  publishStatus(): void {
    this.publish("tracker/status", { ...this.status, sensorS: this.tracker.timeS });
  }

  private rough(): Station {
    return stationOf(this.mission.scenario.positioning, { station: this.station })!;
  }
}
