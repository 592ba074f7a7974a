import { join } from "node:path";
import { Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import type { CommandSpec } from "../cli/command.ts";
import { type PhotoFlags, photoOptions } from "../cli/photo-flags.ts";
import { type PlaceFlags, placeOptions } from "../cli/place-flags.ts";
import { type PlanFlags, planOptions } from "../cli/plan-flags.ts";

const FOR_PHOTOS = [...placeOptions(), ...photoOptions()];

export const plan: CommandSpec<PlanFlags & PlaceFlags & PhotoFlags & { gaps?: string[] }> = {
  usage: "plan [scenario]",
  summary: "plan a mission for a scenario, a model or a built-in site",
  examples: [
    "plan bridge.yaml",
    "plan tower.stl --standoff 3 --effort 4 --out tower",
    "plan --gaps out/bridge/flight.mcap",
    "plan site.yaml --gaps DCIM",
  ],
  options: [
    new Option(
      "--gaps <flight>",
      "plan only what this flight log or folder of photos missed; repeat it for several",
    ).argParser((path, earlier: string[] = []) => [...earlier, path]),
    ...planOptions(),
    ...FOR_PHOTOS,
  ],
  async run([argument], flags, context) {
    if (argument === undefined && !flags.gaps) {
      throw new InputError("Name a scenario, a model or a built-in site to plan for, or a flight with --gaps.");
    }
    const unused = FOR_PHOTOS.find((option) => option.attributeName() in flags);
    if (unused && !flags.gaps)
      throw new InputError(
        `${unused.long} places the photos of --gaps. To place a mission, set origin in the scenario.`,
      );
    const { writeMission } = await import("../../core/files/mission-file.ts");
    const { planSummaryOf } = await import("../../report/plan-summary.ts");
    const { name, folder, mission, interrupted } = flags.gaps
      ? await (await import("../plan-gaps.ts")).planForGaps(argument, flags.gaps, flags, context)
      : await (await import("../plan-scenario.ts")).planScenario(argument, flags, context);
    if (interrupted) context.note("Interrupted: this is the best plan so far.");
    const path = join(folder, "mission.json");
    writeMission(path, mission);
    return { json: mission.summary, text: planSummaryOf(name, mission, path) };
  },
};
