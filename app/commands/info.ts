import { type CommandSpec, jsonOption, type SceneFlags, sceneFlags, sceneOptions } from "../cli/command.ts";

export const info: CommandSpec<SceneFlags> = {
  usage: "info <model>",
  summary: "show what was read from a model, or from a scenario's models",
  examples: ["info bridge.obj", "info scan.laz --unit ft --json"],
  options: [...sceneOptions(), jsonOption()],
  async run([argument], options, { progress, warn }) {
    const { openModels } = await import("../open-scene.ts");
    const { partsWithStandIns } = await import("../open-stand-ins.ts");
    const { readSettings } = await import("../../scenarios/settings.ts");
    const { describeParts, infoText } = await import("../../site/describe-parts.ts");
    const { input, warnings } = readSettings(argument!, { scene: sceneFlags(options) });
    const { loaded, origin } = partsWithStandIns(input, await openModels(input, progress), progress);
    const json = describeParts(loaded, origin, progress);
    json.warnings.unshift(...warnings);
    for (const warning of json.warnings) warn(warning);
    return { json, text: infoText(json) };
  },
};
