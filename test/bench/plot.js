// Small line charts as SVG, three to a row, with a logarithmic x axis and a y axis from zero.

/** Okabe and Ito's colours, which colour-blind readers can tell apart. */
const COLOURS = ["#e69f00", "#cc79a7", "#009e73", "#555555", "#0072b2"];
const [WIDTH, HEIGHT, LEFT, TOP, RIGHT, BOTTOM, LEGEND] = [320, 240, 62, 28, 14, 42, 34];

const text = (x, y, words, more = "") => `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${more}>${words}</text>`;
const centred = 'text-anchor="middle"';

function panel({ title, lines }, xLabel, yLabel) {
  const points = lines.flatMap((line) => line.points);
  const decades = points.map(([x]) => Math.log10(x));
  const [low, high] = [Math.floor(Math.min(...decades)), Math.ceil(Math.max(...decades))];
  const most = Math.max(...points.map(([, y]) => y));
  const step = [1, 2, 5, 10]
    .map((digit) => digit * 10 ** Math.floor(Math.log10(most / 5)))
    .find((each) => 5 * each >= most);
  const steps = Math.ceil(most / step);
  const xOf = (x) => LEFT + ((Math.log10(x) - low) / (high - low)) * (WIDTH - LEFT - RIGHT);
  const yOf = (y) => HEIGHT - BOTTOM - (y / (steps * step)) * (HEIGHT - TOP - BOTTOM);
  const xTicks = Array.from({ length: high - low + 1 }, (_, at) => Number((10 ** (low + at)).toPrecision(1)));
  const yTicks = Array.from({ length: steps + 1 }, (_, at) => at * step);
  const place = ([x, y]) => [xOf(x).toFixed(1), yOf(y).toFixed(1)];
  return [
    text(LEFT, 18, title, 'font-weight="bold"'),
    ...xTicks.map(
      (x) => `<path d="M${xOf(x)} ${TOP}V${yOf(0)}" stroke="#ddd"/>${text(xOf(x), yOf(0) + 15, x, centred)}`,
    ),
    ...yTicks.map(
      (y) =>
        `<path d="M${LEFT} ${yOf(y)}H${WIDTH - RIGHT}" stroke="#ddd"/>${text(LEFT - 6, yOf(y) + 4, y, 'text-anchor="end"')}`,
    ),
    text((LEFT + WIDTH - RIGHT) / 2, HEIGHT - 10, xLabel, centred),
    text(-(TOP + yOf(0)) / 2, 16, yLabel, `${centred} transform="rotate(-90)"`),
    ...lines.flatMap((line, at) => [
      `<polyline points="${line.points.map(place).join(" ")}" fill="none" stroke="${COLOURS[at]}" stroke-width="2"/>`,
      ...line.points.map(place).map(([x, y]) => `<circle cx="${x}" cy="${y}" r="3" fill="${COLOURS[at]}"/>`),
    ]),
  ].join("\n");
}

export function plotPanels(panels, xLabel, yLabel) {
  const size = `width="${3 * WIDTH}" height="${LEGEND + Math.ceil(panels.length / 3) * HEIGHT}"`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" ${size} font-family="sans-serif" font-size="12"><rect ${size} fill="#fff"/>`,
    ...panels[0].lines.map(
      ({ label }, at) =>
        `<circle cx="${LEFT + 140 * at}" cy="18" r="5" fill="${COLOURS[at]}"/>${text(LEFT + 140 * at + 10, 22, label)}`,
    ),
    ...panels.map(
      (each, at) =>
        `<g transform="translate(${(at % 3) * WIDTH} ${LEGEND + Math.floor(at / 3) * HEIGHT})">\n${panel(each, xLabel, yLabel)}</g>`,
    ),
    "</svg>\n",
  ].join("\n");
}
