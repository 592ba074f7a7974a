// Tables of numbers as people and spreadsheets save them: text clouds and lists of poses.
import { InputError } from "../errors.ts";
import { quote, stringOf, utf8Of } from "./decode.ts";
import { bareWord } from "./nearest-word.ts";
import { parseDecimal, Scanner, spellsNotFinite } from "./scanner.ts";

const [TAB, SPACE, QUOTE, HASH, COMMA, POINT, SLASH, SEMICOLON, BAR] = [9, 32, 34, 35, 44, 46, 47, 59, 124];
/** The likelier first. A space stands for any run of blanks. */
const DELIMITERS = [TAB, SEMICOLON, BAR, COMMA, SPACE];
const SAMPLE_ROWS = 300;
const MOST_COLUMNS = 1000;
/** A row of data has at least x, y and z. */
const LEAST_NUMBERS = 3;

const plainText = (cell: string): string => cell.replace(/^[−–]/, "-").replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, "");
const isNumeric = (cell: string): boolean =>
  /^[+-]?[.,]?\d[\d.,]*(e[+-]?\d+)?$/i.test(plainText(cell)) || spellsNotFinite(cell);
const countNumbers = (cells: string[]): number => cells.filter(isNumeric).length;
const mayBeGrouped = (cell: string): boolean => /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(cell);

/** The cells of one line. The same object moves on from line to line, so that millions of rows cost no memory. */
export class Row {
  length = 0;
  line = 0;
  decimalMark = POINT;
  private readonly scanner: Scanner;
  private readonly delimiter: number;
  private readonly starts = new Uint32Array(MOST_COLUMNS);
  private readonly ends = new Uint32Array(MOST_COLUMNS);

  constructor(bytes: Buffer, delimiter: number) {
    this.scanner = new Scanner(bytes);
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
    return at < this.ends[0]! && (bytes[at] === HASH || (bytes[at] === SLASH && bytes[at + 1] === SLASH));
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
    if (Number.isNaN(value))
      throw this.fault(`has ${quote(cell)} in column ${column + 1}, where a number belongs. Mend or remove the line`);
    return value;
  }

