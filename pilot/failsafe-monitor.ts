// Everything that can be wrong, and what each calls for. The pilot acts on the most severe.

import { addScaled, distance } from "../core/math/frames.ts";
import { depthInRegionM } from "../core/math/region.ts";
import { BLIND_S, COMMAND_DEADLINE_S } from "../core/protocol/bus/gate.ts";
import { targetAt } from "../core/protocol/bus/target.ts";
import type { Scene } from "../core/scene/scene.ts";
import type { OperatorCommand, Target, VehicleState } from "../core/schema/messages.ts";
import { fliesBy } from "../core/schema/scenario/positioning.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";

/** From the mildest to the most severe. `recharge` is a return after which the mission goes on. */
const RESPONSES = ["hold", "retreat", "recharge", "return", "land", "abandon"] as const;
type Response = (typeof RESPONSES)[number];
export const severity = (response: Response): number => RESPONSES.indexOf(response);

export interface Alarm {
  response: Response;
  cause:
    | "position"
    | "accuracy"
    | "link"
    | "tracking"
    | "fence"
    | "motor"
    | "gimbal"
    | "camera"
    | "battery"
    | "operator";
  reason: string;
}

/** Whether an alarm only stops the aircraft while it lasts, rather than calling the flight off. */
export const halts = ({ response }: Alarm): boolean => severity(response) <= severity("retreat");

/** The response once a condition has lasted so many seconds. */
type Escalation = [afterS: number, response: Response][];

const LOST_S = 0.35;
const NO_FIX: Escalation = [
  [LOST_S, "hold"],
  [2, "retreat"],
  [BLIND_S, "land"],
];
/** On the ground a LiDAR is given time, since its tripod may be on the way to the next station. */
const NO_TRACK_YET: Escalation = [
  [LOST_S, "hold"],
  [1800, "land"],
];
/** A hover beside the structure would only let the error grow, so the aircraft backs out to where it had room. */
const POOR_FIX: Escalation = [
  [0, "retreat"],
  [45, "return"],
];
/** The error is too large where this many standard deviations of it would bring contact. */
const ERROR_SIGMAS = 2;
/** An error of less than this is what any margin allows for. */
const NEGLIGIBLE_M = 0.15;
const OFF_PATH: Escalation = [
  [0, "hold"],
  [10, "return"],
  [20, "land"],
];
const GIMBAL_OFF: Escalation = [
  [0.5, "hold"],
  [4, "return"],
];
const MOTORS_UNEVEN: Escalation = [[1, "return"]];
const AWAITS_OPERATOR: Escalation = [
  [0, "hold"],
  [20, "return"],
];

/** A longer silence is a lost link, after which only the operator may resume; a shorter one is a few lost messages. */
const DROPOUT_S = 1.5;
const OFF_PATH_M = 0.3;
/** Just off the floor the aircraft has yet to learn the wind and its own weight, and a halt there helps nothing. */
const OFF_CLIMB_M = 1;
const GIMBAL_TOLERANCE_DEG = 8;
const STALLED_TRIES = 3;
const MISSED_PHOTOS = 3;
const MOTOR_IMBALANCE = 0.15;
const MOTOR_SATURATED_PCT = 93;
const CRITICAL_BATTERY_PCT = 5;
const DRAIN_LAG_S = 6;
const WAY_HOME_VALID_S = 5;
/** So long before the battery ends a pause, the operator is told. */
const PAUSE_WARNING_S = 30;

/** What the pilot is doing, as far as the monitor needs it. */
export interface PilotContext {
  /** The last one sent, while the vehicle follows it. */
  target?: Target;
  cruising: boolean;
  /** The aircraft is already on its way home or down. */
  aborted: boolean;
  missedInRow: ReadonlyMap<string, number>;
  /** Set while inspecting: the time to the end of the sortie, and that of the way home. */
  timeLeft?: { leftS: number; wayHomeS(): number };
  /** Set while halted: the time of the way home. */
  hoverWayHomeS?: () => number;
}

