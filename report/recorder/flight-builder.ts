import { SILENCE_S } from "../../core/protocol/bus/gate.ts";
import { targetAt } from "../../core/protocol/bus/target.ts";
import type { Shot } from "../../core/schema/flight.ts";
import { type Flight, simulatedKind, type TrackPoint } from "../../core/schema/flight.ts";
import type { Envelope, Message, Photo, PilotEvent, Setpoint } from "../../core/schema/messages.ts";
import type { FixState } from "../../core/schema/scenario/positioning.ts";

type StateSample = Pick<TrackPoint, "timeS" | "positionM" | "yawDeg"> & { batteryPct: number | null };

const shotOf = ({ id: _, ...shot }: Photo): Shot => shot;

/**
 * Makes a `Flight` of the bus's messages, live or from a log. Where the twin's truth is among them it is used, and
 * otherwise what the vehicle believed.
 */
export class FlightBuilder {
  private info: Message<"vehicle/info"> = { kind: "unknown" };
  private pilotId: string | null = null;
  private hasTruth = false;
  private track: TrackPoint[] = [];
  /** It waits for the setpoint that answers it. */
  private sample?: StateSample;
  private setpoint?: Setpoint;
  private fix?: FixState;
  private readonly realShots: Shot[] = [];
  private readonly believedShots: Shot[] = [];
  private readonly collisions: Flight["collisions"] = [];
  private readonly events: PilotEvent[] = [];

  add({ topic, message }: Envelope): void {
    // A second pilot that is refused is no part of the flight.
    if (topic === "vehicle/state") this.pilotId = message.pilotId;
    else if ("pilotId" in message && message.pilotId !== (this.pilotId ?? message.pilotId)) return;

    if (topic === "twin/truth") this.addTruth(message);
    else if (topic === "vehicle/state") this.addState(message);
    else if (topic === "pilot/setpoint") this.setpoint = message;
    else if (topic === "twin/photo") this.realShots.push(shotOf(message));
    else if (topic === "vehicle/photo") this.believedShots.push(shotOf(message));
    else if (topic === "twin/collision" && this.collisions.length === 0) this.collisions.push(message);
    else if (topic === "pilot/event") this.events.push(message);
    else if (topic === "vehicle/info") this.info = message;
  }

  /** `wallS` is how long the flight took on the wall clock. */
  flight(wallS: number): Flight {
    this.closeSample();
    const { track, events } = this;
    const ending = events.findLast(({ state }) => state === "ended");
    const durationS = (track.at(-1)?.timeS ?? 0) - (track[0]?.timeS ?? 0);
    return {
      vehicle: this.hasTruth ? simulatedKind(this.info.kind) : this.info.kind,
      seed: this.info.seed ?? 0,
      completed: ending?.completed ?? false,
      endReason: ending?.reason ?? "the log stops before the flight's end",
      track,
      shots: this.hasTruth ? this.realShots : this.believedShots,
      collisions: this.collisions,
      events,
      durationS,
      realTimeFactor: wallS > 0 ? durationS / wallS : 0,
    };
  }

  private addTruth(truth: Message<"twin/truth">): void {
    if (!this.hasTruth) [this.hasTruth, this.track, this.sample] = [true, [], undefined];
    this.addSample(truth);
  }

  private addState(state: Message<"vehicle/state">): void {
    this.fix = state.positioning?.state;
    if (this.hasTruth) return;
    const { timeS, positionM, mode } = state;
    if (mode === "crashed" && this.collisions.length === 0) this.collisions.push({ timeS, positionM });
    this.addSample(state);
  }

  private addSample(sample: StateSample): void {
    if (this.sample && sample.timeS <= this.sample.timeS) return;
    this.closeSample();
    this.sample = sample;
  }

  private closeSample(): void {
    const { sample, setpoint } = this;
    this.sample = undefined;
    if (!sample || !setpoint) return;
    const { timeS, positionM, yawDeg, batteryPct } = sample;
    const { sortie, phase, target } = setpoint;
    const setpointM = timeS - setpoint.timeS > SILENCE_S ? target.refugeM : targetAt(target, timeS).positionM;
    this.track.push({
      timeS,
      sortie,
      phase,
      positionM,
      yawDeg,
      setpointM,
      batteryPct: batteryPct ?? Number.NaN,
      ...(this.fix && { fix: this.fix }),
    });
  }
}
