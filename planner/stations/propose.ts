// Chooses few stations that together see the places from which the surface is photographed: greedily, each by a
// random search and a climb, and then each once more in the light of the others.
import type { FreeSpace } from "../../core/coverage/space/free-space.ts";
import { add, addScaled, boundsOf, boxCentre, clamp, distance, type Vec3, wrapDeg } from "../../core/math/frames.ts";
import { gaussian, gaussianVec, type Random } from "../../core/math/random.ts";
import { outlineOf, workingRangeM } from "../../core/positioning/outline.ts";
import { StationView } from "../../core/positioning/station-view.ts";
import type { Scene } from "../../core/scene/scene.ts";
import type { Station } from "../../core/schema/scenario/positioning.ts";
import type { Scenario } from "../../core/schema/scenario/scenario.ts";
import { AWAY_FROM_HOME, MISS_CHANCE, STATION_SEARCH } from "../tuning.ts";
import { around, Placement, TRIPOD_HEIGHT_M } from "./placement.ts";
import type { Probes, ProbeView } from "./probes.ts";

const MAX_TILT_DEG = 45;
const ATTITUDES = [
  { yawDeg: 0, tiltDeg: 0 },
  ...[8, 16, 30].flatMap((tiltDeg) => [0, 45, 90, 135, -180, -135, -90, -45].map((yawDeg) => ({ yawDeg, tiltDeg }))),
];

/** A sensor has enough to localise on where this much of its horizon is taken up by things within this distance. */
const LANDMARKS_DEG = 25;
const LANDMARK_M = 30;
const HORIZON = Array.from(
  { length: 120 },
  (_, step): Vec3 => [Math.cos((step * Math.PI) / 60), Math.sin((step * Math.PI) / 60), 0],
);

interface Candidate {
  station: Station;
  /** The views that it sees. */
  seen: ProbeView[];
  worth: number;
}

/** The search for one more station, given how much each probe still needs one. */
class StationSearch {
  private readonly scene: Scene;
  private readonly placement: Placement;
  private readonly views: ProbeView[];
  private readonly farM: number;

  constructor(
    space: FreeSpace,
    private readonly scenario: Scenario,
    probes: Probes,
    private readonly needs: Float64Array,
    private readonly random: Random,
  ) {
    this.scene = space.airspace.scene;
    this.placement = new Placement(space, scenario);
    this.views = probes.views.filter(({ probe }) => needs[probe]! > MISS_CHANCE ** 2);
    this.farM = workingRangeM(outlineOf(scenario.vehicle));
  }

  best(former?: Station): Candidate | undefined {
    if (this.views.length === 0) return undefined;
    const starts = this.places().map((positionM) => this.bestAt(positionM));
    const leading = [...byWorth(starts).slice(0, STATION_SEARCH.climbs), ...(former ? [this.judge(former)] : [])];
    const climbed = leading.map((start) => this.climb(start));
    for (const candidate of byWorth([...climbed, ...starts])) {
      const station = candidate.worth > 0 && this.withHome(candidate);
      if (station) return { ...candidate, station };
    }
    return undefined;
  }

  private places(): Vec3[] {
    const { random, views } = this;
    const { least, most } = TRIPOD_HEIGHT_M;
    const placesM: Vec3[] = [];
    for (let tried = 0; tried < 20 * STATION_SEARCH.places && placesM.length < STATION_SEARCH.places; tried++) {
      const eyeM = views[Math.floor(random() * views.length)]!.positionM;
      const asideM = around(eyeM, this.farM * (0.3 + 0.65 * random()), random);
      const placeM =
        this.scene.inSight(eyeM, asideM) && this.placement.tripodUnder(asideM, least + (most - least) * random());
      if (placeM) placesM.push(placeM);
    }
    return placesM;
  }

  private bestAt(positionM: Vec3): Candidate {
    const inSight = this.inSightFrom(positionM, this.views);
    const fixQuality = this.fixQualityAt(positionM);
    return byWorth(ATTITUDES.map((attitude) => this.rate({ positionM, ...attitude }, inSight, fixQuality)))[0]!;
  }

