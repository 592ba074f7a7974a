import { type CommandSpec, jsonOption, type SceneFlags, sceneFlags, sceneOptions } from "../cli/command.ts";

export const info: CommandSpec<SceneFlags> = {
  usage: "info <model>",
  summary: "show what was read from a model, or from a scenario's models",
  examples: ["info bridge.obj", "info scan.laz --unit ft --json"],
  options: [...sceneOptions(), jsonOption()],
  async run([argument], options, { progress, warn }) {
    const { openModels } = await import("../open-scene.ts");
    const { readSettings } = await import("../../scenarios/settings.ts");
    const { describeParts, infoText } = await import("../../site/describe-parts.ts");
    const { input, warnings } = readSettings(argument!, { scene: sceneFlags(options) });
    const json = describeParts(await openModels(input, progress), input.origin, progress);
    json.warnings.unshift(...warnings);
    for (const warning of json.warnings) warn(warning);
    return { json, text: infoText(json) };
  },
};
