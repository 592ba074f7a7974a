import { defer, filter, ignoreElements, interval, map, merge, type Observable, tap } from "rxjs";

const CHECK_MS = 250;

/**
 * Tells, four times a second, for how many seconds of the wall clock a stream has been silent. It counts checks rather
 * than reading the clock, so that a process which was itself busy or suspended does not blame the other side.
 */
export function silenceOf(stream: Observable<unknown>): Observable<number> {
  return defer(() => {
    let checks = 0;
    const resets = stream.pipe(
      tap(() => {
        checks = 0;
      }),
      ignoreElements(),
    );
    const silentS = interval(CHECK_MS).pipe(map(() => (checks++ * CHECK_MS) / 1000));
    return merge(resets, silentS).pipe(filter((seconds) => seconds > 0));
  });
}
