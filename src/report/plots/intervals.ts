// Estimates with their intervals, one named row each, in panels side by side.
import * as Plot from '@observablehq/plot';
import type { Summary } from '../../numeric/summary.js';
import type { Axis } from './axis.js';
import { labels, sideBySide, type Drawing, type Label } from './drawing.js';
import type { Key } from './legend.js';
import { byStyle, dots, observedDots, reference } from './marks.js';
import { panel, PANEL_TOP } from './panel.js';
import { shortenAll, widest } from './text.js';
import { FIGURE_WIDTH, GRID, PLAIN, type Style } from './theme.js';

export interface IntervalRow {
  label: string;
  /** The whole name, if `label` is already short for it. */
  full?: string;
  style?: Style;
  /** Rows with one heading must be neighbours. It stands above the first of them. */
  heading?: string;
}

export interface Estimate extends Pick<Summary, 'mean' | 'q2.5' | 'q97.5'> {
  observed?: number;
  /** The single values behind a mean, drawn faintly about it. */
  members?: readonly number[];
}

export interface IntervalPanel {
  /** Any `values` are kept in view besides the estimates. */
  axis: Omit<Axis, 'values'> & { values?: readonly number[] };
  /** One for each row. */
  estimates: readonly (Estimate | undefined)[];
  /** Where to draw a dashed line, such as at 0 for a difference. */
  reference?: number;
}

export interface IntervalOptions {
  rowHeight?: number;
  /** The most room that labels may take. */
  labelWidth?: number;
  width?: number;
}

export const ESTIMATE_KEY: Key = { label: 'Estimate with 95% interval', look: 'interval' };
export const OBSERVED_KEY: Key = { label: 'Observed in the counts', look: 'observed' };

const INDENT = 10;

/** The middle of each row and heading, counted in rows from the top. */
function placeRows(rows: readonly IntervalRow[]) {
  const headings: { text: string; place: number }[] = [];
  let used = 0;
  const places = rows.map(({ heading }, i) => {
    if (heading !== undefined && heading !== rows[i - 1]?.heading) {
      used += i === 0 ? 1 : 1.4;
      headings.push({ text: heading, place: used - 0.5 });
    }
    return ++used - 0.5;
  });
  return { places, headings, total: used + 0.3 };
}

type Layout = ReturnType<typeof placeRows> & { rowHeight: number };

function rowLabels(rows: readonly IntervalRow[], layout: Layout, most: number): Drawing {
  const { places, headings, total, rowHeight } = layout;
  const indent = headings.length > 0 ? INDENT : 0;
  const short = (texts: string[], bold: boolean) => shortenAll(texts, most - indent, bold);
  const names = short(
    rows.map(({ label }) => label),
    false,
  );
  const titles = short(
    headings.map(({ text }) => text),
    true,
  );
  const y = (place: number) => PANEL_TOP + place * rowHeight;
  const width = Math.max(indent + widest(names), widest(titles, true));
  return labels(width, y(total), [
    ...rows.map(({ label, full = label }, i): Label => {
      return { text: names[i], full, x: indent, y: y(places[i]) };
    }),
    ...headings.map(({ text, place }, i): Label => {
      return { text: titles[i], full: text, x: 0, y: y(place), bold: true };
    }),
  ]);
}

/** Evenly spread offsets within ±½, with no random numbers: multiples of the golden ratio. */
const scatter = (index: number) => ((0.5 + index * 0.618034) % 1) - 0.5;

function intervalPanel(
  one: IntervalPanel,
  rows: readonly IntervalRow[],
  layout: Layout,
  width: number,
) {
  const { places, total, rowHeight } = layout;
  const items = one.estimates.flatMap((estimate, i) => {
    if (!estimate) return [];
    const { mean: x, 'q2.5': low, 'q97.5': high, observed = NaN, members = [] } = estimate;
    return [{ x, y: -places[i], low, high, observed, members, style: rows[i].style ?? PLAIN }];
  });
  const members = items.flatMap(({ members, y, style }) =>
    members.map((x, i) => ({ x, y: y + 0.62 * scatter(i), style })),
  );
  const values = [
    ...items.flatMap(({ x, low, high, observed }) => [x, low, high, observed]),
    ...members.map(({ x }) => x),
    ...(one.axis.values ?? []),
    one.reference ?? NaN,
  ];
  const bounded = items.filter(({ low, high }) => Number.isFinite(low + high));
  return panel({
    width,
    height: total * rowHeight,
    x: { ...one.axis, values },
    y: { label: '', values: [-total, 0], limits: [-total, 0], bare: true },
    marks: [
      Plot.ruleY(items, { y: 'y', stroke: GRID, strokeDasharray: '1 2' }),
      one.reference === undefined ? null : reference('x', one.reference),
      dots(members, { r: members.length > 150 ? 1.5 : 2.2, fillOpacity: 0.45 }),
      byStyle(bounded, (some, { colour }) =>
        Plot.ruleY(some, { y: 'y', x1: 'low', x2: 'high', stroke: colour, strokeWidth: 2 }),
      ),
      dots(items, members.length > 0 ? { r: 4.8, stroke: '#fff', strokeWidth: 1 } : { r: 2.8 }),
      observedDots(items.map(({ observed, y }) => ({ x: observed, y }))),
    ],
  });
}

/** Readable up to about 60 rows and three panels. */
export function intervalPlot(
  rows: readonly IntervalRow[],
  panels: readonly IntervalPanel[],
  {
    rowHeight = rows.length > 16 ? 15 : 20,
    labelWidth = 190,
    width = FIGURE_WIDTH,
  }: IntervalOptions = {},
): Drawing {
  const layout = { ...placeRows(rows), rowHeight };
  const names = rowLabels(rows, layout, labelWidth);
  const each = (width - names.width) / panels.length;
  return sideBySide([names, ...panels.map((one) => intervalPanel(one, rows, layout, each))]);
}
