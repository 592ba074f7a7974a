import type { Flight } from "../core/schema/flight.ts";

/** Flights as one: time and sorties run on, and it ends as the last one did. */
export function joinFlights(flights: readonly Flight[]): Flight {
  return flights.reduce((earlier, flight) => {
    const startS = Math.max(earlier.durationS, earlier.track.at(-1)?.timeS ?? 0);
    const firstSortie = (earlier.track.at(-1)?.sortie ?? -1) + 1;
    const later = <Event extends { timeS: number }>(event: Event) => ({ ...event, timeS: event.timeS + startS });
    return {
      ...flight,
      track: [
        ...earlier.track,
        ...flight.track.map((point) => later({ ...point, sortie: point.sortie + firstSortie })),
      ],
      shots: [...earlier.shots, ...flight.shots.map(later)],
      collisions: [...earlier.collisions, ...flight.collisions.map(later)],
      events: [...(earlier.events ?? []), ...(flight.events ?? []).map(later)],
      durationS: earlier.durationS + flight.durationS,
    };
  });
}
