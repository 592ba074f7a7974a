import { beforeEach } from "vitest";

/** For a test that races processes over real sockets on the wall clock, which a stalled machine can upset. */
export const RACES_SOCKETS = { retry: 1 };

beforeEach(({ task: { name, result } }) => {
  if (result?.retryCount) process.stderr.write(`RETRY: "${name}" failed with: ${result.errors?.at(-1)?.message}\n`);
});
