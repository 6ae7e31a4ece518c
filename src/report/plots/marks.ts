import * as Plot from '@observablehq/plot';
import { printable } from '../../common/wording.js';
import { INK, QUIET, type Style } from './theme.js';

export interface Point {
  x: number;
  y: number;
  style: Style;
  /** Shown on hover. */
  title?: string;
}

export const DASHES = '4 3';

const isPlaced = ({ x, y }: { x: number; y: number }) => Number.isFinite(x + y);

/** One mark for each style, so that the style is written once and not on every item. */
export function byStyle<T extends { style: Style }>(
  items: readonly T[],
  mark: (items: T[], style: Style) => Plot.Markish,
): Plot.Markish[] {
  const styles = [...new Set(items.map(({ style }) => style))];
  const having = (style: Style) => items.filter((item) => item.style === style);
  return styles.map((style) => mark(having(style), style));
}

export function dots(points: readonly Point[], options: Plot.DotOptions = {}): Plot.Markish[] {
  const title = ({ title }: Point) => title && printable(title);
  return byStyle(points.filter(isPlaced), (some, { colour, shape }) =>
    Plot.dot(some, { x: 'x', y: 'y', r: 3.2, fill: colour, symbol: shape, title, ...options }),
  );
}

/** Values that were counted, not estimated, are open circles in every figure. */
export function observedDots(points: readonly { x: number; y: number }[], r = 4.6): Plot.Markish {
  const strokeWidth = r < 2.5 ? 0.5 : 0.8;
  return Plot.dot(points.filter(isPlaced), { x: 'x', y: 'y', r, stroke: INK, strokeWidth });
}

/** A dashed line at a value of note, such as zero or a target. */
export function reference(axis: 'x' | 'y', value: number): Plot.Markish {
  const rule = axis === 'x' ? Plot.ruleX : Plot.ruleY;
  return rule([value], { stroke: QUIET, strokeDasharray: DASHES });
}

/** A line with a band about it. */
export interface BandPoint {
  x: number;
  low: number;
  high: number;
}

export function band(points: readonly BandPoint[], colour: string, curve?: Plot.CurveName) {
  return Plot.areaY(points, {
    x: 'x',
    y1: 'low',
    y2: 'high',
    fill: colour,
    fillOpacity: 0.22,
    curve,
  });
}
