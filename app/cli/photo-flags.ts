// The flags that say what photos' tags and pose files leave open.
import { Option } from "commander";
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
