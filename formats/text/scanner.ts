import { quote, stringOf } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";

const [LINE_FEED, RETURN, SPACE, PLUS, COMMA, MINUS, POINT, ZERO, BACKSLASH] = [10, 13, 32, 43, 44, 45, 46, 48, 92];
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));
const NOT_FINITE = /^[+-]?(nan(\(\w*\))?|inf(inity)?|1\.#\w+)$/i;
const LONGEST_WORD = 4096;

/** The number in bytes `from` to `to`, or NaN, with no string made. Its `mark` is a point or a comma unless given. */
export function parseDecimal(bytes: Buffer, from: number, to: number, mark?: number): number {
  const negative = bytes[from] === MINUS;
  let digits = 0;
  let whole = 0;
  let pointAt = -1;
  for (let at = negative || bytes[from] === PLUS ? from + 1 : from; at < to; at++) {
    const byte = bytes[at]!;
    if (byte >= ZERO && byte < ZERO + 10) {
      whole = 10 * whole + (byte - ZERO);
      digits++;
    } else if ((mark ? byte === mark : byte === POINT || byte === COMMA) && pointAt < 0) pointAt = at;
    else return digits > 0 && (byte | 32) === 101 ? parseSlowly(bytes, from, to) : Number.NaN;
  }
  if (digits === 0) return Number.NaN;
  // Up to 15 digits, both numbers are exact, so their quotient is correctly rounded.
  if (digits > 15) return parseSlowly(bytes, from, to);
  const value = pointAt < 0 ? whole : whole / POWERS_OF_TEN[to - pointAt - 1]!;
  return negative ? -value : value;
}

function parseSlowly(bytes: Buffer, from: number, to: number): number {
  return to - from > LONGEST_WORD ? Number.NaN : Number(bytes.toString("latin1", from, to).replace(",", "."));
}

/** Whether a word is one of the ways in which programs print NaN or infinity. */
export const spellsNotFinite = (word: string): boolean => NOT_FINITE.test(word);

/** Steps through words and lines of text without making strings of them. Any line ending will do. */
export class TextScanner {
  readonly bytes: Buffer;
  at: number;
  line = 1;

  constructor(bytes: Buffer, at = 0) {
    this.bytes = bytes;
    this.at = at;
  }

  get done(): boolean {
    return this.at >= this.bytes.length;
  }

  /** Moves to the next word of this line, if it has one. A backslash at its end joins the next line to it. */
  hasWord(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const byte = bytes[this.at]!;
      if (byte === LINE_FEED || byte === RETURN) return false;
      if (byte === BACKSLASH && (bytes[this.at + 1] === LINE_FEED || bytes[this.at + 1] === RETURN)) {
        this.nextLine();
        this.at--;
      } else if (byte > SPACE) return true;
    }
    return false;
  }

  /** Moves to the next word on any line, if there is one. */
  seekWord(): boolean {
    while (!this.hasWord() && !this.done) this.nextLine();
    return !this.done;
  }

  nextLine(): void {
    this.skipToLineEnd();
    if (this.done) return;
    this.at += this.bytes[this.at] === RETURN && this.bytes[this.at + 1] === LINE_FEED ? 2 : 1;
    this.line++;
  }

  /** Moves past a word, or up to a `stop` byte in it, and returns where it began. */
  skipWord(stop = -1): number {
    this.hasWord();
    const { bytes, at: from } = this;
    let at = from;
    while (at < bytes.length && bytes[at]! > SPACE && bytes[at] !== stop) at++;
    this.at = at;
    return from;
  }

  /** The next word of this line, in lower case. */
  keyword(): string {
    const from = this.skipWord();
    if (this.at - from === 1) return String.fromCharCode(this.bytes[from]!).toLowerCase();
    return this.bytes.toString("latin1", from, Math.min(this.at, from + LONGEST_WORD)).toLowerCase();
  }

  /** The next word of this line as a number; NaN only where the file spells one. */
  number(stop = -1): number {
    const from = this.skipWord(stop);
    const value = parseDecimal(this.bytes, from, this.at);
    if (!Number.isNaN(value)) return value;
    const word = this.bytes.toString("latin1", from, Math.min(this.at, from + 50));
    if (spellsNotFinite(word)) return value;
    if (this.done) throw new InputError(`the file is cut off in line ${this.line}. Copy or export it again.`);
    throw this.fault(word ? `has ${quote(word)} where a number belongs` : "has too few numbers");
  }

  restOfLine(): string {
    const from = this.at;
    this.skipToLineEnd();
    return stringOf(this.bytes.subarray(from, Math.min(this.at, from + LONGEST_WORD))).trim();
  }

  fault(problem: string): InputError {
    return new InputError(`line ${this.line} ${problem}. Mend the line, or export the file again.`);
  }

  skipToLineEnd(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] !== LINE_FEED && bytes[at] !== RETURN) at++;
    this.at = at;
  }
}
