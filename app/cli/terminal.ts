import type { Progress } from "../../core/base/progress.ts";

const BAR_WIDTH = 24;
const REDRAW_MS = 100;
/** A step that ends sooner is never shown. */
const QUIET_MS = 400;
const LOG_EVERY_MS = 5000;

interface Stream {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

/** Names from a user's file must not steer the terminal. Colours, tabs and line breaks pass. */
export const printable = (text: string): string => text.replace(/(?![\n\t]|.\[[\d;]*m)\p{Cc}/gu, "?");

/** Messages and progress on standard error: a bar on a terminal, and a line now and then in a log. */
export class Terminal {
  private readonly stream: Stream;
  private readonly nowMs: () => number;
  private step = "";
  private nextDrawMs = 0;
  private barShown = false;

  constructor(stream: Stream, nowMs: () => number) {
    this.stream = stream;
    this.nowMs = nowMs;
  }

  readonly progress: Progress = (step, fraction) => {
    const nowMs = this.nowMs();
    if (step !== this.step || fraction >= 1) {
      this.clearBar();
      this.step = fraction >= 1 ? "" : step;
      this.nextDrawMs = nowMs + QUIET_MS;
    }
    if (nowMs < this.nextDrawMs) return;
    this.nextDrawMs = nowMs + (this.stream.isTTY ? REDRAW_MS : LOG_EVERY_MS);
    const share = Math.max(0, fraction) || 0;
    const bar = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    const line = printable(`${bar} ${String(Math.floor(100 * share)).padStart(3)} %  ${step}`);
    this.barShown = this.stream.isTTY === true;
    this.stream.write(this.barShown ? `\r${line.slice(0, (this.stream.columns || 80) - 1)}\u001b[K` : `${line}\n`);
  };

  readonly note = (message: string): void => {
    this.clearBar();
    this.stream.write(`${printable(message)}\n`);
  };

  clearBar(): void {
    if (this.barShown) this.stream.write("\r\u001b[K");
    this.barShown = false;
  }
}
