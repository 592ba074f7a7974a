import { basename, parse } from "node:path";
import { InputError } from "../../core/base/errors.ts";
import { portablePath } from "../../core/base/paths.ts";

/** The least that a scenario in `folder` must say about a file of outlines. The height is left for the user. */
export const scenarioAskingHeight = (path: string, folder: string): string[] => [
  "scene:",
  "  standIns:",
  `    - outline: ${JSON.stringify(portablePath(path, folder))}`,
  "      heightM:             # Fill in: its highest point above the ground, antennas included.",
  "      # uncertaintyM: 5    # How far the real structure may reach beyond the outline and the height.",
  "  # groundAmslM: 400       # The ground's height above sea level, which exports need.",
];

/** A file gives an outline, but neither it nor the scenario gives the height. */
export class MissingHeight extends InputError {
  /** `which` names the polygon, where others in the file do have a height. */
  constructor(
    readonly path: string,
    which: string,
    isAboveSea: boolean,
  ) {
    const fault = isAboveSea
      ? `gives the top${which} above sea level, which needs scene.groundAmslM or a heightM`
      : `states no height${which}, so the stand-in needs a heightM`;
    const name = `${parse(path).name}.yaml`;
    super(
      [`${basename(path)} ${fault}. Write this in ${name}, and run that:`, "", ...scenarioAskingHeight(path, ".")].join(
        "\n",
      ),
    );
  }
}
