// Onceover's own missions and flights as tours.
import { utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { shotAt } from "../../core/coverage/shot.ts";
import type { Flight } from "../../core/schema/flight.ts";
import { isSimulated } from "../../core/schema/flight.ts";
import type { Mission } from "../../core/schema/mission.ts";
import type { Stop, Tour } from "../../core/schema/tour.ts";
import { cameraNamed, type TourContext } from "./context.ts";

export function tourOfMission({ sorties }: Mission, { scenario }: TourContext): Tour {
  const routes = sorties.map(({ waypoints }) =>
    waypoints.map(({ shoot, ...pose }) => ({
      ...pose,
      shots: shoot.map((name) => shotAt(pose, cameraNamed(scenario, name))),
    })),
  );
  return { kind: "Onceover mission", nature: "plan", routes, notes: [] };
}

export function tourOfFlight({ track, shots, vehicle, completed, endReason }: Flight, { scenario }: TourContext): Tour {
  if (track.length === 0) throw new InputError("it records no position. Give the log of a flight that took off.");
  const stops = track.map(
    ({ timeS, positionM, yawDeg, batteryPct }): Stop => ({
      timeS,
      positionM,
      yawDeg,
      batteryPct,
      gimbalPitchDeg: 0,
      shots: [],
    }),
  );
  let at = 0;
  for (const shot of shots.toSorted((first, second) => first.timeS - second.timeS)) {
    while (at + 1 < stops.length && stops[at + 1]!.timeS! <= shot.timeS) at++;
    stops[at]!.shots.push({ ...shot, camera: cameraNamed(scenario, shot.camera).name });
  }
  const routes: Stop[][] = [];
  for (const [index, { sortie }] of track.entries()) {
    if (sortie !== track[index - 1]?.sortie) routes.push([]);
    routes.at(-1)!.push(stops[index]!);
  }
  return {
    kind: isSimulated({ vehicle }) ? "log of the twin" : "Onceover flight log",
    simulated: isSimulated({ vehicle }),
    nature: "log",
    routes,
    notes: completed ? [] : [`The flight ended early: ${endReason}.`],
  };
}

export function isMission(bytes: Buffer): boolean {
  const text = utf8Of(bytes);
  return /^\s*\{/.test(text.toString("latin1", 0, 200)) && text.includes('"sorties"') && text.includes('"waypoints"');
}

export const isMcap = (bytes: Buffer): boolean => bytes.toString("latin1", 1, 5) === "MCAP";
