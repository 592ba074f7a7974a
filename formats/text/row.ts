import { quote, stringOf } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { parseDecimal, spellsNotFinite, TextScanner } from "./scanner.ts";

export const [TAB, SPACE, COMMA, POINT, SEMICOLON, BAR] = [9, 32, 44, 46, 59, 124];
const [QUOTE, HASH, SLASH] = [34, 35, 47];
const MOST_COLUMNS = 1000;

/** Without a typographer's minus, or spaces and apostrophes between thousands. */
export const plainText = (cell: string): string =>
  cell.replace(/^[−–]/, "-").replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, "");
export const isNumeric = (cell: string): boolean =>
  /^[+-]?[.,]?\d[\d.,]*(e[+-]?\d+)?$/i.test(plainText(cell)) || spellsNotFinite(cell);
export const mayBeGrouped = (cell: string): boolean => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);

/** A spreadsheet's error, such as #DIV/0! or #N/A, starts like a comment but stands in a row of data. */
export const startsComment = (cell: string): boolean =>
  /^(#|\/\/)/.test(cell) && !/^#([A-Z/0]+[!?]|N\/[AV])$/.test(cell);

/** The cells of one line. The same object moves on from line to line, so that millions of rows cost no memory. */
export class Row {
  length = 0;
  line = 0;
  decimalMark = POINT;
  /** Whether the line ends inside a quoted cell. */
  endsInQuotes = false;
  private readonly scanner: TextScanner;
  private readonly delimiter: number;
  private readonly starts = new Uint32Array(MOST_COLUMNS);
  private readonly ends = new Uint32Array(MOST_COLUMNS);

  constructor(bytes: Buffer, delimiter: number) {
    this.scanner = new TextScanner(bytes);
    this.delimiter = delimiter;
  }

  /** Moves to the next line that has anything in a cell. */
  next(): boolean {
    const { scanner } = this;
    for (this.length = 0; this.length === 0 && !scanner.done; scanner.nextLine()) {
      this.line = scanner.line;
      const from = scanner.at;
      scanner.skipToLineEnd();
      this.split(from, scanner.at);
    }
    return this.length > 0;
  }

  get isComment(): boolean {
    const { bytes } = this.scanner;
    const at = this.starts[0]!;
    const marked = at < this.ends[0]! && (bytes[at] === HASH || (bytes[at] === SLASH && bytes[at + 1] === SLASH));
    return marked && startsComment(this.text(0));
  }

  startsWithLetter(): boolean {
    return this.scanner.bytes[this.starts[0]!]! > SEMICOLON;
  }

  /** Empty where the row has no such cell. */
  text(column: number): string {
    if (column >= this.length) return "";
    const from = this.starts[column]!;
    const cell = this.scanner.bytes.subarray(from, Math.min(this.ends[column]!, from + 1000));
    return stringOf(cell).replaceAll('""', '"').trim();
  }

  /** NaN only where the cell spells it. Anything else that is no number is an error that names the line. */
  number(column: number): number {
    const quick =
      column < this.length
        ? parseDecimal(this.scanner.bytes, this.starts[column]!, this.ends[column]!, this.decimalMark)
        : Number.NaN;
    return Number.isNaN(quick) ? this.unusualNumber(this.text(column), column) : quick;
  }

  finite(column: number): number {
    const value = this.number(column);
    if (Number.isFinite(value)) return value;
    throw this.notANumber(column);
  }

  fault(problem: string): InputError {
    return new InputError(`line ${this.line} ${problem}.`);
  }

  private unusualNumber(cell: string, column: number): number {
    if (spellsNotFinite(cell)) return Number.NaN;
    if (cell === "")
      throw this.fault(
        `has nothing in column ${column + 1}. Mend the line; if it is the last, the file may be cut off`,
      );
    const text = plainText(cell);
    if (mayBeGrouped(text) && !text.includes(String.fromCharCode(this.decimalMark))) {
      throw this.fault(
        `has ${quote(cell)}, whose mark could be for decimals or thousands. Save it without thousands marks`,
      );
    }
    // Where there are several marks, those that come before groups of three digits are for thousands.
    const grouped = /^([+-]?\d{1,3}([.,])\d{3}(?:\2\d{3})*)((?!\2)[.,]\d*)?$/.exec(text);
    const isGrouped = grouped && /[.,].*[.,]/.test(text);
    const plain = isGrouped ? grouped[1]!.replace(/[.,]/g, "") + (grouped[3] ?? "") : text;
    const value = isNumeric(plain) ? Number(plain.replace(",", ".")) : Number.NaN;
    if (Number.isNaN(value)) throw this.notANumber(column);
    return value;
  }

  private notANumber(column: number): InputError {
    const cell = quote(this.text(column));
    return this.fault(`has ${cell} in column ${column + 1}, where a number belongs. Mend or remove the line`);
  }

  private split(from: number, to: number): void {
    const { delimiter, starts, ends } = this;
    const { bytes } = this.scanner;
    this.endsInQuotes = false;
    for (let at = from, column = 0; at < to && column < MOST_COLUMNS; at++, column++) {
      while (at < to && bytes[at]! <= SPACE && (delimiter !== TAB || bytes[at] !== TAB)) at++;
      let start = at;
      let end = -1;
      if (bytes[at] === QUOTE) {
        for (start = ++at; at < to && (bytes[at] !== QUOTE || bytes[at + 1] === QUOTE); )
          at += bytes[at] === QUOTE ? 2 : 1;
        end = Math.min(at, to);
        this.endsInQuotes = at >= to;
      }
      if (delimiter === SPACE) while (at < to && bytes[at]! > SPACE) at++;
      else while (at < to && bytes[at] !== delimiter) at++;
      if (end < 0) for (end = at; end > start && bytes[end - 1]! <= SPACE; ) end--;
      starts[column] = start;
      ends[column] = end;
      if (end > start) this.length = column + 1;
    }
  }
}
