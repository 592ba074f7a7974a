// Follows a flight from the bus's messages, and says what the live page should show. Time is passed in.
import { clock, count, counted, percent, sentence } from "../../core/base/wording.ts";
import { type Grade, gradeShots } from "../../core/coverage/grade.ts";
import type { GradingSamples } from "../../core/coverage/grading-samples.ts";
import { plannedShots } from "../../core/coverage/shot.ts";
import type { Delivery } from "../../core/protocol/bus/bus.ts";
import type { Flight } from "../../core/schema/flight.ts";
import type { PilotEvent } from "../../core/schema/messages.ts";
import type { Mission } from "../../core/schema/mission.ts";
import { assess } from "../assess.ts";
import { causesOf } from "../coverage-causes.ts";
import { finalProgress, poseRowsOf, progressSoFar } from "../page/flight-data.ts";
import { FlightBuilder } from "../recorder/flight-builder.ts";
import type { CoverageProgress, LiveStatus } from "../viewer/data.ts";

/** A vehicle that is silent for this long is shown as lost, and another may take its place. */
const SILENCE_S = 3;

interface Followed {
  vehicleName: string | undefined;
  builder: FlightBuilder;
  event?: PilotEvent;
  heardS: number;
  /** The vehicle's clock, which starts again with a new twin. */
  vehicleS: number;
  posesSent: number;
}

export class Watcher {
  private readonly planned: Grade;
  private followed: Followed | undefined;
  private flightNumber = 0;
  private coverage = "";
  /** What the last progress stood for. */
  private gradedAs = "";

  constructor(
    private readonly grading: GradingSamples,
    private readonly mission: Mission,
  ) {
    this.planned = gradeShots(grading, plannedShots(mission.sorties, mission.scenario.cameras));
  }

  add(delivery: Delivery, nowS: number): void {
    if (this.beginsAFlight(delivery, nowS)) {
      const { vehicleName } = delivery;
      this.followed = { vehicleName, builder: new FlightBuilder(), heardS: nowS, vehicleS: -Infinity, posesSent: 0 };
      this.flightNumber++;
    }
    const { followed } = this;
    if (!followed || followed.vehicleName !== delivery.vehicleName || this.ended) return;
    followed.builder.add(delivery);
    followed.heardS = nowS;
    if (delivery.topic === "pilot/event") followed.event = delivery.message;
    if (delivery.topic === "pilot/setpoint") followed.vehicleS = delivery.message.timeS;
  }

  status(nowS: number): LiveStatus {
    const { followed } = this;
    if (!followed) return { stage: "waiting", text: "Waiting for a flight on the broker." };
    const { vehicleName = "The aircraft", event, heardS } = followed;
    if (!this.ended && nowS - heardS > SILENCE_S) {
      return { stage: "offline", text: `Nothing has been heard from ${vehicleName} for ${clock(nowS - heardS)}.` };
    }
    const [first] = followed.builder.flight(0).track;
    const late = first && (first.phase !== "ground" || first.sortie > 0) && first.timeS > SILENCE_S;
    const words = [
      `${vehicleName}: ${event ? sentence(event.reason) : "Flying."}`,
      this.coverage,
      late ? `This view joined at ${clock(first.timeS)}, and lacks the photos before that.` : "",
    ];
    return { stage: this.ended ? "ended" : "flying", text: words.join(" ").trim() };
  }

  /** The rows of the track that have not been asked for yet. */
  freshPoses(): Float32Array {
    const fresh = this.flight().track.slice(this.followed?.posesSent);
    if (this.followed) this.followed.posesSent += fresh.length;
    return poseRowsOf(fresh, this.grading.scene.geometry.originM);
  }

  /** Undefined where nothing has changed since the last call. It grades every photo, so it can take a second. */
  freshProgress(): CoverageProgress | undefined {
    const { grading, flightNumber } = this;
    const flight = this.flight();
    const state = `${flightNumber} ${flight.shots.length} ${this.ended}`;
    if (state === this.gradedAs) return undefined;
    this.gradedAs = state;
    const assessment = this.ended ? assess(grading, this.mission, flight, { name: "" }) : undefined;
    const grade = assessment?.grade ?? gradeShots(grading, flight.shots);
    this.coverage =
      `${count(flight.shots.length)} of ${counted(this.mission.summary.photos, "photo")} cover ` +
      `${percent(grade.ofInspectablePct)} of the inspectable surface, ${percent(grade.coveragePct)} of the whole target.`;
    if (assessment) return { ...finalProgress(assessment), flightNumber };
    return {
      ...progressSoFar({ grading, flight, grade, causes: causesOf(grading, this.planned, grade) }),
      flightNumber,
    };
  }

  private get ended(): boolean {
    return this.followed?.event?.state === "ended";
  }

  /** A photo from a camera that the mission lacks is of some other mission, and is left out. */
  private flight(): Flight {
    const flight = (this.followed?.builder ?? new FlightBuilder()).flight(0);
    const { cameras } = this.mission.scenario;
    return { ...flight, shots: flight.shots.filter(({ camera }) => cameras.some(({ name }) => name === camera)) };
  }

  /** Only a pilot at work begins a flight: a vehicle alone goes on reporting from the ground. */
  private beginsAFlight({ topic, message, vehicleName }: Delivery, nowS: number): boolean {
    const { followed } = this;
    const working =
      (topic === "pilot/event" && message.state !== "ended") ||
      (topic === "pilot/setpoint" && message.mode !== "release");
    if (!working) return false;
    if (!followed || this.ended) return true;
    if (vehicleName !== followed.vehicleName) return nowS - followed.heardS > SILENCE_S;
    return message.timeS < followed.vehicleS - SILENCE_S;
  }
}
