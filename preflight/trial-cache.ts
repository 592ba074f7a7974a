// The flights of an unfinished campaign, a line each, so that a kill at any moment loses only those in the air.
import { createHash } from "node:crypto";
import { appendFileSync, readFileSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { z } from "zod";
import { makeFolder, writeFailure } from "../core/base/disk.ts";
import { packageVersion } from "../core/base/package-file.ts";
import { type Trial, trialSchema } from "../core/schema/preflight.ts";

const lineSchema = z.tuple([z.string(), trialSchema]);

function parseLine(line: string): [string, Trial][] {
  try {
    return [lineSchema.parse(JSON.parse(line))];
  } catch {
    return [];
  }
}

/** Names a flight by all that decides its outcome, so that an entry can never stand for another. */
export const flightKey = (...causes: unknown[]): string =>
  createHash("sha256")
    .update(JSON.stringify([packageVersion(), ...causes]))
    .digest("base64url");

export class TrialCache {
  /** How many flights of an earlier run have been put to use. */
  resumed = 0;
  private readonly earlier = new Map<string, Trial>();
  private readonly fresh = new Map<string, Trial>();

  /** Without a path nothing outlasts the process. */
  constructor(private readonly path?: string) {
    if (path === undefined) return;
    // Writing at once shows an unusable folder before any flight is spent.
    this.append("");
    this.earlier = new Map(readFileSync(path, "utf8").split("\n").flatMap(parseLine));
    if (this.earlier.size === 0) this.discard();
  }

  find(key: string): Trial | undefined {
    const earlier = this.earlier.get(key);
    if (earlier && !this.fresh.has(key)) {
      this.fresh.set(key, earlier);
      this.resumed++;
    }
    return this.fresh.get(key);
  }

  add(key: string, trial: Trial): void {
    this.fresh.set(key, trial);
    // The break comes first, so that a line torn by a kill does not spoil the next.
    this.append(`\n${JSON.stringify([key, trial])}`);
  }

  discard(): void {
    if (this.path !== undefined) rmSync(this.path, { force: true });
  }

  private append(text: string): void {
    if (this.path === undefined) return;
    try {
      makeFolder(dirname(this.path));
      appendFileSync(this.path, text);
    } catch (error) {
      throw writeFailure(this.path, error);
    }
  }
}
