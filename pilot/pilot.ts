// The pilot: one state machine that answers each state of the vehicle with a setpoint. It has no clock and no I/O.
//
//   waiting ─▶ starting ─▶ inspecting ─┬─▶ landing ─▶ waiting (the next battery), or ended
//                             ▲▼       │
//          retreating ◀─▶ holding ◀─▶ returning (home), diverting (to the nearest floor)
import type { FreeSpace } from "../core/coverage/space/free-space.ts";
import { missionHash } from "../core/files/mission-file.ts";
import { distance, norm, type Vec3 } from "../core/math/frames.ts";
import { type AircraftPose, restingAt } from "../core/protocol/bus/target.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { FlightPhase } from "../core/schema/flight.ts";
import type { PilotEvent, Setpoint, Target, VehicleState } from "../core/schema/messages.ts";
import type { Mission } from "../core/schema/mission.ts";
import type { Course } from "./course.ts";
import { CourseBuilder, type FreeSpaces } from "./course-builder.ts";
import { type Alarm, FailsafeMonitor, halts, severity } from "./failsafe-monitor.ts";
import { PhotoScheduler } from "./photo-scheduler.ts";

type State = PilotEvent["state"];

const START_TIMEOUT_S = 15;
const LANDING_TIMEOUT_S = 90;
/** How far from home, beyond the margin, a vehicle may believe itself and still start. */
const START_TOLERANCE_M = 3;
/** A retreat goes this much further back along the course than the place of the last fix. */
const RETREAT_S = 1.5;

/** A fault is told of once however it develops, but each thing that concerns the operator is told. */
const subjectOf = (cause: Alarm["cause"], reason: string): string => (cause === "operator" ? reason : cause);

export class Pilot {
  readonly failsafes: FailsafeMonitor;
  /** Is told of each change of state. */
  onEvent: (event: PilotEvent) => void = () => {};
  private readonly photos: PhotoScheduler;
  private readonly courses: CourseBuilder;
  private readonly missionHash: string;
  private state: State = "waiting";
  private enteredS?: number;
  private vehicle!: VehicleState;
  private sortie = 0;
  private battery?: number;
  private takenAtStart = 0;
  private course?: Course;
  private target?: Target;
  /** The most severe alarm that has called the flight off. It outlasts its cause, until the aircraft is down. */
  private abort?: Alarm;
  /** The abort that the present course serves. */
  private servedAbort?: Alarm;
  /** The vehicle has stopped by itself, and is not following the course. */
  private detached = false;
  private fixedAtS = 0;
  private trailM: Vec3[] = [];
  /** The subjects of the alarms that an event has named, since the aircraft last flew on with none. */
  private readonly told = new Set<string>();

  constructor(
    readonly id: string,
    private readonly mission: Mission,
    scene: Scene,
    space?: FreeSpace,
    spaces?: FreeSpaces,
  ) {
    this.missionHash = missionHash(mission);
    this.failsafes = new FailsafeMonitor(mission.scenario, scene);
    this.photos = new PhotoScheduler(mission.scenario.cameras);
    this.photos.beginSortie(mission.sorties[0]!);
    this.courses = new CourseBuilder(mission, scene, this.photos, space, spaces);
  }

  get photosTaken(): number {
    return this.photos.takenCount;
  }

  answer(vehicle: VehicleState): Setpoint {
    this.tellHaltedLanding(vehicle);
    this.vehicle = vehicle;
    this.battery ??= vehicle.battery;
    this.enteredS ??= vehicle.timeS;
    // The answer is for the moment at which it will arrive.
    const timeS = Math.max(vehicle.timeS + vehicle.linkDelayS, this.target?.timeS ?? -Infinity);
    this.photos.confirm(vehicle, this.failsafes.offTarget);
    if (this.state !== "ended") this.decide(timeS - (this.target?.timeS ?? timeS));
    if (this.state === "inspecting") this.photos.schedule(this.course!, timeS);
    const underway = this.course && this.state !== "starting" && this.state !== "landing";
    this.target = underway ? this.course!.target(timeS) : restingAt(this.believedPose(), timeS);
    return {
      pilotId: this.id,
      sequence: vehicle.sequence,
      timeS: vehicle.timeS,
      mode: this.mode(),
      target: this.target,
      photos: this.photos.requests(timeS),
      battery: this.battery,
      sortie: this.sortie,
      phase: this.phase(),
      ...(vehicle.mode === "grounded" && { missionHash: this.missionHash }),
    };
  }

