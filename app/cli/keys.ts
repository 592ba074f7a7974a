import { createInterface } from "node:readline";
import { KEYS, type OperatorOrder } from "../../bridge/operator.ts";

const CTRL_C = "\u0003";
const CTRL_Z = "\u001a";

const orderOf = (word: string): OperatorOrder | undefined =>
  Object.entries(KEYS).find((names) => names.includes(word.trim().toLowerCase()))?.[1];

/**
 * Hears the operator until the returned function is called: single keys on a terminal, else one key or word a line,
 * and the signals that would otherwise end the process with an aircraft in the air.
 */
export function hearOperator(give: (order: OperatorOrder) => void): () => void {
  const { stdin } = process;
  const hearWord = (word: string) => {
    const order = word === CTRL_C || word === CTRL_Z ? "interrupt" : orderOf(word);
    if (order) give(order);
  };
  // Pasted text and the arrow keys come as several characters at once, and are no orders.
  const hearKey = (bytes: Buffer) => new Set(bytes).size === 1 && hearWord(bytes.toString("latin1", 0, 1));
  const interrupt = () => give("interrupt");
  const quit = () => give("quit");
  process.on("SIGINT", interrupt).on("SIGTERM", quit).on("SIGHUP", quit);
  // A terminal that was closed must not take the bridge down with it.
  for (const stream of [stdin, process.stderr]) stream.on("error", () => {});
  const lines = stdin.isTTY ? undefined : createInterface({ input: stdin }).on("line", hearWord);
  if (stdin.isTTY) stdin.setRawMode(true).on("data", hearKey).resume();
  return () => {
    process.off("SIGINT", interrupt).off("SIGTERM", quit).off("SIGHUP", quit);
    lines?.close();
    if (stdin.isTTY) stdin.setRawMode(false).off("data", hearKey);
    stdin.pause().unref?.();
  };
}
