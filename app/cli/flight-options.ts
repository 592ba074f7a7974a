import { Option } from "commander";
import { numberIn } from "./command.ts";

export const DEFAULT_VEHICLE_NAME = "uav";

/** The flags of a flight in the twin, which `run` and `fly` share. */
export interface FlightFlags {
  broker?: string;
  name?: string;
  speed?: number;
  images?: number;
}

const brokerOption = (): Option =>
  new Option("--broker <url>", "an MQTT broker, such as mqtt://127.0.0.1:1883 (default: an embedded one)");

export const nameOption = (): Option => new Option("--name <name>", "the vehicle's name in the MQTT topics");

export const speedOption = (): Option =>
  new Option("--speed <factor>", "run the twin at this many times real time, at most").argParser(numberIn(0.1, 10_000));

export const flightOptions = (): Option[] => [
  brokerOption(),
  nameOption(),
  speedOption(),
  new Option("--images [width]", "write every photo to images/ as a PNG, this many pixels wide")
    .preset("640")
    .argParser(numberIn(16, 8192, "whole number")),
];
