// The flags that say what photos' tags and pose files leave open.
import { Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import { numberIn } from "./command.ts";

export interface PhotoFlags {
  heights?: "ellipsoid" | "amsl" | "model" | "take-off" | undefined;
  heightOffset?: number | undefined;
  pitchZero?: "level" | "down" | undefined;
}

export const photoOptions = (): Option[] => [
  new Option("--heights <datum>", "for photos: what their heights count from (default: by their tags)").choices([
    "ellipsoid",
    "amsl",
    "model",
    "take-off",
  ]),
  new Option("--height-offset <m>", "for photos: raise them all by this").argParser(numberIn(-1000, 1000)),
  new Option("--pitch-zero <way>", "for a list of geotags: where a pitch of 0 looks").choices(["level", "down"]),
];

export const PHOTO_FLAGS = ["heights", "heightOffset", "pitchZero"] as const;

/** A flag that is dropped in silence would leave its user trusting figures that it never touched. */
export function refuseFlags<Flags>(flags: Flags, names: readonly (keyof Flags & string)[], why: string): void {
  const given = names.find((name) => flags[name] !== undefined);
  if (given) throw new InputError(`--${given.replace(/[A-Z]/g, "-$&").toLowerCase()} ${why}. Leave it out.`);
}
