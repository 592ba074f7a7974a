// Decides which of a sweep's sightings is the aircraft. The tracker and the twin's cheaper model of it both use this.
import { distance, type Vec3 } from "../math/frames.ts";
import type { Vehicle } from "../schema/scenario/aircraft.ts";
import type { Sighting } from "./sighting.ts";
import { COAST_S } from "./station-view.ts";
import { type Estimate, TrackFilter } from "./track-filter.ts";

export type Association =
  { state: "searching" | "lost"; estimate?: undefined } | { state: "tracking" | "coasting"; estimate: Estimate };

const MOST_CANDIDATES = 64;
/** A candidate is forgotten when it is not seen for this long; one that is ruled out is kept for longer. */
const FORGET_S = 0.25;
const REMEMBER_S = 2;
const CO_SIGHTINGS = 3;
/** The sightings needed where the aircraft is expected, and anywhere else; there it must also have moved. */
const EXPECTED_SIGHTINGS = 3;
const UNEXPECTED_SIGHTINGS = 8;
const UNEXPECTED_TRAVEL_M = 0.5;
const NEAR_HOME_M = 1;
/** The aircraft is expected this near where it was lost: at first, and at most. */
const NEAR_LOSS_M = { least: 0.5, most: 3 };
/** After a longer gap the gate is wide, and a head behind a wall could be in it. */
const SHORT_GAP_S = 0.35;

/** Something shaped like the aircraft that is not known to be it. */
class Candidate {
  readonly firstM: Vec3;
  sightings = 0;
  /** The sweeps in a row that showed it. The edge of a real surface flickers. */
  streak = 0;
  unsupported = 0;
  showedPole = 0;
  /** How often it was seen at the same time as the aircraft. */
  private coSightings = 0;

  constructor(readonly track: TrackFilter) {
    this.firstM = track.at().positionM;
  }

  get ruledOut(): boolean {
    return this.coSightings >= CO_SIGHTINGS;
  }

  /** Call after the track has taken a sighting. */
  count(aircraftSeen: boolean): this {
    this.sightings++;
    this.streak++;
    this.unsupported += Number(this.track.sighting.unsupported);
    this.showedPole += Number(this.track.sighting.showsPole);
    this.coSightings += Number(aircraftSeen);
    return this;
  }
}

function bestFor(track: TrackFilter, sightings: readonly Sighting[]): Sighting | undefined {
  const misfits = sightings.map((sighting) => track.misfit(sighting));
  const least = Math.min(1, ...misfits);
  return sightings[misfits.indexOf(least)];
}

export class Associator {
  private track: TrackFilter | undefined;
  private candidates: Candidate[] = [];

  constructor(
    private readonly homeM: Vec3,
    private readonly vehicle: Pick<Vehicle, "maxSpeedMps" | "poleHeightM">,
  ) {}

  /** Where the aircraft was last seen, or else home. */
  get expectedM(): Vec3 {
    return this.track?.at().positionM ?? this.homeM;
  }

  /** Call once a sweep, with the time of its end. */
  associate(sightings: readonly Sighting[], timeS: number): Association {
    const seen = this.track && this.continue(this.track, sightings, timeS);
    this.updateCandidates(
      sightings.filter((sighting) => sighting !== seen),
      timeS,
      seen !== undefined,
    );
    const found = seen ? undefined : this.candidates.find((candidate) => this.isAircraft(candidate, timeS));
    if (found) {
      this.track = found.track;
      this.candidates = this.candidates.filter((candidate) => candidate !== found);
    }
    if (!this.track) return { state: "searching" };
    if (seen || found) return { state: "tracking", estimate: this.track.at() };
    const coasts = timeS - this.track.sighting.timeS <= COAST_S;
    return coasts ? { state: "coasting", estimate: this.track.at(timeS) } : { state: "lost" };
  }

  private continue(track: TrackFilter, sightings: readonly Sighting[], timeS: number): Sighting | undefined {
    const gapS = timeS - track.sighting.timeS;
    if (gapS > COAST_S + FORGET_S) return undefined;
    const others = this.candidates.filter(({ ruledOut }) => ruledOut);
    const possible = sightings.filter(
      (sighting) =>
        gapS < SHORT_GAP_S ||
        ((sighting.unsupported || sighting.showsPole) && others.every((other) => other.track.misfit(sighting) > 1)),
    );
    const seen = bestFor(track, possible);
    if (seen) track.take(seen);
    return seen;
  }

  private updateCandidates(sightings: Sighting[], timeS: number, aircraftSeen: boolean): void {
    const left = new Set(sightings);
    for (const candidate of this.candidates) {
      const seen = bestFor(candidate.track, [...left]);
      if (seen) {
        left.delete(seen);
        candidate.track.take(seen);
        candidate.count(aircraftSeen);
      } else candidate.streak = 0;
    }
    const fresh = [...left].map((sighting) => new Candidate(new TrackFilter(sighting)).count(aircraftSeen));
    const { expectedM } = this;
    const awayM = ({ track: { sighting } }: Candidate) =>
      Math.hypot(sighting.x - expectedM[0], sighting.y - expectedM[1]);
    this.candidates = [...this.candidates, ...fresh]
      .filter(({ track, ruledOut }) => timeS - track.sighting.timeS < (ruledOut ? REMEMBER_S : FORGET_S))
      .sort((a, b) => awayM(a) - awayM(b))
      .slice(0, MOST_CANDIDATES);
  }

  private isAircraft(candidate: Candidate, timeS: number): boolean {
    const { track, firstM, sightings, streak, unsupported, showedPole, ruledOut } = candidate;
    if (ruledOut || streak < EXPECTED_SIGHTINGS) return false;
    const { positionM } = track.at();
    const [flies, hasPole] = [unsupported > sightings / 2, showedPole > sightings / 2];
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
