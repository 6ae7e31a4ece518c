// A measure against a number: the samples, a line for each subject, and the fitted mean.
import * as Plot from '@observablehq/plot';
import { placesOf } from '../../common/places.js';
import { dot } from '../../numeric/linear.js';
import { mean, type Summary } from '../../numeric/summary.js';
import { extent, type Axis } from './axis.js';
import type { Drawing } from './drawing.js';
import { band, byStyle, DASHES, dots, type Point } from './marks.js';
import { panel } from './panel.js';
import { GREY, INK, MUTED } from './theme.js';

export interface TrendOptions {
  x: Omit<Axis, 'values'>;
  y: Omit<Axis, 'values'>;
  points: readonly (Point & { subject: string })[];
  fitted: readonly (Summary & { x: number })[];
  width: number;
}

/** The least-squares line of some points over their own range, if they differ in x. */
function lineThrough(points: readonly Point[]) {
  const [xs, ys] = [points.map(({ x }) => x), points.map(({ y }) => y)];
  const [x1, x2] = extent(xs);
  if (x1 === x2) return [];
  const [across, up] = [mean(xs), mean(ys)];
  const offsets = xs.map((x) => x - across);
  const at = (x: number) => up + ((x - across) * dot(offsets, ys)) / dot(offsets, offsets);
  const { style } = points[0];
  const isOneClass = points.every((point) => point.style === style);
  return [{ x1, x2, y1: at(x1), y2: at(x2), style: isOneClass ? style : MUTED }];
}

export function trendPanel({ x, y, points, fitted, width }: TrendOptions): Drawing {
  const subjects = [...placesOf(points.map(({ subject }) => subject)).values()];
  const lines = subjects.flatMap((places) => lineThrough(places.map((i) => points[i])));
  const interval = fitted.map((row) => ({ x: row.x, low: row['q2.5'], high: row['q97.5'] }));
  const heights = [
    ...points.map((point) => point.y),
    ...lines.flatMap(({ y1, y2 }) => [y1, y2]),
    ...interval.flatMap(({ low, high }) => [low, high]),
  ];
  const ends = { x1: 'x1', x2: 'x2', y1: 'y1', y2: 'y2' };
  return panel({
    width,
    height: 240,
    x: { ...x, values: points.map((point) => point.x) },
    y: { ...y, values: heights },
    marks: [
      band(interval, GREY),
      dots(points, points.length > 100 ? { r: 1.8, fillOpacity: 0.5 } : {}),
      byStyle(lines, (some, { colour }) =>
        Plot.link(some, { ...ends, stroke: colour, strokeWidth: 1.2, strokeDasharray: DASHES }),
      ),
      Plot.line(fitted, { x: 'x', y: 'mean', stroke: INK, strokeWidth: 2 }),
    ],
  });
}
