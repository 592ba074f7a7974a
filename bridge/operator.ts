// The operator's orders, given to the pilot over the bus and to a bridge of this process directly.
import { randomUUID } from "node:crypto";
import type { Subscription } from "rxjs";
import { type Bus, messagesOn } from "../core/protocol/bus/bus.ts";
import type { OperatorCommand, Topic, VehicleState } from "../core/schema/messages.ts";
import type { Bridge } from "./aircraft/bridge.ts";

export const OPERATOR_LISTENS_TO: Topic[] = ["vehicle/state", "vehicle/notice"];

export const KEYS = {
  p: "pause",
  r: "resume",
  h: "return",
  l: "land",
  d: "down",
  m: "manual",
  q: "quit",
} as const;

/** `interrupt` is Ctrl-C. */
export type OperatorOrder = (typeof KEYS)[keyof typeof KEYS] | "interrupt";

const PILOT_KEYS = "p pause, r resume, h return home, l land on the nearest clear floor";
const BRIDGE_KEYS = "d land straight down, m hand over to the sticks";
/** An aircraft that has been silent for this long can be helped by nothing that this process does. */
const OUT_OF_REACH_S = 5;

export class Operator {
  /** Aborts once the operator wants this process to end. A bridge then still sees its aircraft to safety. */
  readonly leaving = new AbortController();
  readonly help: string;
  private state?: VehicleState;
  private readonly listening: Subscription;

  constructor(
    private readonly bus: Bus,
    private readonly tell: (text: string) => void,
    private readonly bridge?: Bridge,
  ) {
    this.help = `Keys: ${PILOT_KEYS}${bridge ? `, ${BRIDGE_KEYS}` : ""}, q quit. Ctrl-C in the air pauses.`;
    this.listening = messagesOn(bus, "vehicle/state").subscribe((state) => {
      this.state = state;
    });
    if (!bridge) this.listening.add(messagesOn(bus, "vehicle/notice").subscribe(({ text }) => tell(text)));
  }

  private get flying(): boolean {
    const { bridge, state } = this;
    if (bridge) return !bridge.atRest && bridge.linkSilenceS < OUT_OF_REACH_S;
    return state !== undefined && state.mode !== "grounded" && state.mode !== "crashed";
  }

  give(order: OperatorOrder): void {
    const { bridge } = this;
    if (order === "interrupt" && this.flying) {
      this.send("pause");
      this.tell(`Holding. ${this.help}`);
    } else if (order === "interrupt" || order === "quit") {
      bridge?.leave();
      this.leaving.abort();
    } else if (order === "down") bridge?.modes.land("the operator said to land here", true);
    else if (order === "manual") bridge?.modes.handOver("the operator handed over to the sticks");
    else this.send(order);
  }

  close(): void {
    this.listening.unsubscribe();
  }

  private send(action: OperatorCommand["action"]): void {
    const { bridge } = this;
    this.bus.publish("operator/command", {
      id: randomUUID(),
      timeS: bridge?.clock.nowS ?? this.state?.timeS ?? 0,
      action,
    });
    // These hold even if the broker or the pilot is gone.
    if (action === "pause") bridge?.modes.pause(true);
    bridge?.operate(action);
  }
}