  private climb(start: Candidate): Candidate {
    const { random, placement } = this;
    let best = start;
    for (let step = 0; step < STATION_SEARCH.steps; step++) {
      const size = 1 - (0.8 * step) / STATION_SEARCH.steps;
      const { positionM: fromM, yawDeg, tiltDeg } = best.station;
      const heightM = fromM[2] - (placement.floorUnder(fromM)?.[2] ?? 0) + 0.4 * size * gaussian(random);
      const overM = add(fromM, gaussianVec(random, 0.08 * size * this.farM).with(2, 0) as Vec3);
      const positionM = placement.tripodUnder(overM, clamp(heightM, TRIPOD_HEIGHT_M.least, TRIPOD_HEIGHT_M.most));
      if (!positionM || !this.scene.inSight(fromM, positionM)) continue;
      const tried = this.judge({
        positionM,
        yawDeg: wrapDeg(Math.round(yawDeg + 20 * size * gaussian(random))) + 0,
        tiltDeg: clamp(Math.round(tiltDeg + 3 * size * gaussian(random)), 0, MAX_TILT_DEG),
      });
      if (tried.worth > best.worth) best = tried;
    }
    return best;
  }

  private judge({ positionM, yawDeg, tiltDeg }: Station): Candidate {
    const station = { positionM, yawDeg, tiltDeg };
    const inSight = this.inSightFrom(positionM, this.inFanOf(station, this.views));
    return this.rate(station, inSight, this.fixQualityAt(positionM));
  }

  private rate(station: Station, inSight: ProbeView[], fixQuality: number): Candidate {
    const seen = this.inFanOf(station, inSight);
    const worth = fixQuality * credit(this.needs.slice(), seen);
    return { station, seen, worth: this.placement.watchesHome(station) ? worth : AWAY_FROM_HOME * worth };
  }

  /** From a half to one: the tracker localises badly on a structure that it sees edge on, or far off. */
  private fixQualityAt(sensorM: Vec3): number {
    const hits = HORIZON.filter((direction) => this.scene.firstHit(sensorM, direction, LANDMARK_M)).length;
    return 0.5 + 0.5 * Math.min(1, (360 * hits) / HORIZON.length / LANDMARKS_DEG);
  }

  private inFanOf(station: Station, views: ProbeView[]): ProbeView[] {
    const view = new StationView(this.scene, station, this.scenario);
    return views.filter(({ positionM }) => view.fanSlackM(positionM) > 0);
  }

  /** Two rays stand for the outline and the room around it. */
  private inSightFrom(sensorM: Vec3, views: ProbeView[]): ProbeView[] {
    const heightsM = [-0.15, this.scenario.vehicle.poleHeightM + 0.15];
    return views.filter(
      ({ positionM }) =>
        distance(positionM, sensorM) < this.farM &&
        heightsM.every((upM) => this.scene.inSight(sensorM, addScaled(positionM, [0, 0, 1], upM))),
    );
  }

  private withHome({ station, seen }: Candidate): Station | undefined {
    if (this.placement.watchesHome(station)) return station;
    const centreM = boxCentre(boundsOf(seen.flatMap(({ positionM }) => positionM)));
    const home = this.placement.homeFor(station, centreM, this.random);
    return home && { ...station, home };
  }
}

const byWorth = (candidates: Candidate[]): Candidate[] => candidates.toSorted((a, b) => b.worth - a.worth);

/** Lowers the needs of the probes that the views show, and returns by how much in all. */
function credit(needs: Float64Array, seen: readonly ProbeView[]): number {
  let credited = 0;
  for (const { probe } of seen) {
    credited += (1 - MISS_CHANCE) * needs[probe]!;
    needs[probe]! *= MISS_CHANCE;
  }
  return credited;
}

/** At most `most` stations, each of which serves at least `leastShare` of the probes. */
export function proposeStations(
  probes: Probes,
  space: FreeSpace,
  scenario: Scenario,
  { most, leastShare, random }: { most: number; leastShare: number; random: Random },
): Station[] {
  const needsBeside = (others: readonly Candidate[]): Float64Array => {
    const needs = new Float64Array(probes.count).fill(1);
    for (const { seen } of others) credit(needs, seen);
    return needs;
  };
  const chosen: Candidate[] = [];
  while (chosen.length < most) {
    const next = new StationSearch(space, scenario, probes, needsBeside(chosen), random).best();
    if (!next || next.worth < leastShare * probes.count) break;
    chosen.push(next);
  }
  for (let index = 0; index < chosen.length - 1; index++) {
    const search = new StationSearch(space, scenario, probes, needsBeside(chosen.toSpliced(index, 1)), random);
    chosen[index] = search.best(chosen[index]!.station) ?? chosen[index]!;
  }
  return chosen.map(({ station }) => station);
}
