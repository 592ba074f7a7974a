// Where the other tool's own behaviour can bring the aircraft into the structure.

import { addScaled, positionsOf, UP } from "../../../core/math/frames.ts";
import { returnObstacle } from "../../../core/protocol/mavlink/own-return.ts";
import { avoidsShade, tracksShade } from "../../../core/schema/scenario/positioning.ts";
import { expectedStrayM } from "../../../core/trajectory/margins.ts";
import { shadeAlong } from "../../../core/verdict/measure-shade.ts";
import { shadeInWords } from "../../../core/verdict/wording.ts";
import { applicable } from "../../helpers.ts";
import { isAtZeroZero } from "../interpreter.ts";
import type { FlightGroup } from "./writer.ts";

const metres = (valueM: number) => `${Number(valueM.toFixed(valueM < 10 ? 2 : 0))} m`;

function positioning({ context: { scenario, mission } }: FlightGroup): string[] {
  const { kind } = scenario.positioning;
  const strayM = expectedStrayM({ kind: "gnss" }, scenario.wind, scenario.vehicle);
  if (kind === "gnss" || strayM <= scenario.inspection.marginM) return [];
  const assumed = {
    ideal: "ideal positioning",
    rtk: "RTK",
    lidar: "a LiDAR tracker, which this file cannot use",
    onboard: "vision or SLAM, which this file cannot use",
  }[kind];
  return [
    `The plan assumes ${assumed}, and passes ${metres(mission.summary.minClearanceM)} from the structure. On plain GNSS the ` +
      `aircraft may stray ${metres(strayM)}, and more beside steel or under a deck. Fly with an RTK fix, or plan again ` +
      "with positioning: { kind: gnss }.",
  ];
}

/** A route in a file is flown on satellites, whatever the plan counts on, and at the place that the export gives it. */
function shade({ context: { scenario, scene }, flights }: FlightGroup): string[] {
  const inShade = shadeAlong(
    scene,
    scenario,
    flights.map(({ visits }) => positionsOf(visits)),
  );
  if (inShade.value === 0) return [];
  const remedy =
    avoidsShade(scenario.positioning) && !tracksShade(scenario.positioning)
      ? "Put this place into the scenario's origin and plan again, for this sky. Indoors, set positioning.kind to lidar or onboard."
      : 'Fly that part through "onceover bridge", which can use a tracker or the aircraft\'s own vision.';
  return [`${shadeInWords(inShade)} An aircraft that flies this file on satellites will drift there. ${remedy}`];
}

function placement({ context: { frame, scenario }, flights }: FlightGroup): string[] {
  if (scenario.origin?.latDeg === undefined) return [];
  if (isAtZeroZero(frame.home)) return ["Latitude and longitude 0, 0 is open sea. Give the real place before flying."];
  const [x, y] = scenario.origin.positionM ?? [0, 0];
  const reachM = flights
    .flatMap(({ visits }) => visits)
    .reduce((farthestM, { positionM }) => Math.max(farthestM, Math.hypot(positionM[0] - x, positionM[1] - y)), 0);
  return [
    "The flight is only as right as the place given for the model. A map's or a phone's position is metres off, and each " +
      `degree of bearing moves the farthest waypoint ${metres((reachM * Math.PI) / 180)}. Survey both` +
      `${frame.datum === "amsl" ? ", and the altitude too" : ""}.`,
  ];
}

function returning({ context: { scenario, scene, frame, returnHeightM }, writer, flights }: FlightGroup): string[] {
  const way = {
    homeM: frame.homeM,
    // A file's first waypoint is over home, where its take-off ends.
    descentEndM: flights[0]!.visits[0]!.positionM,
    heightM: returnHeightM,
    leastClimbM: writer.profile!.leastClimbM,
    roomM: scenario.inspection.clearanceM,
  };
  const obstacles = flights
    .flatMap(({ visits }) => positionsOf(visits))
    .map((pointM) => returnObstacle(scene, scenario, way, pointM));
  const set = "Set every failsafe (radio, link, battery, fence) to hold, not to return, and keep a pilot ready.";
  const meets = (obstacle: (typeof obstacles)[number]) => obstacles.filter((each) => each === obstacle).length;
  const from = (count: number) => `from ${count} of ${obstacles.length} waypoints`;
  if (meets("overhang") > 0) {
    return [
      `Return-to-launch climbs first, and ${from(meets("overhang"))} that climb comes too near the structure or hits it. ${set}`,
    ];
  }
  if (meets("structure") > 0) {
    return [
      `Near home, return-to-launch climbs less than its set height, however high that is, and ${from(meets("structure"))} ` +
        `its way home may come too near the structure or hit it. ${set}`,
    ];
  }
  if (meets("fence") > 0) {
    return [
      `Return-to-launch flies straight home, and ${from(meets("fence"))} that leaves the fence or enters a keep-out. ${set}`,
    ];
  }
  return [
    `Return-to-launch flies straight home. From the waypoints it is clear with a return height of ${returnHeightM} m and no ` +
      "rally points: set that, or set every failsafe to hold.",
  ];
}

const speeding = ({ writer }: FlightGroup): string[] => applicable(writer.profile!.tooFast ?? false);

function takeOff({ context: { scenario, mission, scene, frame }, writer, flights }: FlightGroup): string[] {
  if (!mission.homeOnFloor) {
    return [
      "Home is in the air in this scenario, so the file has no take-off or landing, and the way to its first waypoint is " +
        `unchecked. Fly there by hand before starting it${frame.datum === "home" ? ", from a take-off point at home's height" : ""}.`,
    ];
  }
  const { latDeg, lonDeg } = frame.home;
  const { leastTakeOffM } = writer.profile!;
  const topM = flights[0]!.visits[0]!.positionM;
  const forcedM = addScaled(frame.homeM, UP, Math.max(leastTakeOffM, topM[2] - frame.homeM[2]));
  const heights =
    frame.datum === "home" ? " From a higher or lower spot, the whole flight is as much too high or too low." : "";
  return applicable(
    `Take off from ${latDeg}, ${lonDeg}: only the way from there is checked.${heights}`,
    !scene.keepsClearance(topM, forcedM, scenario.inspection.clearanceM) &&
      `By default the aircraft takes off to ${leastTakeOffM} m, and there is no room for that over home. Move home.`,
    !flights.at(-1)!.lands && "The last file ends in a hover at its last photo, since planner.returnHome is off.",
  );
}

/** The gravest come first. A file that is only for viewing has none. */
export const dangersOf = (group: FlightGroup): string[] =>
  group.writer.profile
    ? [shade, positioning, returning, speeding, placement, takeOff].flatMap((find) => find(group))
    : [];
