import type { CommandSpec } from "../cli/command.ts";
import { align } from "./align.ts";
import { bridge } from "./bridge.ts";
import { broker } from "./broker.ts";
import { exportCommand } from "./export.ts";
import { fly } from "./fly.ts";
import { info } from "./info.ts";
import { init } from "./init.ts";
import { plan } from "./plan.ts";
import { preflight } from "./preflight.ts";
import { report } from "./report.ts";
import { run } from "./run.ts";
import { score } from "./score.ts";
import { sim } from "./sim.ts";
import { tracker } from "./tracker.ts";
import { view } from "./view.ts";

/** In the order of `onceover --help`. */
export const commands: CommandSpec<never>[] = [
  run,
  // Before the flight
  info,
  init,
  align,
  plan,
  preflight,
  // The flight
  fly,
  report,
  // Other tools' files
  exportCommand,
  score,
  // One part as a process of its own
  broker,
  sim,
  bridge,
  tracker,
  view,
];