  private split(from: number, to: number): void {
    const { delimiter, starts, ends } = this;
    const { bytes } = this.scanner;
    for (let at = from, column = 0; at < to && column < MOST_COLUMNS; at++, column++) {
      while (at < to && bytes[at]! <= SPACE && (delimiter !== TAB || bytes[at] !== TAB)) at++;
      let start = at;
      let end = -1;
      if (bytes[at] === QUOTE) {
        for (start = ++at; at < to && (bytes[at] !== QUOTE || bytes[at + 1] === QUOTE); )
          at += bytes[at] === QUOTE ? 2 : 1;
        end = Math.min(at, to);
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

interface SampleRow {
  line: number;
  cells: string[];
}

/**
 * Finds the encoding, the delimiter, the decimal mark and where the data begins.
 *
 *     const table = new Table(bytes);
 *     const x = table.column("x", "easting") ?? 0;
 *     table.forEachRow((row) => xs.push(row.number(x)));
 *
 * Errors name the line but not the file.
 */
export class Table {
  /** The rows above the data: titles, counts, column names and units. */
  readonly headings: string[][];
  /** The first few hundred rows of data. */
  readonly sample: string[][];
  private readonly bytes: Buffer;
  private readonly delimiter: number;
  private readonly firstLine: number;
  private readonly names: string[];

  constructor(bytes: Buffer) {
    this.bytes = utf8Of(bytes);
    const readings = DELIMITERS.map((delimiter) => {
      const rows = sampleOf(this.bytes, delimiter);
      return {
        delimiter,
        rows,
        data: rows.filter(({ cells }) => countNumbers(cells) >= LEAST_NUMBERS && !isComment(cells)),
      };
    });
    const most = Math.max(...readings.map(({ data }) => data.length));
    if (most === 0) throw new InputError("it has no rows of three or more numbers. Each row needs x, y and z.");
    const { delimiter, rows, data } = readings.find((reading) => reading.data.length > 0.6 * most)!;
    const usual = data[data.length >> 1]!.cells;
    const first = rows.findIndex(({ cells }) => isData(cells, usual));
    this.delimiter = delimiter;
    this.firstLine = rows[first]!.line;
    this.headings = rows.slice(0, first).map(({ cells }) => cells);
    this.sample = rows.slice(first).flatMap(({ cells }) => (isComment(cells) ? [] : [cells]));
    this.names = columnNames(this.headings, usual.length);
    if (
      delimiter === COMMA &&
      this.names.length > 0 &&
      usual.length > this.names.length &&
      !usual.join().includes(".")
    ) {
      throw new InputError(
        "its rows have more cells than its header, as when commas mark decimals too. Save it with semicolons.",
      );
    }
  }

  get hasNames(): boolean {
    return this.names.length > 0;
  }

  /** The column with the first of these names that any has. Letter case, separators and a unit in brackets are ignored. */
  column(...names: string[]): number | undefined {
    const bare = this.names.map((name) => bareWord(name.replace(/[([].*/, "")));
    const whole = this.names.map((name) => bareWord(name.replace(/[()[\]]/g, "")));
    for (const name of names.map(bareWord)) {
      const column = whole.includes(name) ? whole.indexOf(name) : bare.indexOf(name);
      if (column >= 0) return column;
    }
    return undefined;
  }

  /** As it was typed. */
  nameOf(column: number): string {
    return this.names[column] ?? "";
  }

  forEachRow(visit: (row: Row) => void): void {
    const row = new Row(this.bytes, this.delimiter);
    row.decimalMark = this.decimalMark();
    while (row.next()) {
      if (row.line < this.firstLine || row.isComment) continue;
      if (row.startsWithLetter() && this.isAside(row)) continue;
      visit(row);
    }
  }

  /** Files joined end to end repeat their header, and a spreadsheet may add up its columns. */
  private isAside(row: Row): boolean {
    const label = row.text(0);
    return (label === this.names[0] && row.text(1) === this.names[1]) || /^(totals?|sum|mean|average):?$/i.test(label);
  }

  private decimalMark(): number {
    const numbers = this.sample.flat().filter(isNumeric).map(plainText);
    const clear = numbers.filter((cell) => !mayBeGrouped(cell));
    const endsAfter = (cells: string[], mark: string): number =>
      cells.filter((cell) => /[.,](?=\d*(e.*)?$)/i.exec(cell)?.[0] === mark).length;
    // Quoted in a file of commas, "1,234" is as likely a thousand; elsewhere, a table of such numbers has decimal commas.
    const witnesses = this.delimiter === COMMA || clear.some((cell) => /[.,]/.test(cell)) ? clear : numbers;
    return endsAfter(witnesses, ",") > endsAfter(witnesses, ".") ? COMMA : POINT;
  }
}

const isComment = (cells: string[]): boolean => /^(#|\/\/)/.test(cells[0]!);

/** A title may hold a date, and the first row of data may hold a slip; the usual shape of a row tells them apart. */
function isData(cells: string[], usual: string[]): boolean {
  const numbers = isComment(cells) ? 0 : countNumbers(cells);
  const missing = countNumbers(usual) - numbers;
  if (numbers < 2) return false;
  if (numbers === cells.length || (cells.length === usual.length && missing <= 1)) return true;
  return missing <= 0 && isNumeric(cells[0]!) === isNumeric(usual[0]!);
}

function sampleOf(bytes: Buffer, delimiter: number): SampleRow[] {
  const row = new Row(bytes.subarray(0, 1 << 18), delimiter);
  const rows: SampleRow[] = [];
  while (rows.length < SAMPLE_ROWS && row.next()) {
    rows.push({ line: row.line, cells: Array.from({ length: row.length }, (_, column) => row.text(column)) });
  }
  return rows;
}

/** Of the rows above the data, the one that reads most like names: not a title, and not a row of units. */
function columnNames(headings: string[][], width: number): string[] {
  const candidates = headings
    .map((cells) =>
      cells
        .with(0, cells[0]!.replace(/^(#|\/\/)+\s*/, ""))
        .slice(/^(#|\/\/)+$/.test(cells[0]!) && cells.length > width ? 1 : 0),
    )
    .filter((cells) => cells.length >= LEAST_NUMBERS && countNumbers(cells) === 0);
  const namesAnAxis = (cells: string[]): boolean =>
    cells.some((cell) => /^(x|east(ing)?|lon(gitude)?)(\W|_|m?$)/i.test(cell));
  return candidates.findLast(namesAnAxis) ?? candidates.find((cells) => cells.length === width) ?? [];
}
