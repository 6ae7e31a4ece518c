// The closing lines of `compare`.
import { counted, printable, quote } from '../common/wording.js';
import { interval } from '../posterior/describe.js';
import type { Comparison, ComparisonRow, TermRow, TermTests } from './types.js';
import { measureName, pText } from './wording.js';

const MOST_CONTRASTS = 10;

function describePairs(rows: ComparisonRow[]): string[] {
  const differences = rows.filter((row) => row.measure === 'shannon' && row.other !== '');
  const separations = rows.filter((row) => row.quantity === 'between_minus_within');
  const tested = (row: ComparisonRow, digits: number) =>
    `${interval(row, digits)}, ${differences.length > 1 ? 'adjusted ' : ''}${pText(row.p_holm ?? NaN)}`;
  const lines = differences
    .slice(0, MOST_CONTRASTS)
    .flatMap((row) => [
      `${quote(row.class)} against ${quote(row.other)}:`,
      `  difference in Shannon entropy ${tested(row, 2)}`,
      ...separations
        .filter((one) => one.class === row.class && one.other === row.other)
        .map(
          (one) => `  ${measureName(one.measure)} distance between minus within ${tested(one, 3)}`,
        ),
    ]);
  const more = differences.length - MOST_CONTRASTS;
  return more > 0 ? [...lines, `The file has ${counted(more, 'more pair')} of classes.`] : lines;
}

function testLine({ measure, r_squared, p_value, p_across_subjects: across }: TermRow): string {
  const agreed = across === undefined ? '' : `; across subjects ${pText(across)}`;
  return `  ${measureName(measure)}: R² = ${r_squared.toFixed(3)}, ${pText(p_value)}${agreed}`;
}

function describeTerms({ terms, rows, notes }: TermTests): string[] {
  const shown = rows.filter(({ measure }) => !/^hill_|simpson$/.test(measure));
  const lines = terms.flatMap(({ label }) => [
    `${printable(label)}:`,
    ...shown.filter(({ term }) => term === label).map(testLine),
  ]);
  return [...lines, ...notes];
}

export function describeComparison({ rows, notes, terms }: Comparison): string[] {
  return [...describePairs(rows), ...notes, ...(terms ? describeTerms(terms) : [])];
}
