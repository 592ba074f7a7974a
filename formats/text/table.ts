// Tables of numbers as people and spreadsheets save them: text clouds and lists of poses.

import { utf8Of } from "../../core/base/decode.ts";
import { InputError } from "../../core/base/errors.ts";
import { bareWord } from "../../core/base/nearest-word.ts";
import {
  BAR,
  COMMA,
  isNumeric,
  mayBeGrouped,
  POINT,
  plainText,
  Row,
  SEMICOLON,
  SPACE,
  startsComment,
  TAB,
} from "./row.ts";

export type { Row };

/** The likelier first. A space stands for any run of blanks. */
const DELIMITERS = [TAB, SEMICOLON, BAR, COMMA, SPACE];
const SAMPLE_ROWS = 300;
/** A row of data has at least x, y and z. */
const LEAST_NUMBERS = 3;

const countNumbers = (cells: string[]): number => cells.filter(isNumeric).length;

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
    this.names = columnNames(
      this.headings.map((cells) => namesIn(cells, delimiter)),
      usual.length,
    );
    if (this.hasNames) checkWidths(this.names, usual, delimiter);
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
      if (row.endsInQuotes && !row.isComment) {
        throw row.fault("ends inside a quoted cell. Take the line break out of the cell, or close the quotes");
      }
      if (row.line < this.firstLine || row.isComment) continue;
      if (row.startsWithLetter() && this.isHeaderOrTotal(row)) continue;
      visit(row);
    }
  }

  /** Files joined end to end repeat their header, and a spreadsheet may add up its columns. */
  private isHeaderOrTotal(row: Row): boolean {
    const label = row.text(0);
    return (label === this.names[0] && row.text(1) === this.names[1]) || /^(totals?|sum|mean|average):?$/i.test(label);
  }

  private decimalMark(): number {
    const numbers = this.sample.flat().filter(isNumeric).map(plainText);
    const clear = numbers.filter((cell) => !mayBeGrouped(cell));
    const endsAfter = (cells: string[], mark: string): number =>
      cells.filter((cell) => /[.,](?=\d*(e.*)?$)/i.exec(cell)?.[0] === mark).length;
    // Quoted in a file of commas, "1,234" is as likely a thousand; elsewhere, a table of such numbers has decimal commas.
    const evidence = this.delimiter === COMMA || clear.some((cell) => /[.,]/.test(cell)) ? clear : numbers;
    return endsAfter(evidence, ",") > endsAfter(evidence, ".") ? COMMA : POINT;
  }
}

const isComment = (cells: string[]): boolean => startsComment(cells[0]!);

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

/** A heading's cells less any comment mark, with "x (m)" kept in one piece where spaces part the cells. */
function namesIn([first, ...rest]: string[], delimiter: number): string[] {
  const cells = [first!.replace(/^(#|\/\/)+\s*/, ""), ...rest];
  if (delimiter !== SPACE) return cells;
  return cells
    .join(" ")
    .replace(/^.*: /, "")
    .replace(/ (?=[([])/g, "")
    .trim()
    .split(" ");
}

const namesX = (cell: string): boolean => /^(x|east(ing)?|lon(gitude)?)(\W|_|m?$)/i.test(cell);

/** Of the rows above the data, the one that reads most like names: not a title, and not a row of units. */
function columnNames(headings: string[][], width: number): string[] {
  const candidates = headings.filter((cells) => cells.length >= LEAST_NUMBERS && countNumbers(cells) === 0);
  return candidates.findLast((cells) => cells.some(namesX)) ?? candidates.find((cells) => cells.length === width) ?? [];
}

/** Refuses a header whose names may not stand over their own columns. */
function checkWidths(names: string[], usual: string[], delimiter: number): void {
  if (delimiter === COMMA && usual.length > names.length && !usual.join().includes(".")) {
    throw new InputError(
      "its rows have more cells than its header, as when commas mark decimals too. Save it with semicolons.",
    );
  }
  if (delimiter === SPACE && names.length > usual.length && !namesX(names[0]!)) {
    throw new InputError(
      `its header has ${names.length} words for ${usual.length} columns. Give each column a name of one word.`,
    );
  }
}