export class FailsafeMonitor {
  private last?: VehicleState;
  private readonly sinceS = new Map<Alarm["cause"], number>();
  /** What has happened after which only the operator may resume. */
  private readonly unconfirmed = new Set<"link" | "position">();
  /** The battery ends a pause once. An operator who pauses again knows of it. */
  private endedPause = false;
  private order?: Exclude<OperatorCommand["action"], "resume">;
  private commands: OperatorCommand[] = [];
  private readonly heardIds = new Set<string>();
  private drainPctPerS: number;
  private haltedBy?: Alarm["cause"];
  /** The causes of the halts since the aircraft last came nearer to the end of its course. */
  private stalls: Alarm["cause"][] = [];
  private leastLeftS = Infinity;
  private wayHome = { checkedS: -Infinity, durationS: 0 };

  /** `scene` tells how much room there is for an error of position. */
  constructor(
    private readonly scenario: Scenario,
    private readonly scene: Scene,
  ) {
    const { enduranceMin } = scenario.vehicle;
    this.drainPctPerS = enduranceMin === "unlimited" ? 0 : 100 / (60 * enduranceMin);
  }

  hear(command: OperatorCommand): void {
    const late = this.last !== undefined && this.last.timeS - command.timeS > COMMAND_DEADLINE_S;
    const isNew = !late && !this.heardIds.has(command.id);
    this.heardIds.add(command.id);
    if (!isNew) return;
    // A resume that is dated ahead must not undo what the operator has said since.
    this.commands = this.commands.filter(({ action, timeS }) => action !== "resume" || timeS <= command.timeS);
    this.commands.push(command);
  }

  noteReconnect(): void {
    if (this.last) this.unconfirmed.add("link");
  }

  /** For how long the aircraft has had no position; 0 while it has one. */
  get blindS(): number {
    return this.last && this.last.fixAgeS > LOST_S ? this.last.fixAgeS : 0;
  }

  /** Whether a photo taken now would miss its mark. */
  get offTarget(): boolean {
    return this.sinceS.has("tracking") || this.sinceS.has("gimbal");
  }

  /** Whether the position is good enough for the place, so that a retreat may end here. */
  hasGoodFix({ fixAgeS }: VehicleState): boolean {
    return fixAgeS < 0.15 && !this.sinceS.has("accuracy");
  }

  /** Call on moving on from a halt, with the time that the course still needs. `anew`: it leads somewhere else. */
  noteResumption(leftS: number, anew: boolean): void {
    if (anew || leftS < this.leastLeftS - 0.5) [this.leastLeftS, this.stalls] = [leftS, []];
    else if (this.haltedBy !== "operator") this.stalls.push(this.haltedBy ?? "link");
    this.haltedBy = undefined;
  }

  /** Call once for each state. */
  alarms(state: VehicleState, context: PilotContext): Alarm[] {
    const alarms = [
      this.operator(state),
      this.position(state),
      this.correction(state),
      this.accuracy(state, context),
      this.link(state),
      this.tracking(state, context),
      this.fence(state),
      this.motors(state, context),
      this.gimbal(state, context),
      cameras(context),
      this.stalled(context),
      this.battery(state, context),
    ];
    this.last = state;
    const raised = alarms.filter((alarm) => alarm !== undefined);
    this.haltedBy ??= raised.find(halts)?.cause;
    return raised.sort((a, b) => severity(b.response) - severity(a.response));
  }

  /** How long a condition has held without a break; negative while it does not. */
  private lastedS(cause: Alarm["cause"], holds: boolean, timeS: number): number {
    if (!holds) this.sinceS.delete(cause);
    else if (!this.sinceS.has(cause)) this.sinceS.set(cause, timeS);
    return timeS - (this.sinceS.get(cause) ?? Infinity);
  }

  /** A blind spot of the tracker would otherwise be flown into, and backed out of, until the battery is empty. */
  private stalled({ aborted }: PilotContext): Alarm | undefined {
    if (this.stalls.length < STALLED_TRIES) return undefined;
    const cause = this.stalls.splice(0)[0]!;
    return { response: aborted ? "land" : "return", cause, reason: "the aircraft is stopped at one place each time" };
  }

  private operator({ timeS }: VehicleState): Alarm | undefined {
    for (const { action } of this.commands.filter((command) => command.timeS <= timeS)) {
      if (action === "resume") this.unconfirmed.clear();
      this.order = action === "resume" ? undefined : action;
    }
    this.commands = this.commands.filter((command) => command.timeS > timeS);
    const { order } = this;
    const response = order === "pause" ? "hold" : order;
    return response && { response, cause: "operator", reason: `the operator said to ${order}` };
  }

