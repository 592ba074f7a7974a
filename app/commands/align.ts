import { Option } from "commander";
import { PROFILE_NAMES } from "../../core/protocol/mavlink/constants.ts";
import type { AlignFlags } from "../align-model.ts";
import { type CommandSpec, jsonOption, numberIn, outOption, sceneOptions } from "../cli/command.ts";
import { linkOption } from "../cli/hardware-options.ts";

export const align: CommandSpec<AlignFlags> = {
  usage: "align <scenario> <points>",
  summary: "fit a model's place to points known in it and on site (a table of name,x,y,z,lat,lon,alt,accuracy)",
  examples: [
    "align site.yaml points.csv --accuracy 0.03",
    "align site.yaml survey.csv --points-crs EPSG:25832",
    "align site.yaml marks.csv --vehicle px4 --link udp://127.0.0.1:14540",
  ],
  options: [
    new Option(
      "--accuracy <m>",
      "of each point, on the level at 95 %; with --vehicle, of standing the aircraft on it (default there: 0.05)",
    ).argParser(numberIn(0.001, 100)),
    new Option("--points-crs <crs>", "the map of the columns easting and northing, in place of lat and lon"),
    new Option("--vehicle <kind>", "read each point's place from this aircraft as it stands there")
      .choices(PROFILE_NAMES)
      .conflicts("pointsCrs"),
    linkOption(),
    new Option("--wait <s>", "how long to wait for each reading (default: 30)").argParser(numberIn(1, 86_400)),
    ...sceneOptions(),
    outOption(),
    jsonOption(),
  ],
  async run([argument, points], flags, context) {
    const { alignModel } = await import("../align-model.ts");
    return alignModel(argument!, points!, flags, context);
  },
};
