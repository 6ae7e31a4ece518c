import { counted, quote } from '../common/wording.js';
import { interval } from '../posterior/describe.js';
import type { Comparison } from './types.js';

const MOST_CONTRASTS = 10;

export function describeComparison({ rows }: Comparison): string[] {
  const differences = rows.filter((row) => row.measure === 'shannon' && row.other !== '');
  const separations = rows.filter((row) => row.quantity === 'between_minus_within');
  const lines = differences
    .slice(0, MOST_CONTRASTS)
    .flatMap((row, pair) => [
      `${quote(row.class)} against ${quote(row.other)}:`,
      `  difference in Shannon entropy ${interval(row, 2)}`,
      `  Bray-Curtis distance between minus within ${interval(separations[pair], 3)}`,
    ]);
  const more = differences.length - MOST_CONTRASTS;
  return more > 0 ? [...lines, `The file has ${counted(more, 'more pair')} of classes.`] : lines;
}
