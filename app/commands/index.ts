import type { CommandSpec } from "../cli/command.ts";
import { info } from "./info.ts";
import { plan } from "./plan.ts";

/** In the order of `onceover --help`. */
export const commands: CommandSpec<never>[] = [
  // Before the flight
  info,
  plan,
];