  private position({ fixAgeS, mode }: VehicleState): Alarm | undefined {
    const awaitsLidar = mode === "grounded" && fliesBy(this.scenario.positioning, "lidar");
    return escalate(awaitsLidar ? NO_TRACK_YET : NO_FIX, fixAgeS, "position", "the position fixes stopped or jumped");
  }

  private accuracy(state: VehicleState, { cruising, aborted }: PilotContext): Alarm | undefined {
    // Once the flight is called off, going on home is the way out.
    const isPoor = cruising && !aborted && this.errorExceedsRoom(state);
    const reason = "the position is too uncertain for the room that the aircraft has";
    return escalate(POOR_FIX, this.lastedS("accuracy", isPoor, state.timeS), "accuracy", reason);
  }

  private errorExceedsRoom({ positionM, positioning }: VehicleState): boolean {
    const { radiusM } = this.scenario.vehicle;
    const [levelM, verticalM] = positioning?.sigmaM ?? [0, 0];
    // It must get a fifth better before the flight goes on.
    const sigmas = ERROR_SIGMAS * (this.sinceS.has("accuracy") ? 1.2 : 1);
    const neededM = sigmas * Math.max(levelM, verticalM);
    if (neededM <= NEGLIGIBLE_M) return false;
    const clearanceM = this.scene.clearanceM(positionM, radiusM + neededM);
    if (clearanceM >= radiusM + neededM) return false;
    const up = this.scene.awayFromSurface(positionM)[2];
    const towardM = Math.sqrt(levelM ** 2 * (1 - up * up) + (verticalM * up) ** 2);
    return clearanceM < radiusM + sigmas * towardM;
  }

  private link({ timeS, setpointAgeS, mode }: VehicleState): Alarm | undefined {
    const silenceS = this.last ? Math.max(setpointAgeS, timeS - this.last.timeS) : 0;
    if (silenceS > DROPOUT_S && mode !== "grounded") this.unconfirmed.add("link");
    return this.awaitOperator("link", "the link was lost", timeS);
  }

  /** Fixes that jumped during a loss look like drift, so after a large correction it is unknown which was wrong. */
  private correction({ timeS, positionM, fixAgeS, mode }: VehicleState): Alarm | undefined {
    const { last } = this;
    if (last && last.fixAgeS > LOST_S && fixAgeS < last.fixAgeS && mode !== "grounded" && last.mode !== "grounded") {
      const stepS = timeS - last.timeS;
      const correctionM = distance(positionM, addScaled(last.positionM, last.velocityMps, stepS));
      if (stepS < DROPOUT_S && correctionM > Math.max(OFF_PATH_M, this.scenario.inspection.marginM))
        this.unconfirmed.add("position");
    }
    return this.awaitOperator("position", "the position came back at another place", timeS);
  }

  private awaitOperator(cause: "link" | "position", event: string, timeS: number): Alarm | undefined {
    const lastedS = this.lastedS(cause, this.unconfirmed.has(cause), timeS);
    const alarm = escalate(AWAITS_OPERATOR, lastedS, cause, `${event}, and only the operator may resume`);
    if (alarm?.response === "return") this.unconfirmed.delete(cause);
    return alarm;
  }

  private tracking({ timeS, positionM }: VehicleState, { target, cruising }: PilotContext): Alarm | undefined {
    const errorM = target ? distance(positionM, targetAt(target, timeS).positionM) : 0;
    const limitM = Math.max(cruising ? OFF_PATH_M : OFF_CLIMB_M, 0.6 * this.scenario.inspection.marginM);
    const off = errorM > (this.sinceS.has("tracking") ? limitM / 2 : limitM);
    return escalate(OFF_PATH, this.lastedS("tracking", off, timeS), "tracking", "the aircraft is off its path");
  }

  private fence({ positionM }: VehicleState): Alarm | undefined {
    const { fence, keepOut, inspection } = this.scenario;
    // To land would be to land in it.
    if (keepOut.some((region) => depthInRegionM(region, positionM) > inspection.marginM))
      return { response: "return", cause: "fence", reason: "the aircraft is in a keep-out" };
    const beyondM = -depthInRegionM(fence, positionM) - inspection.marginM;
    if (beyondM < 1) return undefined;
    if (beyondM < 20) return { response: "land", cause: "fence", reason: "the aircraft is outside the fence" };
    return { response: "abandon", cause: "fence", reason: "the aircraft was lost, far outside the fence" };
  }