  private decide(stepS: number): void {
    const { vehicle } = this;
    const cruising = this.phase() === "cruise";
    const wayHomeS = () => this.courses.home(this.course!, this.target!, this.trailM).leftS;
    const alarms = this.failsafes.alarms(vehicle, {
      target: this.mode() === "follow" && vehicle.mode === "following" ? this.target : undefined,
      cruising,
      aborted: this.abort !== undefined,
      missedInRow: this.photos.missedInRow,
      timeLeft: this.state === "inspecting" && cruising ? { leftS: this.course!.leftS, wayHomeS } : undefined,
      hoverWayHomeS: this.state === "holding" ? wayHomeS : undefined,
    });
    const worst = alarms[0];
    if (worst && severity(worst.response) > severity(this.abort?.response ?? "retreat")) this.abort = worst;
    // A hold or a retreat still halts a return, but nothing halts an emergency landing.
    const blocker = this.abort?.response === "land" ? undefined : alarms.find(halts);

    const isHalted = this.state === "holding" || this.state === "retreating";
    const wasTakenFrom =
      this.course && this.state !== "landing" && ["crashed", "landing", "grounded"].includes(vehicle.mode);
    if (isHalted || wasTakenFrom) this.tellUntold(alarms);
    else if (alarms.length === 0) this.told.clear();

    if (vehicle.mode === "crashed") this.end("the aircraft crashed");
    else if (vehicle.mode === "manual") this.end(vehicle.reason ?? "a person took over");
    else if ((vehicle.pilotId ?? this.id) !== this.id) this.end("another pilot has control");
    else if (this.abort?.response === "abandon") this.end(this.abort.reason, this.abort);
    else if (this.state === "waiting") this.wait(blocker);
    else if (this.state === "starting") this.start();
    else if (this.state === "landing") this.land();
    else if (vehicle.mode === "landing" || vehicle.mode === "grounded") this.yieldToVehicle();
    else if (this.state === "holding") this.hold(stepS, blocker);
    else if (this.state === "retreating") this.retreat(stepS, blocker);
    else this.travel(stepS, blocker);
  }

  /** An event names one alarm, and those that were raised beside it would go unrecorded. */
  private tellUntold(alarms: readonly Alarm[]): void {
    const { id: pilotId, vehicle, told } = this;
    const state = this.state === "retreating" ? "retreating" : "holding";
    for (const { cause, reason } of alarms) {
      const subject = subjectOf(cause, reason);
      if (!told.has(subject)) this.onEvent({ pilotId, timeS: vehicle.timeS, state, reason, cause });
      told.add(subject);
    }
  }

  /** The landing goes on when setpoints come back, so the vehicle's hold would otherwise leave no trace. */
  private tellHaltedLanding({ mode, timeS, reason = "setpoints were lost in the landing" }: VehicleState): void {
    if (this.mode() !== "land" || mode !== "holding" || this.vehicle.mode === "holding") return;
    this.onEvent({ pilotId: this.id, timeS, state: "landing", reason, cause: "link" });
  }

