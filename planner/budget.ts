import { setImmediate } from "node:timers/promises";
import type { Progress } from "../core/base/progress.ts";

interface BudgetOptions {
  /** Seconds on any steady clock. */
  nowS: () => number;
  deadlineS: number;
  signal: AbortSignal | undefined;
  progress: Progress;
}

/** How long a search may run between two chances for an interruption to arrive. */
const YIELD_INTERVAL_S = 0.05;

/** Decides when a search must end. With no deadline and no interruption, the clock has no say in the plan. */
export class Budget {
  private readonly startS: number;
  private yieldedS: number;

  constructor(
    private readonly options: BudgetOptions,
    /** The part of the whole plan that this budget is for. */
    private readonly span: [from: number, to: number] = [0, 1],
  ) {
    this.startS = options.nowS();
    this.yieldedS = this.startS;
  }

  /** The budget for a part that starts now: its share of the time that is left. */
  part(from: number, to: number): Budget {
    const [nowS, { deadlineS }] = [this.options.nowS(), this.options];
    const along = (share: number): number => this.span[0] + share * (this.span[1] - this.span[0]);
    const endS = nowS + ((deadlineS - nowS) * (to - from)) / (1 - from);
    return new Budget({ ...this.options, deadlineS: endS }, [along(from), along(to)]);
  }

  /** Given the share of the work done, returns the share to go on from: more if time is short, 1 to stop. */
  async advance(step: string, done: number): Promise<number> {
    const { nowS, deadlineS, signal, progress } = this.options;
    if (nowS() - this.yieldedS > YIELD_INTERVAL_S) {
      await setImmediate();
      this.yieldedS = nowS();
    }
    const spent = deadlineS <= this.startS ? 1 : (nowS() - this.startS) / (deadlineS - this.startS);
    const share = signal?.aborted ? 1 : Math.min(1, Math.max(done, spent));
    progress(step, this.span[0] + share * (this.span[1] - this.span[0]));
    return share;
  }
}