  /** Opposite motors work alike whatever the wind or the turn, unless one is weak. */
  private motors({ timeS, motorsPct, mode }: VehicleState, { cruising }: PilotContext): Alarm | undefined {
    const [first, second, third, fourth] = motorsPct && cruising && mode === "following" ? motorsPct : [0, 0, 0, 0];
    if (Math.max(first, second, third, fourth) >= MOTOR_SATURATED_PCT) {
      return { response: "land", cause: "motor", reason: "a motor is at its limit" };
    }
    const gapPct = Math.max(Math.abs(first - third), Math.abs(second - fourth));
    const uneven = gapPct > 2 + (MOTOR_IMBALANCE * (first + second + third + fourth)) / 4;
    return escalate(MOTORS_UNEVEN, this.lastedS("motor", uneven, timeS), "motor", "a motor is weak");
  }

  private gimbal({ timeS, gimbalPitchDeg }: VehicleState, { target }: PilotContext): Alarm | undefined {
    const errorDeg = target && gimbalPitchDeg !== null ? gimbalPitchDeg - targetAt(target, timeS).gimbalPitchDeg : 0;
    const lastedS = this.lastedS("gimbal", Math.abs(errorDeg) > GIMBAL_TOLERANCE_DEG, timeS);
    return escalate(GIMBAL_OFF, lastedS, "gimbal", "the gimbal does not reach its angle");
  }

  private battery(state: VehicleState, { timeLeft, hoverWayHomeS }: PilotContext): Alarm | undefined {
    const { timeS, batteryPct, mode } = state;
    if (batteryPct === null || mode === "grounded") return undefined;
    const { last } = this;
    if (typeof last?.batteryPct === "number" && last.battery === state.battery && timeS > last.timeS) {
      const drainPctPerS = (last.batteryPct - batteryPct) / (timeS - last.timeS);
      this.drainPctPerS += (drainPctPerS - this.drainPctPerS) * Math.min(1, (timeS - last.timeS) / DRAIN_LAG_S);
    }
    const { reservePct } = this.scenario.vehicle;
    if (batteryPct < Math.min(CRITICAL_BATTERY_PCT, reservePct / 2 + 0.5)) {
      return { response: "land", cause: "battery", reason: "the battery is all but empty" };
    }
    const spareS = (batteryPct - reservePct) / Math.max(this.drainPctPerS, 1e-9);
    if (hoverWayHomeS && this.order === "pause" && !this.endedPause)
      return this.pause(spareS - this.neededToReturnS(timeS, hoverWayHomeS));
    if (!timeLeft || spareS >= timeLeft.leftS || spareS > this.neededToReturnS(timeS, timeLeft.wayHomeS))
      return undefined;
    return { response: "recharge", cause: "battery", reason: "the battery will not last the sortie" };
  }

  private neededToReturnS(timeS: number, wayHomeS: () => number): number {
    if (timeS > this.wayHome.checkedS + WAY_HOME_VALID_S) this.wayHome = { checkedS: timeS, durationS: wayHomeS() };
    // The way home grows while the figure ages, and braking and landing come on top.
    return 1.1 * this.wayHome.durationS + 2 * WAY_HOME_VALID_S + 5;
  }

  /** `leftS` is how much longer the aircraft may hover and still land with its reserve. */
  private pause(leftS: number): Alarm | undefined {
    if (leftS > PAUSE_WARNING_S) return undefined;
    if (leftS > 0)
      return {
        response: "hold",
        cause: "operator",
        reason: `the battery will end the pause within ${PAUSE_WARNING_S} s`,
      };
    [this.order, this.endedPause] = [undefined, true];
    return { response: "return", cause: "battery", reason: "the pause has used all but the battery's reserve" };
  }
}

function escalate(escalation: Escalation, lastedS: number, cause: Alarm["cause"], reason: string): Alarm | undefined {
  const response = escalation.findLast(([afterS]) => lastedS >= afterS)?.[1];
  return response && { response, cause, reason };
}

function cameras({ missedInRow }: PilotContext): Alarm | undefined {
  for (const [name, missed] of missedInRow) {
    if (missed >= MISSED_PHOTOS)
      return { response: "return", cause: "camera", reason: `camera ${name} takes no photos` };
  }
  return undefined;
}
