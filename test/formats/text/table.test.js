import fc from "fast-check";
import { expect, test } from "vitest";
import { parseDecimal } from "../../../formats/text/scanner.ts";
import { Table } from "../../../formats/text/table.ts";

function rowsOf(data) {
  const table = new Table(Buffer.from(data));
  const columns = ["x", "y", "z"].map((name, index) => table.column(name) ?? index);
  const rows = [];
  table.forEachRow((row) => rows.push(columns.map((column) => row.number(column))));
  return rows;
}

const ROWS = [
  [1.5, -2.25, 1234.5],
  [4, 5.125, 6],
];

test.each([
  ["commas", "1.5,-2.25,1234.5\n4,5.125,6"],
  ["runs of blanks", "  1.5   -2.25 \t 1234.5 \r\n 4 5.125 6\r\n"],
  ["semicolons and decimal commas", "1,5;-2,25;1234,5\n4;5,125;6\n"],
  ["spaces and decimal commas", "1,5 -2,25 1234,5\n4 5,125 6\n"],
  ["quoted decimal commas", '"1,5","-2,25","1234,5"\n"4","5,125","6"\n'],
  ["thousands marks", "1,5;−2,25;1.234,5\n4;5,125;6\n"],
  ["a title with a date, a header and units", "Survey 12 03 2024\n\nx y z\nm m m\n1.5 -2.25 1234.5\n4 5.125 6\n"],
  [
    "a spreadsheet's hint and empty rows",
    "sep=;\nSite;;\n;;\nX [m];Y [m];Z [m]\n1,5;-2,25;1234,5\n;;\n\n4;5,125;6;\n;;\n",
  ],
  ["columns in another order", 'name,Z,x,y\n"a, b",1234.5,1.5,-2.25\n,6,4,5.125\n'],
  ["closed quotes, and open ones in a comment", '# a,"b\nx,y,z,note\n1.5,-2.25,1234.5,"6"""\n4,5.125,6,""\n'],
  ["a header in a comment", "//Y X Z\n-2.25 1.5 1234.5\n# note\n5.125 4 6\n"],
  ["a row of totals", "name,x,y,z\na,1.5,-2.25,1234.5\nb,4,5.125,6\nTotal,5.5,2.875,1240.5\n"],
  ["units apart from their names", "# columns: x (m) y (m) z (m) i\n1.5 -2.25 1234.5 0\n4 5.125 6 0\n"],
  ["a repeated header", "x,y,z\n1.5,-2.25,1234.5\nx,y,z\n4,5.125,6\n"],
  ["bare returns", "x\ty\tz\r1.5\t-225e-2\t1234.5\r4\t5.125\t+6\r"],
  ["UTF-16", Buffer.from("\ufeffx\ty\tz\r\n1.5\t-2.25\t1234.5\r\n4\t5.125\t6\r\n", "utf16le").swap16()],
])("%s read as the clean table does", (_, data) => expect(rowsOf(data)).toEqual(ROWS));

test.each([
  ["x,y,z\n1,5,2,5,3,5\n4,5,5,5,6,5\n", /more cells than its header/],
  ['1.5,2.5,"1,234"\n1.5,2.5,3.5\n', /line 1 .*decimals or thousands/],
  ["1.5,2.x,3.5\n1.5,2.5,3.5\n1.5,2.5,3.5\n", /line 1 has "2.x" in column 2/],
  ["1.5,2.5,3.5\n1.5,2.5,3.5\n1.5,2", /line 3 .*cut off/],
  ["Point no x y z i\n1 1.5 2.5 3.5 9\n", /6 words for 5 columns/],
  ['x,y,z,note\n1.5,2.5,3.5,"moved from\n7.5,8.5,9.5"\n4.5,5.5,6.5,\n', /line 2 ends inside a quoted cell/],
  ['name,x,y,z\r\n"north\r\nwall",1.5,2.5,3.5\r\nb,4.5,5.5,6.5\r\n', /line 2 ends inside a quoted cell/],
  ["just words\n", /no rows/],
])("%j is refused with its cause", (data, message) => expect(() => rowsOf(data)).toThrow(message));

test("decimals are read exactly as the language reads them", () => {
  const spellings = fc
    .tuple(fc.double({ noNaN: true, min: -1e9, max: 1e9 }), fc.nat(12))
    .map(([value, digits]) => [value.toFixed(digits), value.toExponential(digits), String(value)]);
  fc.assert(
    fc.property(spellings, (texts) =>
      texts.every((text) => parseDecimal(Buffer.from(text), 0, text.length) === Number(text)),
    ),
    { seed: 1, numRuns: 2000 },
  );
});
