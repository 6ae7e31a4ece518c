import * as Plot from '@observablehq/plot';
import type { Ordination } from '../../posterior/types.js';
import { mean } from '../../numeric/summary.js';
import type { View } from '../classes.js';
import { percent } from '../numbers.js';
import { extent } from './axis.js';
import { stacked, type Drawing, type Label } from './drawing.js';
import { legend } from './legend.js';
import { byStyle, dots, type Point } from './marks.js';
import { OVERHANG, panel, type Frame } from './panel.js';
import { shortenAll, textWidth } from './text.js';
import { FIGURE_WIDTH, LINE_HEIGHT, MUTED, QUIET } from './theme.js';

const HEIGHT = 380;
const LEFT = 66;
const MOST_LABELLED = 20;
const CORNERS = 20;
/** √χ²₂(0.95): the ellipse of this many standard deviations holds 95% of a normal cloud. */
const RADIUS = 2.448;

/** The 95% ellipse of a cloud, by the Cholesky factor of its covariance. */
function ellipse(xs: ArrayLike<number>, ys: ArrayLike<number>): [number, number][] {
  const [x, y] = [mean(xs), mean(ys)];
  const moment = (of: (dx: number, dy: number) => number) =>
    mean(Array.from(xs, (value, i) => of(value - x, ys[i] - y)));
  const a = Math.sqrt(moment((dx) => dx * dx));
  const b = a > 0 ? moment((dx, dy) => dx * dy) / a : 0;
  const c = Math.sqrt(Math.max(moment((_, dy) => dy * dy) - b * b, 0));
  return Array.from({ length: CORNERS }, (_, i) => {
    const [u, v] = [Math.cos, Math.sin].map((of) => RADIUS * of((2 * Math.PI * i) / CORNERS));
    return [x + a * u, y + b * u + c * v];
  });
}

/** Ranges with one scale on both axes, so that distances on the page are true. */
function evenRanges(corners: readonly [number, number][]): [number, number][] {
  const lengths = [FIGURE_WIDTH - LEFT - OVERHANG, HEIGHT];
  const ranges = [0, 1].map((axis) => extent(corners.map((corner) => corner[axis])));
  const perPixel = 1.15 * Math.max(...ranges.map(([low, high], i) => (high - low) / lengths[i]));
  return ranges.map(([low, high], axis) => {
    const half = (perPixel * lengths[axis]) / 2;
    return [(low + high) / 2 - half, (low + high) / 2 + half];
  });
}

type Area = Pick<Frame, 'left' | 'right' | 'top' | 'bottom'>;

const meet = (a: Area, b: Area) =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

function around(x: number, y: number, width: number, height: number): Area {
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

/** Each name goes on the first free side of its point, or is left out. */
function pointLabels(points: readonly Point[], frame: Frame): Label[] {
  const texts = shortenAll(
    points.map(({ title = '' }) => title),
    130,
  );
  const taken = points.map(({ x, y }) => around(frame.x(x), frame.y(y), 10, 10));
  return points.flatMap((point, i): Label[] => {
    const width = textWidth(texts[i]);
    const [x, y] = [frame.x(point.x), frame.y(point.y)];
    const places = [
      { x: x + 8, y, anchor: 'start', centre: x + 8 + width / 2 },
      { x: x - 8, y, anchor: 'end', centre: x - 8 - width / 2 },
      { x, y: y - 13, anchor: 'middle', centre: x },
      { x, y: y + 13, anchor: 'middle', centre: x },
    ] as const;
    for (const { centre, ...place } of places) {
      const area = around(centre, place.y, width, LINE_HEIGHT);
      const inside = area.left > frame.left && area.right < frame.right;
      if (!inside || taken.some((other) => meet(area, other))) continue;
      taken.push(area);
      return [{ text: texts[i], full: point.title, colour: QUIET, ...place }];
    }
    return [];
  });
}

/** The first two principal coordinates. */
export function ordinationPlot(view: View, { points, explained }: Ordination): Drawing {
  const items = points.map(({ group, position: [x, y = 0], cloud: [xs, ys] }, j) => {
    const outline = ellipse(xs, ys ?? xs.map(() => 0));
    return { x, y, outline, title: group, style: view.members[j].style };
  });
  const ranges = evenRanges(
    items.flatMap(({ outline, x, y }) => [...outline, [x, y] as [number, number]]),
  );
  const [x, y] = ranges.map((range, axis) => {
    const label = `Principal coordinate ${axis + 1} (${percent(explained[axis] ?? 0, 1)})`;
    return { label, values: range, limits: range };
  });
  const crowded = items.length > 100;
  const outlines = byStyle(items, (some, { colour }) => {
    const corners = some.flatMap(({ outline }, z) => outline.map(([x, y]) => ({ x, y, z })));
    const look = {
      fill: colour,
      fillOpacity: crowded ? 0.1 : 0.25,
      curve: 'linear-closed',
    } as const;
    return Plot.line(corners, { x: 'x', y: 'y', z: 'z', ...look });
  });
  const r = crowded ? 2.6 : 4.2;
  const region = { label: '95% region', look: 'band', style: MUTED } as const;
  return stacked([
    legend([...view.keys, region]),
    panel({
      width: FIGURE_WIDTH,
      height: HEIGHT,
      left: LEFT,
      x,
      y,
      marks: [outlines, dots(items, { r, stroke: '#fff', strokeWidth: 0.6 })],
      annotate: (frame) => (items.length <= MOST_LABELLED ? pointLabels(items, frame) : []),
    }),
  ]);
}
