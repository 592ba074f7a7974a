// The flags that put a model on the Earth without editing its scenario.
import { InvalidArgumentError, Option } from "commander";
import { InputError } from "../../core/base/errors.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { type Origin, placedOrigin } from "../../core/schema/scenario/source.ts";
import { numberIn } from "./command.ts";

export interface PlaceFlags {
  origin?: Origin;
  homeAt?: Origin;
  bearing?: number;
  groundAmsl?: number;
}

function place(text: string): Origin {
  const values = text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  const [latDeg, lonDeg, altitudeAmslM] = values as [number, number, number];
  if (values.length === 3 && Math.abs(latDeg) < 90 && Math.abs(lonDeg) <= 180 && Math.abs(altitudeAmslM) < 10_000) {
    return { latDeg, lonDeg, altitudeAmslM };
  }
  throw new InvalidArgumentError(
    "It must be latitude, longitude and metres above sea level, such as 47.3977,8.5456,488. South and west are negative.",
  );
}

export const placeOptions = (): Option[] => [
  new Option("--home-at <lat,lon,alt>", "where the take-off point is on the Earth; alt in metres above sea level")
    .argParser(place)
    .conflicts("origin"),
  new Option("--origin <lat,lon,alt>", "the same, for the model's (0, 0, 0)").argParser(place),
  new Option("--bearing <deg>", "with either: the true compass bearing of the model's +y axis (default: 0)").argParser(
    numberIn(-360, 360),
  ),
  new Option("--ground-amsl <m>", "where a stand-in gave the place: the ground's height above sea level")
    .argParser(numberIn(-500, 9000))
    .conflicts(["origin", "homeAt"]),
];

function withGroundAmsl(scenario: Scenario, altitudeAmslM: number): Scenario {
  if (!scenario.origin?.altitudeUnknown) {
    throw new InputError(
      "--ground-amsl applies only where a stand-in gave the place and its height is not known. Leave it out.",
    );
  }
  const { altitudeUnknown: _, ...origin } = scenario.origin;
  return { ...scenario, origin: { ...origin, altitudeAmslM } };
}

export function withPlaceFlags(
  scenario: Scenario,
  { origin, homeAt, bearing, groundAmsl }: PlaceFlags,
  warn: (message: string) => void,
): Scenario {
  const given = origin ?? (homeAt && { ...homeAt, positionM: scenario.home });
  if (!given && bearing !== undefined) throw new InputError("--bearing needs --home-at or --origin as well.");
  if (!given) return groundAmsl === undefined ? scenario : withGroundAmsl(scenario, groundAmsl);
  if (placedOrigin(scenario.origin) || scenario.scene.georeference) {
    warn(`${origin ? "--origin" : "--home-at"} replaces the place that the scenario or the model already has.`);
  }
  return { ...scenario, origin: { ...given, yBearingDeg: bearing ?? scenario.origin?.yBearingDeg ?? 0 } };
}
