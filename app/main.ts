#!/usr/bin/env node
import { reportFailure, runProgram } from "./cli/program.ts";
import { commands } from "./commands/index.ts";

process.on("uncaughtException", (error) => process.exit(reportFailure(error)));
// A reader that stops early, as `head` does, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
}

process.exitCode = await runProgram(commands, process.argv.slice(2));
