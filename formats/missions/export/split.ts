// Cuts a sortie that is too much for a tool into sorties that each leave home and come back along checked legs.
import type { FreeSpace } from "../../../core/coverage/space/free-space.ts";
import type { Sortie, Waypoint } from "../../../core/schema/mission.ts";
import { lastPassing } from "../../helpers.ts";

/** From a waypoint to home, without the waypoint. Where no route is found, the way that led there is flown back. */
function wayHome(space: FreeSpace, waypoints: readonly Waypoint[], index: number): Waypoint[] {
  const from = waypoints[index]!;
  const routeM = space.routeHome(from.positionM);
  const pathM = routeM
    ? [...routeM.slice(1, -1), ...space.launch.pathM.toReversed()]
    : waypoints
        .slice(0, index)
        .map(({ positionM }) => positionM)
        .reverse();
  const route = from.route && { route: { ...from.route, halts: true } };
  return pathM.map((positionM) => ({ ...from, positionM, shoot: [], ...route }));
}

/** Every photo is kept, in order. A sortie of one viewpoint is not cut, so it may still not fit. */
export function splitSortie(sortie: Sortie, space: () => FreeSpace, fits: (sortie: Sortie) => boolean): Sortie[] {
  const { waypoints } = sortie;
  const photos = waypoints.flatMap(({ shoot }, index) => (shoot.length > 0 ? [index] : []));
  if (photos.length < 2 || fits(sortie)) return [sortie];
  const piece = (first: number, last: number): Sortie => ({
    waypoints: [
      ...(first === 0 ? waypoints.slice(0, photos[0]) : wayHome(space(), waypoints, photos[first]!).reverse()),
      ...waypoints.slice(photos[first], photos[last]! + 1),
      ...(last === photos.length - 1 ? waypoints.slice(photos[last]! + 1) : wayHome(space(), waypoints, photos[last]!)),
    ],
  });
  const cut = (mostEach: number): Sortie[] => {
    const pieces: Sortie[] = [];
    for (let first = 0; first < photos.length; ) {
      const last = lastPassing(first, Math.min(photos.length, first + mostEach) - 1, (end) => fits(piece(first, end)));
      pieces.push(piece(first, last));
      first = last + 1;
    }
    return pieces;
  };
  // Even pieces leave every battery some room, where they need no more flights than full ones.
  const full = cut(photos.length);
  const even = cut(Math.ceil(photos.length / full.length));
  return even.length === full.length ? even : full;
}
