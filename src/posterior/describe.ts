// The closing lines of the commands.

import type { Summary } from '../numeric/summary.js';
import { quote } from '../common/wording.js';
import { soundRows } from './failed.js';
import type { Diversity } from './types.js';

export function interval(row: Summary, digits: number): string {
  const [centre, low, high] = [row.mean, row['q2.5'], row['q97.5']].map((x) => x.toFixed(digits));
  return `${centre} (95% interval ${low} to ${high})`;
}

function range<Row extends Summary>(rows: Row[], show: (row: Row) => string): string {
  const low = rows.reduce((a, b) => (b.mean < a.mean ? b : a));
  const high = rows.reduce((a, b) => (b.mean > a.mean ? b : a));
  return low === high ? `is ${show(low)}` : `runs from ${show(low)} to ${show(high)}`;
}

export function describeDiversity(result: Diversity): string[] {
  const { alpha, beta } = soundRows(result);
  const shannon = alpha.filter(({ measure }) => measure === 'shannon');
  const coverage = alpha.filter(({ measure }) => measure === 'coverage');
  const richness = alpha.filter(({ measure }) => measure === 'richness');
  const distances = beta.filter(({ measure }) => measure === 'bray_curtis');
  const lines = [
    `Shannon entropy ${range(shannon, (row) => `${interval(row, 2)} in ${quote(row.group)}`)}.`,
    `Richness ${range(richness, (row) => `${interval(row, 0)} in ${quote(row.group)}`)}.`,
    `Coverage ${range(coverage, (row) => `${(100 * row.mean).toFixed(2)}% in ${quote(row.group)}`)}.`,
  ];
  const onTree = beta.filter(({ measure }) => measure === 'weighted_unifrac');
  const plain = (row: Summary) => row.mean.toFixed(3);
  if (distances.length === 0) return lines;
  return [
    ...lines,
    `Bray-Curtis distance ${range(distances, plain)}.`,
    ...(onTree.length > 0 ? [`Weighted UniFrac ${range(onTree, plain)}.`] : []),
  ];
}