  private wait(blocker?: Alarm): void {
    const { vehicle, mission } = this;
    const sortie = mission.sorties[this.sortie]!;
    const offHomeM = distance(vehicle.positionM, sortie.waypoints[0]!.positionM);
    if (this.abort) this.end(this.abort.reason, this.abort);
    else if (blocker || vehicle.battery !== this.battery) return;
    else if (vehicle.mode !== (mission.homeOnFloor ? "grounded" : "holding"))
      this.end(`the vehicle is ${vehicle.mode}`);
    else if (offHomeM > START_TOLERANCE_M + mission.scenario.inspection.marginM) {
      this.end(`the vehicle is ${offHomeM.toFixed(1)} m from home`);
    } else this.enter("starting", `sortie ${this.sortie + 1} of ${mission.sorties.length}`);
  }

  private start(): void {
    if (this.abort) this.enter("landing", this.abort.reason, this.abort);
    else if (this.vehicle.mode === "following") {
      this.takenAtStart = this.photos.takenCount;
      this.trailM = [];
      this.follow(this.courses.out(this.mission.sorties[this.sortie]!, this.believedPose()));
      this.failsafes.noteResumption(Infinity, true);
      this.enter("inspecting", "under way");
    } else if (this.vehicle.reason) this.end(this.vehicle.reason);
    // A real autopilot may take longer to arm and lift off, and its bridge keeps the time for that.
    else if (this.elapsedS() > START_TIMEOUT_S && this.vehicle.mode !== "arming") {
      this.end("the vehicle did not obey the setpoints");
    }
  }

  /** Inspecting, returning or diverting. */
  private travel(stepS: number, blocker?: Alarm): void {
    const course = this.course!;
    const alarm = this.abort === this.servedAbort ? blocker : this.abort;
    if (this.noticeDetachment()) {
      this.enter("holding", alarm?.reason ?? "setpoints were lost on the way", alarm ?? { cause: "link" });
      return;
    }
    const passed = course.index;
    course.advance(stepS, alarm ? 0 : 1);
    this.extendTrail(passed);
    if (this.failsafes.hasGoodFix(this.vehicle)) this.fixedAtS = course.progressS;
    if (alarm) this.enter("holding", alarm.reason, alarm);
    else if (course.leftS > 0) return;
    else if (course.endsOnFloor) this.enter("landing", "over the floor");
    else if (!this.photos.awaitsPhotos) this.finishSortie();
  }

  private hold(stepS: number, blocker?: Alarm): void {
    const course = this.course!;
    const passed = course.index;
    if (!this.noticeDetachment()) course.advance(stepS, 0);
    this.extendTrail(passed);
    if (course.rate !== 0 || (this.detached && !this.canRejoin())) return;
    if (blocker?.response === "retreat") {
      this.detached = false;
      this.enter("retreating", blocker.reason, blocker);
    } else if (!blocker && (this.abort || !this.photos.awaitsPhotos)) this.moveOn();
  }

  private retreat(stepS: number, blocker?: Alarm): void {
    const course = this.course!;
    // It goes the whole way even if the fixes come back, so as not to stop on the very edge of a blind spot.
    const further = course.progressS > Math.max(0, this.fixedAtS - RETREAT_S) && course.phase === "cruise";
    const over = this.abort?.response === "land" || (!further && blocker?.response !== "retreat");
    if (this.noticeDetachment() || over) this.enter("holding", "the retreat is over");
    course.advance(stepS, this.state === "retreating" && further ? -1 : 0);
  }

  private land(): void {
    const hovers = !this.course?.endsOnFloor && !this.mission.homeOnFloor && this.vehicle.mode !== "landing";
    if (this.vehicle.mode === "grounded" || hovers) this.finishSortie();
    else if (this.elapsedS() > LANDING_TIMEOUT_S) this.end("the aircraft found no floor to land on", this.abort);
  }

  private yieldToVehicle(): void {
    this.abort = { response: "land", cause: "link", reason: "the vehicle landed by itself" };
    this.enter("landing", this.abort.reason, this.abort);
  }

