// The built-in sites, after the four tests of Cao, Zhang, Travers and Choset (2020). Their settings are in NAME.yaml.
import { InputError } from "../../core/base/errors.ts";
import type { Mesh } from "../../core/scene/model.ts";
import { aircraft } from "./aircraft.ts";
import { bridge } from "./bridge.ts";
import { machineShop } from "./machine-shop.ts";
import { uavFlight } from "./uav-flight.ts";

const GENERATORS = new Map([
  ["machine-shop", machineShop],
  ["aircraft", aircraft],
  ["bridge", bridge],
  ["uav-flight", uavFlight],
]);

export const BUILTIN_NAMES: readonly string[] = [...GENERATORS.keys()];

export function builtinModel(name: string): Mesh {
  const generate = GENERATORS.get(name);
  if (!generate) throw new InputError(`No built-in site is named "${name}". Choose from ${BUILTIN_NAMES.join(", ")}.`);
  return generate();
}
