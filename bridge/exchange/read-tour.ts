// Tells a file's format by its content, and reads it as a tour.
import { InputError } from "../../core/errors.ts";
import { shotsOf, type Tour } from "../../core/files/tour.ts";
import { distance } from "../../core/frames.ts";
import { Table } from "../../core/text/table.ts";
import { readPoseList } from "./pose-list.ts";
import { checkCount, MOST, type Site } from "./site.ts";

function parse(bytes: Buffer, site: Site): Tour {
  return readPoseList(new Table(bytes), site);
}

/** Refuses what no grading could make sense of. */
export function checked(tour: Tour, { scenario: { home } }: Site): Tour {
  const stops = tour.routes.flat();
  if (stops.length === 0)
    throw new InputError("it holds no position. Give a file with waypoints or a recorded flight.");
  checkCount(stops.length, "positions");
  const shots = shotsOf(tour);
  checkCount(shots.length, "photos");
  const numbers = [
    ...stops.map(({ yawDeg, gimbalPitchDeg, timeS = 0, holdS = 0 }) => [yawDeg, gimbalPitchDeg, timeS / 1e4, holdS]),
    ...shots.map(({ yawDeg, pitchDeg, rollDeg }) => [yawDeg, pitchDeg, rollDeg]),
  ];
  if (!numbers.every((each) => each.every((value) => Math.abs(value) < 1e6))) {
    throw new InputError("it has an angle or a time that no flight could have. Mend it, or export it again.");
  }
  const far = [...stops, ...shots].find(({ positionM }) => !(distance(positionM, home) < MOST.awayM));
  if (!far) return tour;
  const awayKm = distance(far.positionM, home) / 1000;
  throw new InputError(
    `it has a position ${awayKm < 1e5 ? `${Math.round(awayKm)} km` : "far"} from the scenario's home, and the limit is ` +
      `${MOST.awayM / 1000} km. Check that it is of this site, in metres, and that the model's place on the Earth is right.`,
  );
}

/** Errors do not name the file. */
export function readTour(bytes: Buffer, site: Site): Tour {
  return checked(parse(bytes, site), site);
}
