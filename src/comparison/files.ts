import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import type { Files } from '../posterior/files.js';
import type { Comparison } from './types.js';

export function comparisonFiles({ by, rows }: Comparison): Files {
  const names = ['by', 'measure', 'quantity', 'class', 'other', 'subjects'] as const;
  const columns = [...names, 'observed', ...SUMMARY_COLUMNS, 'probability_positive'] as const;
  const labelled = rows.map((row) => ({ by, ...row }));
  return { 'comparison.tsv': tableLines(columns, labelled) };
}
