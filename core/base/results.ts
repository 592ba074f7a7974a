import { existsSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { makeFolder, namesIn, writeFailure } from "./disk.ts";

const STAGING = /^\.staging-(\d+)-/;

/**
 * Lets `write` fill a staging folder, and only then moves its files into `folder`, so that a failed or interrupted run
 * leaves earlier results whole. `outdated` names the earlier results that must go even if nothing replaces them.
 */
export async function replaceResults<Result>(
  folder: string,
  outdated: readonly string[],
  write: (staging: string) => Result | Promise<Result>,
): Promise<Result> {
  const staging = openStaging(folder);
  const discard = (): void => rmSync(staging, { recursive: true, force: true });
  process.on("exit", discard);
  try {
    const result = await write(staging);
    moveIntoPlace(staging, folder, outdated);
    return result;
  } finally {
    process.off("exit", discard);
    discard();
  }
}

/** The folder in which a file will end up, though it may be written in a staging folder first. */
export function finalFolderOf(path: string): string {
  const folder = dirname(path);
  return STAGING.test(basename(folder)) ? dirname(folder) : folder;
}

function openStaging(folder: string): string {
  try {
    makeFolder(folder);
    for (const name of namesIn(folder)) {
      const owner = STAGING.exec(name)?.[1];
      if (owner && !isRunning(Number(owner))) rmSync(join(folder, name), { recursive: true, force: true });
    }
    return mkdtempSync(join(folder, `.staging-${process.pid}-`));
  } catch (error) {
    throw writeFailure(folder, error);
  }
}

function isRunning(processId: number): boolean {
  try {
    return process.kill(processId, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** All or nothing: if one file cannot be moved, as when a spreadsheet holds it open, the rest are moved back. */
function moveIntoPlace(staging: string, folder: string, outdated: readonly string[]): void {
  const fresh = readdirSync(staging);
  const bin = mkdtempSync(join(staging, "earlier-"));
  const earlier = [...new Set([...fresh, ...outdated])].filter((name) => existsSync(join(folder, name)));
  const moves = [
    ...earlier.map((name) => ({ name, from: join(folder, name), to: join(bin, name) })),
    ...fresh.map((name) => ({ name, from: join(staging, name), to: join(folder, name) })),
  ];
  // While a listener exists, a signal cannot end the process between two moves.
  const holdOff = (): void => {};
  process.on("SIGINT", holdOff).on("SIGTERM", holdOff);
  let done = 0;
  try {
    for (; done < moves.length; done++) renameSync(moves[done]!.from, moves[done]!.to);
  } catch (error) {
    for (const { from, to } of moves.slice(0, done).reverse()) renameSync(to, from);
    throw writeFailure(join(folder, moves[done]!.name), error);
  } finally {
    process.off("SIGINT", holdOff).off("SIGTERM", holdOff);
  }
}
