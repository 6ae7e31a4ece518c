import * as Plot from '@observablehq/plot';
import type { CurveRow } from '../../forecast/types.js';
import type { Drawing } from './drawing.js';
import { band, byStyle, DASHES, dots } from './marks.js';
import { panel } from './panel.js';
import type { Style } from './theme.js';

export interface Curve {
  name: string;
  rows: readonly CurveRow[];
  style: Style;
}

/** More bands than this would hide each other. */
export const MOST_BANDS = 12;

/** Species against reads: solid up to the table, which is a dot, and dashed beyond it. */
export function accumulationPanel(
  title: string,
  curves: readonly Curve[],
  width: number,
  label: string,
): Drawing {
  const banded = curves.length <= MOST_BANDS;
  const crowded = curves.length > 60;
  const look = crowded ? { strokeWidth: 0.7, strokeOpacity: 0.6 } : { strokeWidth: 1.3 };
  const lines = (without: CurveRow['part'], strokeDasharray?: string) =>
    byStyle(curves, (some, { colour }) => {
      const points = some.flatMap(({ rows }) => rows.filter(({ part }) => part !== without));
      return Plot.line(points, {
        x: 'reads',
        y: 'mean',
        z: 'group',
        stroke: colour,
        strokeDasharray,
        ...look,
      });
    });
  const bands = curves.map(({ rows, style }) =>
    band(
      rows.map((row) => ({ x: row.reads, low: row['q2.5'], high: row['q97.5'] })),
      style.colour,
    ),
  );
  const tables = curves.flatMap(({ name, rows, style }) =>
    rows
      .filter(({ part }) => part === 'observed')
      .map(({ reads, mean }) => ({ x: reads, y: mean, style, title: name })),
  );
  const all = curves.flatMap(({ rows }) => rows);
  const counts = { whole: true, limits: [0, Infinity] } as const;
  return panel({
    title,
    width,
    height: 240,
    x: { label: 'Reads', values: all.map(({ reads }) => reads), ...counts },
    y: {
      label,
      values: all.map((row) => (banded ? row['q97.5'] : row.mean)),
      ...counts,
    },
    marks: [
      banded ? bands : null,
      lines('forecast'),
      lines('thinned', DASHES),
      dots(tables, { r: crowded ? 1.8 : 3.2 }),
    ],
  });
}
