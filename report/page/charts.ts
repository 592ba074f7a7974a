// Charts as inline SVG, which prints and needs no script. The plot stretches to any width; the lettering does not.
import { clock } from "../../core/base/wording.ts";
import { roundDown } from "../wording.ts";
import { html, type Markup } from "./html.ts";

interface Axis {
  low: number;
  high: number;
  ticks: [value: number, label: string][];
}

interface Limit {
  value: number;
  label: string;
}

export interface TimeChart {
  title: string;
  /** The one figure to take from it. */
  headline: string;
  unit: string;
  timesS: ArrayLike<number>;
  /** NaN leaves a break in the line. */
  values: ArrayLike<number>;
  /** Which value stands for a stretch of time, so that the worst moment is never lost. */
  keep: (first: number, second: number) => number;
  high: number;
  limit?: Limit | undefined;
}

const COLUMNS = 300;
const TIME_STEPS_S = [5, 15, 30, 60, 120, 300, 600, 1200, 1800, 3600];

const share = ({ low, high }: Axis, value: number) => Math.min(1, Math.max(0, (value - low) / (high - low)));
const across = (axis: Axis, value: number) => (100 * share(axis, value)).toFixed(2);
const down = (axis: Axis, value: number) => (100 - 100 * share(axis, value)).toFixed(2);

function ticksOf(low: number, high: number, step: number, label: (value: number) => string): Axis["ticks"] {
  const first = Math.ceil(low / step - 1e-9);
  const count = Math.floor(high / step + 1e-9) - first + 1;
  return Array.from({ length: count }, (_, index) => [(first + index) * step, label((first + index) * step)]);
}

/** From a round number at or below `low` to one at or above `high`. */
function roundAxis(low: number, high: number, leastStep = 1e-3): Axis {
  const step = Math.max(leastStep, roundDown(Math.max(high - low, leastStep) / 2.5));
  const from = step * Math.floor(low / step);
  const to = Math.max(from + step, step * Math.ceil(high / step - 1e-9));
  return { low: from, high: to, ticks: ticksOf(from, to, step, (value) => String(Number(value.toPrecision(6)))) };
}

function timeAxis(durationS: number): Axis {
  const stepS = TIME_STEPS_S.find((step) => durationS / step < 6) ?? 3600 * Math.ceil(durationS / 3600 / 5);
  return { low: 0, high: durationS, ticks: ticksOf(0, durationS, stepS, clock) };
}

function figure(title: string, unit: string, headline: string, x: Axis, y: Axis, plot: Markup): Markup {
  return html`<figure class="card chart">
    <figcaption><b>${title} <small>${unit}</small></b><span>${headline}</span></figcaption>
    <svg role="img" aria-label="${title}: ${headline}">
      ${y.ticks.map(([value, label]) => {
        const at = `${down(y, value)}%`;
        return html`<line class="rule" x2="100%" y1="${at}" y2="${at}"/><text x="-8" y="${at}" dy="4" text-anchor="end">${label}</text>`;
      })}
      ${x.ticks.map(([value, label]) => html`<text x="${across(x, value)}%" y="100%" dy="18" text-anchor="middle">${label}</text>`)}
      ${plot}
    </svg>
  </figure>`;
}

/** Runs of "x,y", one value a column, broken where nothing was measured. */
function runsOf({ timesS, values, keep }: TimeChart, x: Axis, y: Axis): string[][] {
  const columns = new Map<number, number>();
  for (let index = 0; index < values.length; index++) {
    const column = Math.round(COLUMNS * share(x, timesS[index]!));
    const [kept = Number.NaN, value] = [columns.get(column), values[index]!];
    columns.set(column, Number.isNaN(kept) ? value : Number.isNaN(value) ? kept : keep(kept, value));
  }
  const runs: string[][] = [[]];
  for (const [column, value] of columns) {
    if (Number.isNaN(value)) runs.push([]);
    else runs.at(-1)!.push(`${((100 * column) / COLUMNS).toFixed(2)},${down(y, value)}`);
  }
  return runs.filter((run) => run.length > 0);
}

export function timeChart(chart: TimeChart, durationS: number): Markup {
  const { title, unit, headline, limit } = chart;
  const [x, y] = [timeAxis(Math.max(1, durationS)), roundAxis(0, chart.high)];
  const floorUnder = (point: string) => `${point.split(",")[0]},100`;
  const lines = runsOf(chart, x, y).map(
    (run) => html`<polygon points="${[floorUnder(run[0]!), ...run, floorUnder(run.at(-1)!)].join(" ")}"/>
      <polyline points="${run.join(" ")}"/>`,
  );
  const level = limit && `${down(y, limit.value)}%`;
  const plot = html`<svg viewBox="0 0 100 100" preserveAspectRatio="none">${lines}</svg>
    ${limit && html`<line class="limit" x2="100%" y1="${level}" y2="${level}"/><text class="limit" x="6" y="${level}" dy="15">${limit.label}</text>`}
    <line class="cursor" y2="100%" x1="100%" x2="100%" visibility="hidden"/>`;
  return figure(title, unit, headline, x, y, plot);
}

/** How many flights gave each value. Those below the limit stand out. */
export function histogram(
  title: string,
  unit: string,
  headline: string,
  values: readonly number[],
  limit?: Limit,
): Markup {
  const shown = limit ? [...values, limit.value] : values;
  const extreme = (pick: typeof Math.min) => shown.reduce((first, second) => pick(first, second));
  const x = roundAxis(extreme(Math.min), extreme(Math.max), 0.01);
  const bins = Array.from({ length: 24 }, (): number[] => []);
  for (const value of values) bins[Math.min(bins.length - 1, Math.floor(bins.length * share(x, value)))]!.push(value);
  const y = roundAxis(0, Math.max(...bins.map(({ length }) => length)), 1);
  const bars = bins.map(
    (bin, index) => html`<rect class="${limit && bin.some((value) => value < limit.value) ? "failed" : "passed"}"
      x="${((100 * index) / bins.length).toFixed(2)}%" width="${(90 / bins.length).toFixed(2)}%"
      y="${down(y, bin.length)}%" height="${across(y, bin.length)}%"/>`,
  );
  const at = limit && `${across(x, limit.value)}%`;
  const anchor = limit && share(x, limit.value) > 0.5 ? "end" : "start";
  const mark =
    limit &&
    html`<line class="limit" x1="${at}" x2="${at}" y2="100%"/>
      <text class="limit" x="${at}" y="-5" text-anchor="${anchor}">${limit.label}</text>`;
  return figure(title, unit, headline, x, y, html`${bars}${mark}`);
}
