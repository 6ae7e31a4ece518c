import type { Summary } from '../../numeric/summary.js';
import { stacked, type Drawing } from '../plots/drawing.js';
import { ESTIMATE_KEY, intervalPlot, type IntervalRow } from '../plots/intervals.js';
import { legend } from '../plots/legend.js';
import { PLAIN } from '../plots/theme.js';

/** Coefficients with their intervals, against a dashed line at no effect. */
export function coefficientPlot(rows: readonly (IntervalRow & Summary)[], label: string): Drawing {
  const panel = { axis: { label }, estimates: rows, reference: 0 };
  const keys = legend([{ ...ESTIMATE_KEY, style: PLAIN }]);
  return stacked([keys, intervalPlot(rows, [panel], { labelWidth: 260 })], 2);
}

export function excludesZero(row: Summary): boolean {
  return row['q2.5'] > 0 || row['q97.5'] < 0;
}
