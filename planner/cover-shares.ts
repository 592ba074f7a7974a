// Plans each LiDAR station's share of the surface in turn, and so groups the sorties by station.
import { plannedShots } from "../core/coverage/shot.ts";
import { deriveSeed } from "../core/math/random.ts";
import type { Sortie } from "../core/schema/mission.ts";
import { type Positioning, stationsOf } from "../core/schema/scenario/positioning.ts";
import type { Scenario } from "../core/schema/scenario/scenario.ts";
import { type Cover, coverSurface } from "./cover.ts";
import type { Resources } from "./methods.ts";
import { cutIntoSorties } from "./sorties.ts";
import type { Sharing } from "./stations/shares.ts";
import { creditShots, viewsNeeded } from "./surface.ts";

interface CoveredShares extends Omit<Cover, "path"> {
  sorties: Sortie[];
  /** With the proposed stations that a sortie uses. */
  positioning: Positioning;
}

export async function coverShares(
  { shares, goalPct }: Sharing,
  given: Scenario,
  seed: number,
  resources: Omit<Resources, "share">,
): Promise<CoveredShares> {
  const scenario = { ...given, inspection: { ...given.inspection, goalPct } };
  const stations = [...stationsOf(given.positioning)];
  const all: CoveredShares = { sorties: [], subspaces: [], beyondBattery: 0, positioning: given.positioning };
  const count = shares.reduce((sum, { surface }) => sum + surface.samples.count, 0);
  let done = 0;
  for (const [index, { space, surface }] of shares.entries()) {
    creditShots(surface, space.airspace.scene, scenario, plannedShots(all.sorties, scenario.cameras));
    const budget = resources.budget.part(done / count, (done + surface.samples.count) / count);
    done += surface.samples.count;
    if (viewsNeeded(surface) === 0) continue;
    const returns = scenario.planner.returnHome || done < count;
    const job = { scenario, space, seed: index === 0 ? seed : deriveSeed(seed, "share", index), returns };
    const cover = await coverSurface(surface, job, { ...resources, budget, share: surface.samples.count / count });
    all.subspaces.push(...cover.subspaces);
    all.beyondBattery += cover.beyondBattery;
    if (cover.path.every(({ shoot }) => shoot.length === 0)) continue;

    const station = space.airspace.view?.station;
    if (station && !stations.includes(station)) stations.push(station);
    if (station) all.positioning = { ...given.positioning, stations };
    const named = station && { station: stations.indexOf(station) };
    all.sorties.push(
      ...cutIntoSorties(cover.path, space, scenario, returns).map((sortie) => ({ ...named, ...sortie })),
    );
  }
  return all;
}
