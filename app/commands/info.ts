import { type CommandSpec, jsonOption, type SceneFlags, sceneOptions } from "../cli/command.ts";

export const info: CommandSpec<SceneFlags> = {
  usage: "info <model>",
  summary: "show what was read from a model",
  examples: ["info bridge.obj", "info scan.laz --unit ft --json"],
  options: [...sceneOptions(), jsonOption()],
  async run([path]) {
    const { readModel } = await import("../../core/model/read-model.ts");
    const { areaOf, boundsOfModel, countOf } = await import("../../core/model/measure.ts");
    const { model } = await readModel(path!);
    const fileArea = model.kind === "mesh" ? areaOf(model) : null;
    const json = { kind: model.kind, count: countOf(model), fileBounds: boundsOfModel(model), fileArea };
    return { json, text: JSON.stringify(json) };
  },
};
