// Decides which of a sweep's sightings is the aircraft. The tracker and the twin's cheaper model of it both use this.
import { distance, type Vec3 } from "../math/frames.ts";
import type { Vehicle } from "../schema/scenario/aircraft.ts";
import type { Sighting } from "./sighting.ts";
import { COAST_S } from "./station-view.ts";
import { type Estimate, Track } from "./track.ts";

export type Following =
  { state: "searching" | "lost"; estimate?: undefined } | { state: "tracking" | "coasting"; estimate: Estimate };

/** Something shaped like the aircraft that is not known to be it. */
interface Suspect {
  track: Track;
  firstM: Vec3;
  sightings: number;
  /** The sweeps in a row that showed it. The edge of a real surface flickers. */
  streak: number;
  afloat: number;
  showedPole: number;
  /** How often it was seen at the same time as the aircraft. */
  alibis: number;
}

const MOST_SUSPECTS = 64;
/** A suspect is forgotten when it is not seen for this long; one with an alibi is remembered for longer. */
const FORGET_S = 0.25;
const REMEMBER_S = 2;
const ALIBIS = 3;
/** The sightings needed where the aircraft is expected, and anywhere else; there it must also have moved. */
const EXPECTED_SIGHTINGS = 3;
const UNEXPECTED_SIGHTINGS = 8;
const UNEXPECTED_TRAVEL_M = 0.5;
const NEAR_HOME_M = 1;
/** The aircraft is expected this near where it was lost: at first, and at most. */
const NEAR_LOSS_M = { least: 0.5, most: 3 };
/** After a longer gap the gate is wide, and a head behind a wall could be in it. */
const SHORT_GAP_S = 0.35;

function bestFor(track: Track, sightings: readonly Sighting[]): Sighting | undefined {
  const misfits = sightings.map((sighting) => track.misfit(sighting));
  const least = Math.min(1, ...misfits);
  return sightings[misfits.indexOf(least)];
}

export class Follower {
  private track: Track | undefined;
  private suspects: Suspect[] = [];

  constructor(
    private readonly homeM: Vec3,
    private readonly vehicle: Pick<Vehicle, "maxSpeedMps" | "poleHeightM">,
  ) {}

  /** Where the aircraft was last seen, or else home. */
  get expectedM(): Vec3 {
    return this.track?.at().positionM ?? this.homeM;
  }

  /** Call once a sweep, with the time of its end. */
  follow(sightings: readonly Sighting[], timeS: number): Following {
    const seen = this.track && this.continue(this.track, sightings, timeS);
    this.watchSuspects(
      sightings.filter((sighting) => sighting !== seen),
      timeS,
      seen !== undefined,
    );
    const found = seen ? undefined : this.suspects.find((suspect) => this.isAircraft(suspect, timeS));
    if (found) {
      this.track = found.track;
      this.suspects = this.suspects.filter((suspect) => suspect !== found);
    }
    if (!this.track) return { state: "searching" };
    if (seen || found) return { state: "tracking", estimate: this.track.at() };
    const coasts = timeS - this.track.sighting.timeS <= COAST_S;
    return coasts ? { state: "coasting", estimate: this.track.at(timeS) } : { state: "lost" };
  }

  private continue(track: Track, sightings: readonly Sighting[], timeS: number): Sighting | undefined {
    const gapS = timeS - track.sighting.timeS;
    if (gapS > COAST_S + FORGET_S) return undefined;
    const others = this.suspects.filter(({ alibis }) => alibis >= ALIBIS);
    const possible = sightings.filter(
      (sighting) =>
        gapS < SHORT_GAP_S ||
        ((sighting.afloat || sighting.showsPole) && others.every((other) => other.track.misfit(sighting) > 1)),
    );
    const seen = bestFor(track, possible);
    if (seen) track.take(seen);
    return seen;
  }

  private watchSuspects(sightings: Sighting[], timeS: number, aircraftSeen: boolean): void {
    const left = new Set(sightings);
    for (const suspect of this.suspects) {
      const seen = bestFor(suspect.track, [...left]);
      suspect.streak = seen ? suspect.streak + 1 : 0;
      if (!seen) continue;
      left.delete(seen);
      suspect.track.take(seen);
      suspect.sightings++;
      suspect.afloat += Number(seen.afloat);
      suspect.showedPole += Number(seen.showsPole);
      suspect.alibis += Number(aircraftSeen);
    }
    const fresh = [...left].map((sighting): Suspect => {
      const track = new Track(sighting);
      const marks = { afloat: Number(sighting.afloat), showedPole: Number(sighting.showsPole) };
      return { track, firstM: track.at().positionM, sightings: 1, streak: 1, ...marks, alibis: Number(aircraftSeen) };
    });
    const { expectedM } = this;
    const awayM = ({ track: { sighting } }: Suspect) =>
      Math.hypot(sighting.x - expectedM[0], sighting.y - expectedM[1]);
    this.suspects = [...this.suspects, ...fresh]
      .filter(({ track, alibis }) => timeS - track.sighting.timeS < (alibis >= ALIBIS ? REMEMBER_S : FORGET_S))
      .sort((a, b) => awayM(a) - awayM(b))
      .slice(0, MOST_SUSPECTS);
  }

  private isAircraft(
    { track, firstM, sightings, streak, afloat, showedPole, alibis }: Suspect,
    timeS: number,
  ): boolean {
    if (alibis >= ALIBIS || streak < EXPECTED_SIGHTINGS) return false;
    const { positionM } = track.at();
    const [flies, hasPole] = [afloat > sightings / 2, showedPole > sightings / 2];
    const awayM = distance(positionM, this.expectedM);
    if (hasPole && awayM < 2 * NEAR_HOME_M && distance(positionM, this.homeM) < NEAR_HOME_M) return true;
    if (this.track) {
      const mayHaveFlownM = NEAR_LOSS_M.least + this.vehicle.maxSpeedMps * (timeS - this.track.sighting.timeS);
      if (flies && hasPole && awayM < Math.min(mayHaveFlownM, NEAR_LOSS_M.most)) return true;
    }
    const coasting = this.track !== undefined && timeS - this.track.sighting.timeS <= COAST_S;
    const travelled = sightings >= UNEXPECTED_SIGHTINGS && distance(positionM, firstM) > UNEXPECTED_TRAVEL_M;
    // A bare body is too like a head to be believed far from where it was expected.
    return !coasting && flies && hasPole && travelled && this.vehicle.poleHeightM > 0;
  }
}
