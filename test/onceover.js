// The built command, run as a user would.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";

const MAIN = fileURLToPath(new URL("../dist/app/main.js", import.meta.url));

/** Starts a program that is killed when the test ends. `says` resolves once its standard error matches. */
export function start(program, args, cwd, env) {
  const child = spawn(program, args, { cwd, env });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].on("data", (text) => {
      output[name] += text;
    });
  }
  onTestFinished(() => child.kill("SIGKILL"));
  const ended = once(child, "close").then(([status]) => ({ status, ...output }));
  const says = async (pattern) => {
    while (!pattern.test(output.stderr)) {
      const result = await Promise.race([once(child.stderr, "data"), ended]);
      if ("status" in result) throw new Error(`${program} ended before it said ${pattern}:\n${output.stderr}`);
    }
    return pattern.exec(output.stderr);
  };
  return { child, output, ended, says };
}

export const startOnceover = (args, cwd) => start(process.execPath, [MAIN, ...args], cwd);
export const onceover = (args, cwd) => startOnceover(args, cwd).ended;

/** For a hook, which is no test: the standard output of a command that must succeed. */
export const onceoverOutput = async (args) =>
  (await promisify(execFile)(process.execPath, [MAIN, ...args], { maxBuffer: 1e8 })).stdout;
