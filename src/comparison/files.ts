import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import type { Files } from '../posterior/files.js';
import { COMPARISON_FILES } from '../run/names.js';
import type { Comparison } from './types.js';

export const CLASS_COLUMNS = [
  ...(['measure', 'quantity', 'class', 'other', 'subjects', 'observed'] as const),
  ...SUMMARY_COLUMNS,
  ...(['probability_positive', 'p_value', 'p_holm', 'paired'] as const),
];

export const TERM_COLUMNS = [
  ...(['measure', 'term', 'df', 'statistic', 'r_squared', 'p_value'] as const),
  ...(['residual_df', 'test', 'p_across_subjects'] as const),
  ...(['observed_statistic', 'observed_r_squared', 'observed_p_value'] as const),
];

export const COEFFICIENT_COLUMNS = [
  ...(['measure', 'term', 'coefficient', 'observed'] as const),
  ...SUMMARY_COLUMNS,
  'p_value' as const,
];

export function comparisonFiles({ by, rows, terms }: Comparison): Files {
  const labelled = rows.map((row) => ({ by, ...row }));
  return {
    ...(rows.length > 0 && {
      [COMPARISON_FILES.classes]: tableLines(['by', ...CLASS_COLUMNS], labelled),
    }),
    ...(terms && {
      [COMPARISON_FILES.terms]: tableLines(TERM_COLUMNS, terms.rows),
      [COMPARISON_FILES.coefficients]: tableLines(COEFFICIENT_COLUMNS, terms.coefficients),
    }),
  };
}
