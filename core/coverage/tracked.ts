// What can be inspected while a LiDAR station keeps the aircraft in sight.

import { pickSamples, type Samples, samplePositionM, samplesWhere } from "../scene/samples.ts";
import type { Scene } from "../scene/scene.ts";
import { type Station, stationsOf, usesSatellites } from "../schema/scenario/positioning.ts";
import type { Scenario } from "../schema/scenario/scenario.ts";
import { Access, type AccessMap, searchAccess } from "./access.ts";
import { FreeSpace } from "./space/free-space.ts";

/** A search learns from the samples beside one, so this many on each side are searched with it. */
const NEIGHBOURS = 3;

/** The access from a station's space, to the wanted samples. The others count as enclosed. */
export function searchTrackedAccess(
  samples: Samples,
  space: FreeSpace,
  scenario: Scenario,
  wanted: (sample: number) => boolean = () => true,
): AccessMap {
  const view = space.airspace.view!;
  const farM = scenario.inspection.rangeM[1];
  const inRange = (sample: number): boolean => view.fanSlackM(samplePositionM(samples, sample)) > -farM;
  const near = samplesWhere(samples, (sample) => wanted(sample) && inRange(sample));
  const found = searchAccess(pickSamples(samples, near), space, scenario);
  const map = { access: new Uint8Array(samples.count), seenFromM: new Float32Array(3 * samples.count) };
  for (const [index, sample] of near.entries()) {
    map.access[sample] = found.access[index]!;
    map.seenFromM.set(found.seenFromM.subarray(3 * index, 3 * index + 3), 3 * sample);
  }
  return map;
}

/** Marks the inspectable samples that a plan leaves out and that none of the scenario's stations allows. */
export function untrackedSamples(
  { scene, samples, access }: { scene: Scene; samples: Samples; access: Uint8Array },
  scenario: Scenario,
  planned: Uint8Array,
): Uint8Array {
  const stations = stationsOf(scenario.positioning);
  // Beside satellites, what no station allows is not inspectable.
  if (stations.length === 0 || usesSatellites(scenario.positioning)) return new Uint8Array(samples.count);
  const untracked = access.map((each, sample) => Number(each === Access.inspectable && !planned[sample]));
  const wanted = (sample: number): boolean =>
    access[sample] === Access.inspectable &&
    untracked.subarray(Math.max(0, sample - NEIGHBOURS), sample + NEIGHBOURS + 1).includes(1);
  for (const station of stations) {
    const tracked = searchTrackedAccess(samples, FreeSpace.of(scene, scenario, station), scenario, wanted).access;
    for (let sample = 0; sample < samples.count; sample++) {
      if (tracked[sample] === Access.inspectable) untracked[sample] = 0;
    }
  }
  return untracked;
}

/** Makes inspectable what lacks only satellites, where one of the stations allows it. */
export function withTrackedShade(
  given: Uint8Array,
  samples: Samples,
  scene: Scene,
  scenario: Scenario,
  stations: readonly Station[],
): Uint8Array {
  const access = given.slice();
  for (const station of stations) {
    const inShade = (sample: number): boolean => access[sample] === Access.noSatellites;
    const tracked = searchTrackedAccess(samples, FreeSpace.of(scene, scenario, station), scenario, inShade).access;
    for (let sample = 0; sample < samples.count; sample++) {
      if (tracked[sample] === Access.inspectable) access[sample] = Access.inspectable;
    }
  }
  return access;
}
