/** The user's file, flag or setting is at fault. The message names the cause and the remedy. Exit status 2. */
export class InputError extends Error {
  override name = "InputError";
}

/** The input was sound but the work could not be done, as with a broker that is down. Exit status 3. */
export class RunError extends Error {
  override name = "RunError";
}
