import { existsSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import { type CommandSpec, jsonOption, type SceneFlags, sceneFlags, sceneOptions } from "../cli/command.ts";
import { aircraftOption, aircraftOverrides } from "../cli/plan-flags.ts";

export const init: CommandSpec<SceneFlags & { out?: string; force?: boolean; aircraft?: string }> = {
  usage: "init <model>",
  summary: "write a commented scenario to start from",
  examples: ["init bridge.obj", "init scan.laz --unit ft --out site.yaml"],
  options: [
    new Option("--out <path>", "a folder, or a file ending in .yaml (default: NAME.yaml here)"),
    new Option("--force", "replace the file if it exists"),
    aircraftOption(),
    ...sceneOptions(),
    jsonOption(),
  ],
  async run([argument], { out = ".", force, ...flags }, { progress, warn }) {
    const { openScenario } = await import("../open-scene.ts");
    const { readSettings } = await import("../../scenarios/settings.ts");
    const { writeAtomically } = await import("../../core/base/disk.ts");
    const { scenarioTemplate } = await import("../../scenarios/template.ts");
    const { MissingHeight, scenarioAskingHeight } = await import("../../scenarios/stand-ins/missing-height.ts");
    if (/\.(ya?ml|json)$/i.test(argument!)) throw new InputError(`${argument} is a scenario already. Name a model.`);
    const path = /\.ya?ml$/i.test(out) ? out : join(out, `${parse(argument!).name}.yaml`);
    if (existsSync(path) && !force) throw new InputError(`${path} exists. Choose another with --out, or add --force.`);

    const { input } = readSettings(argument!, { scene: sceneFlags(flags), ...aircraftOverrides(flags) });
    const typed = /^[\w./-]+$/.test(path) ? path : `"${path}"`;
    const opened = await openScenario(input, {}, progress).catch((error: unknown) => {
      if (error instanceof MissingHeight) return error;
      throw error;
    });
    if (opened instanceof MissingHeight) {
      writeAtomically(path, [...scenarioAskingHeight(opened.path, dirname(path)), ""].join("\n"));
      return { json: { path, warnings: [] }, text: `Wrote ${path}. Fill in heightM, then: onceover run ${typed}` };
    }
    const { warnings } = opened;
    for (const warning of warnings) warn(warning);
    writeAtomically(path, scenarioTemplate(input, opened, dirname(path)));
    return { json: { path, warnings }, text: `Wrote ${path}. Edit it, then: onceover run ${typed}` };
  },
};
