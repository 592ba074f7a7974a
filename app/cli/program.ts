import { readFileSync } from "node:fs";
import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../../core/base/errors.ts";
import { packageFile } from "../../core/base/package-file.ts";
import { type CommandSpec, type Context, EXIT } from "./command.ts";
import { printable, Terminal } from "./terminal.ts";

const terminal = new Terminal(process.stderr, () => performance.now());

/** Runs one command line and returns its exit status. */
export async function runProgram(commands: CommandSpec<never>[], args: string[]): Promise<number> {
  const { version, description } = JSON.parse(readFileSync(packageFile("package.json"), "utf8"));
  const program = new Command("onceover")
    .description(description)
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message) => terminal.note(message.trimEnd().replace(/^error/, "Error")) })
    .addHelpText(
      "after",
      '\nStart with "onceover run MODEL". Exit status: 0 done or go, 1 no-go, 2 bad input, 3 failure.',
    );
  let status: number = EXIT.done;
  for (const spec of commands) {
    const command = program.command(spec.usage).description(spec.summary);
    for (const option of spec.options) command.addOption(option);
    command.addHelpText("after", `\nExamples:\n${spec.examples.map((example) => `  onceover ${example}`).join("\n")}`);
    command.action(async () => {
      status = await runCommand(spec, command);
    });
  }
  try {
    await program.parseAsync(args.length > 0 ? args : ["--help"], { from: "user" });
    return status;
  } catch (error) {
    return reportFailure(error);
  }
}

async function runCommand(spec: CommandSpec<never>, command: Command): Promise<number> {
  let interruption: AbortSignal | undefined;
  const context: Context = {
    progress: terminal.progress,
    note: terminal.note,
    warn: (message) => terminal.note(`Warning: ${message}`),
    interruption: () => (interruption ??= catchInterruption()),
  };
  const outcome = await spec.run(command.processedArgs, command.opts() as never, context);
  terminal.clearBar();
  if (!outcome) return EXIT.done;
  const output = command.opts().json ? JSON.stringify(outcome.json, null, 2) : printable(outcome.text.trimEnd());
  process.stdout.write(`${output}\n`);
  return outcome.noGo ? EXIT.noGo : EXIT.done;
}

function catchInterruption(): AbortSignal {
  const controller = new AbortController();
  const interrupt = (): void => (controller.signal.aborted ? process.exit(EXIT.interrupted) : controller.abort());
  process.on("SIGINT", interrupt).on("SIGTERM", interrupt);
  return controller.signal;
}

/** Prints one message, with no stack trace unless ONCEOVER_DEBUG is set, and returns the exit status. */
export function reportFailure(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (error instanceof Error && error.name === "AbortError") {
    terminal.note("Interrupted.");
    return EXIT.interrupted;
  }
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof InputError || error instanceof RunError) terminal.note(`Error: ${message}`);
  else if (/allocation failed|out of memory/i.test(message)) {
    terminal.note("Error: there is not enough memory. Crop or simplify the model, or close other programs.");
  } else terminal.note(`Error: ${message}. This was not expected; set ONCEOVER_DEBUG=1 to see where it arose.`);
  if (process.env.ONCEOVER_DEBUG && error instanceof Error) terminal.note(error.stack ?? "");
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}