  /** From a halt, onto the course that the most severe abort asks for. */
  private moveOn(): void {
    const { abort, courses, trailM } = this;
    const halted = this.course!;
    const pose = this.detached || abort?.response === "land" ? this.believedPose() : this.target!;
    if (abort === this.servedAbort) this.follow(courses.onward(halted, pose));
    else if (abort?.response !== "land") this.follow(courses.home(halted, pose, trailM));
    else this.follow(courses.down(halted, pose, trailM, this.failsafes.blindS));
    this.failsafes.noteResumption(this.course!.leftS, abort !== this.servedAbort);
    this.servedAbort = abort;
    if (abort) this.enter(abort.response === "land" ? "diverting" : "returning", abort.reason, abort);
    else this.enter("inspecting", "on from the first photo not taken");
  }

  private finishSortie(): void {
    const { abort, photos, mission } = this;
    if (abort && abort.response !== "recharge") this.end(abort.reason, abort);
    else if (abort && photos.takenCount === this.takenAtStart) this.end("a battery reaches no further photo", abort);
    else {
      const done = !abort || photos.untakenCount === 0;
      if (done && this.sortie === mission.sorties.length - 1)
        this.end("the mission was flown to its end", undefined, true);
      else {
        if (done) photos.beginSortie(mission.sorties[++this.sortie]!);
        this.battery = this.vehicle.battery + 1;
        this.course = this.abort = this.servedAbort = undefined;
        this.enter("waiting", "for a fresh battery");
      }
    }
  }

  private follow(course: Course): void {
    this.course = course;
    this.detached = false;
    this.fixedAtS = 0;
    this.photos.beginCourse();
  }

  private noticeDetachment(): boolean {
    // States sent before the vehicle heard of a new course still say that it is holding.
    const { mode, setpointAgeS, linkDelayS } = this.vehicle;
    const justResumed = this.state !== "holding" && this.elapsedS() <= setpointAgeS + linkDelayS;
    this.detached ||= mode === "holding" && !justResumed;
    if (this.detached) this.course!.haltNear(this.vehicle.positionM);
    return this.detached;
  }

  /** The vehicle hears the pilot again, and has stopped or cannot. */
  private canRejoin(): boolean {
    const { setpointAgeS, linkDelayS, velocityMps } = this.vehicle;
    const heard = setpointAgeS < 0.25 && this.elapsedS() > setpointAgeS + linkDelayS;
    return heard && (norm(velocityMps) < 0.2 || this.elapsedS() > 5);
  }

  private extendTrail(passed: number): void {
    const { points, index } = this.course!;
    if (index > passed) this.trailM.push(...points.slice(passed + 1, index + 1).map(({ positionM }) => positionM));
  }

  private believedPose(): AircraftPose {
    const { positionM, yawDeg, gimbalPitchDeg } = this.vehicle;
    return { positionM, yawDeg, gimbalPitchDeg: gimbalPitchDeg ?? 0 };
  }

  private mode(): Setpoint["mode"] {
    if (this.state === "ended") return "release";
    if (this.state === "landing") return this.course || this.mission.homeOnFloor ? "land" : "hold";
    return this.state === "waiting" || this.detached ? "hold" : "follow";
  }

  private phase(): FlightPhase {
    if (this.vehicle.mode === "grounded" || this.vehicle.mode === "arming") return "ground";
    if (this.state === "landing") return "landing";
    return this.course?.phase ?? (this.mission.homeOnFloor ? "takeoff" : "cruise");
  }

  private elapsedS(): number {
    return this.vehicle.timeS - this.enteredS!;
  }

  private enter(state: State, reason: string, alarm?: Pick<Alarm, "cause">, completed?: boolean): void {
    this.state = state;
    if (alarm) this.told.add(subjectOf(alarm.cause, reason));
    this.enteredS = this.vehicle.timeS;
    const details = { ...(alarm && { cause: alarm.cause }), ...(completed !== undefined && { completed }) };
    this.onEvent({ pilotId: this.id, timeS: this.vehicle.timeS, state, reason, ...details });
  }

  private end(reason: string, alarm?: Alarm, completed = false): void {
    this.enter("ended", reason, alarm, completed);
  }
}
