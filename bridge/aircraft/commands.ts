import { RESULT } from "../../core/protocol/mavlink/constants.ts";

const RESEND_S = 0.4;
const TRIES = 5;
/** How long a command that is reported as in progress may take. */
const PROGRESS_S = 10;

export interface Command {
  id: number;
  /** Up to seven; the rest are zero. */
  parameters: number[];
  component: number;
  resendS?: number;
  tries?: number;
  /** How long an answer is awaited after the last try; by default as long as after the others. */
  lastWaitS?: number;
  /** Is given MAVLink's result, or undefined if no answer came. It is not called for a cancelled command. */
  done?(result: number | undefined): void;
}

interface PendingCommand extends Command {
  sent: number;
  dueS: number;
}

const sameKind = (a: Pick<Command, "id" | "component">, b: Command): boolean =>
  a.id === b.id && a.component === b.component;

/** Sends commands until they are answered. An answer names only the command's id, so those of one id take turns. */
export class Commands {
  private pending: PendingCommand[] = [];

  constructor(private readonly transmit: (command: Command, confirmation: number) => void) {}

  send(command: Command, nowS: number): void {
    this.pending.push({ ...command, sent: 0, dueS: nowS });
    this.tick(nowS);
  }

  awaits(id: number): boolean {
    return this.pending.some((command) => command.id === id);
  }

  cancel(id: number, component?: number): void {
    this.pending = this.pending.filter(
      (command) => !sameKind({ id, component: component ?? command.component }, command),
    );
  }

  acknowledge(id: number, component: number, result: number, nowS: number): void {
    const command = this.pending.find((other) => sameKind({ id, component }, other));
    if (!command?.sent) return;
    if (result === RESULT.inProgress) Object.assign(command, { dueS: nowS + PROGRESS_S, tries: 0 });
    else this.finish(command, result);
    this.tick(nowS);
  }

  tick(nowS: number): void {
    for (const command of [...this.pending]) {
      const hasTurn = this.pending.find((other) => sameKind(command, other)) === command;
      if (!hasTurn || command.dueS > nowS + 1e-6) continue;
      if (command.sent >= (command.tries ?? TRIES)) this.finish(command, undefined);
      else {
        const { resendS = RESEND_S, tries = TRIES, lastWaitS = resendS } = command;
        command.dueS = nowS + (command.sent + 1 < tries ? resendS : lastWaitS);
        this.transmit(command, command.sent++);
      }
    }
  }

  private finish(command: PendingCommand, result: number | undefined): void {
    this.pending = this.pending.filter((other) => other !== command);
    command.done?.(result);
  }
}
