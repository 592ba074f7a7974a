// Where a flight log's bytes go. A failing disk must neither end a flight nor lose its record.

import { closeSync, mkdtempSync, openSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { makeFolder, writeFailure } from "../../core/base/disk.ts";
import { RunError } from "../../core/base/errors.ts";

const FLUSH_MS = 100;

/** Gathers the writer's many small records, and hands them to the system ten times a second. */
export class LogSink {
  private file: number | undefined;
  private readonly timer: NodeJS.Timeout;
  /** All of the log, about 10 MB an hour, from which a second copy can be written. */
  private readonly flushed: Buffer[] = [];
  private waiting: Buffer[] = [];
  private length = 0;
  private failure?: Error;
  private sparePath: string | undefined;

  /** `warn` is told at once when the log cannot be written. */
  constructor(
    private readonly path: string,
    private readonly warn: (message: string) => void = () => {},
  ) {
    try {
      makeFolder(dirname(path));
      this.file = openSync(path, "w");
    } catch (error) {
      throw writeFailure(path, error);
    }
    this.timer = setInterval(() => this.flush(), FLUSH_MS).unref();
  }

  position(): bigint {
    return BigInt(this.length);
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.waiting.push(Buffer.from(bytes));
    this.length += bytes.length;
  }

  /** Throws if the log is not whole at its own path, and says where it is. */
  close(): void {
    clearInterval(this.timer);
    this.flush();
    // Room may have been made meanwhile.
    if (this.file === undefined) this.moveToSpare();
    this.closeFile();
    if (!this.failure) return;
    const outcome = this.sparePath
      ? `The whole log is in ${this.sparePath}: copy it to a safe place, and give it to "onceover report".`
      : "The flight's record is lost, since the temporary folder failed too.";
    throw new RunError(`${this.failure.message} ${outcome}`);
  }

  private flush(): void {
    if (this.waiting.length === 0) return;
    const bytes = Buffer.concat(this.waiting);
    this.waiting = [];
    this.flushed.push(bytes);
    try {
      if (this.file !== undefined) writeFileSync(this.file, bytes);
    } catch (error) {
      this.failure ??= writeFailure(this.path, error);
      this.moveToSpare();
      this.warn(
        this.sparePath
          ? `The flight's log cannot be written to ${this.path}, and goes to ${this.sparePath}.`
          : `The flight's log cannot be written to ${this.path} or to ${tmpdir()}. It is kept in memory: make room there before the flight ends.`,
      );
    }
  }

  private moveToSpare(): void {
    this.closeFile();
    try {
      this.sparePath = join(mkdtempSync(join(tmpdir(), "onceover-log-")), basename(this.path));
      this.file = openSync(this.sparePath, "w");
      writeFileSync(this.file, Buffer.concat(this.flushed));
    } catch {
      this.closeFile();
      this.sparePath = undefined;
    }
  }

  private closeFile(): void {
    const { file } = this;
    this.file = undefined;
    try {
      if (file !== undefined) closeSync(file);
    } catch (error) {
      this.failure ??= writeFailure(this.path, error);
    }
  }
}
