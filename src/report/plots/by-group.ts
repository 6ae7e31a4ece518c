// One estimate for each group of a run: named rows for a few, and a row of ticks for hundreds.
import * as Plot from '@observablehq/plot';
import { counted } from '../../common/wording.js';
import { capitalised, NO_CLASS, type Member, type View } from '../classes.js';
import { significant } from '../numbers.js';
import { stacked, type Drawing, type Label } from './drawing.js';
import { ESTIMATE_KEY, intervalPlot, OBSERVED_KEY, type IntervalPanel } from './intervals.js';
import { legend } from './legend.js';
import { byStyle, dots, observedDots } from './marks.js';
import { panel, type Frame } from './panel.js';
import { shorten } from './text.js';
import { FIGURE_WIDTH, GREY } from './theme.js';

/** The most groups that get a row and a name each. */
export const MOST_NAMED = 48;
const LEAST_LABEL_ROOM = 44;

function named(view: View, blocks: Member[][], panels: readonly IntervalPanel[]): Drawing {
  const order = blocks.flat();
  const rows = order.map((member) => ({
    label: member.name,
    style: member.style,
    heading: view.column === undefined ? undefined : member.class || NO_CLASS,
  }));
  const reordered = panels.map((one) => {
    return { ...one, estimates: order.map(({ index }) => one.estimates[index]) };
  });
  return intervalPlot(rows, reordered);
}

/** Where each block starts and ends, counted in members. */
export function spans(blocks: readonly Member[][]) {
  let end = 0;
  return blocks.map((block) => ({ first: block[0], from: end, to: (end += block.length) }));
}

function classNames(blocks: Member[][], frame: Frame): Label[] {
  return spans(blocks).flatMap(({ first, from, to }): Label[] => {
    const room = frame.x(to) - frame.x(from) - 6;
    const full = first.class || NO_CLASS;
    const place = { x: frame.x((from + to) / 2), y: frame.bottom + 11, anchor: 'middle' } as const;
    const text = shorten(full, room);
    return text === full || room >= LEAST_LABEL_ROOM ? [{ text, full, ...place }] : [];
  });
}

function crowdedPanel(view: View, blocks: Member[][], one: IntervalPanel, xLabel: string) {
  const items = blocks.flat().flatMap(({ index, name, style }, place) => {
    const estimate = one.estimates[index];
    if (!estimate) return [];
    const { mean: y, 'q2.5': low, 'q97.5': high, observed = NaN } = estimate;
    const title = `${name}: ${significant(y)}`;
    return [{ x: place + 0.5, y, low, high, observed, style, title }];
  });
  const size = view.members.length;
  const r = size > 150 ? 1.5 : 2.2;
  const values = items.flatMap(({ y, low, high, observed }) => [y, low, high, observed]);
  const borders = spans(blocks).slice(1);
  const observed = items.map(({ x, observed: y }) => ({ x, y }));
  return panel({
    width: FIGURE_WIDTH,
    height: 150,
    left: 78,
    x: { label: xLabel, values: [0, size], limits: [0, size], bare: true },
    y: { ...one.axis, values: [...values, ...(one.axis.values ?? [])] },
    annotate: view.column === undefined ? undefined : (frame) => classNames(blocks, frame),
    marks: [
      borders.length < 25
        ? Plot.ruleX(borders, { x: 'from', stroke: GREY, strokeWidth: 0.5 })
        : null,
      observedDots(observed, r),
      byStyle(items, (some, { colour }) =>
        Plot.ruleX(some, { x: 'x', y1: 'low', y2: 'high', stroke: colour }),
      ),
      dots(items, { r }),
    ],
  });
}

function crowded(view: View, blocks: Member[][], panels: readonly IntervalPanel[]): Drawing {
  const order = `${view.column === undefined ? '' : 'by class, then '}by ${panels[0].axis.label}`;
  const label = `${capitalised(counted(view.members.length, view.unit))}, ordered ${order}`;
  const last = panels.length - 1;
  return stacked(
    panels.map((one, i) => crowdedPanel(view, blocks, one, i === last ? label : '')),
    2,
  );
}

/** `estimates` are in the order of the run. Within a class, the first panel sets the order. */
export function byGroupPlot(view: View, panels: readonly IntervalPanel[]): Drawing {
  const first = ({ index }: Member) => panels[0].estimates[index]?.mean ?? 0;
  const blocks = view.blocks.map((block) => block.toSorted((a, b) => first(b) - first(a)));
  const observed = panels.some(({ estimates }) => estimates[0]?.observed !== undefined);
  const keys = legend([ESTIMATE_KEY, ...(observed ? [OBSERVED_KEY] : [])]);
  return view.members.length <= MOST_NAMED
    ? stacked([keys, named(view, blocks, panels)], 2)
    : stacked([legend(view.keys), keys, crowded(view, blocks, panels)], 2);
}
