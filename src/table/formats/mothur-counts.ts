import { InputError } from '../../common/errors.js';
import { quote, withCommas } from '../../common/wording.js';
import { CountCollector } from '../collector.js';
import { checkIds } from '../ids.js';
import { checkLimit } from '../limits.js';
import type { Matrix } from '../matrix.js';
import { cleanText, placeOf, type Grid, type Row } from '../text/grid.js';
import { startsWithHash } from '../text/header.js';

/** The name of a sequence and its total come before its counts. */
const LEADING = 2;
const AGAIN = 'If this is the last line, the file is truncated. Copy or export it again.';

export const isCompressedCounts = ({ cells }: Row) => cells[0].startsWith('#Compressed Format');

/** mothur's compressed `.count_table`: a cell "2,85" is 85 reads in the second sample of the header. */
export function readCompressedCounts(grid: Grid): Matrix {
  const ids: string[] = [];
  const lines: number[] = [];
  let samples: string[] | undefined;
  const where = (row: number) => `${placeOf(grid, lines[row])} (${quote(ids[row])})`;
  const collector = new CountCollector(
    grid.place,
    (row, column) => `${where(row)}, sample ${quote(samples?.[column] ?? '')}`,
  );
  for (const row of grid.rows()) {
    if (startsWithHash(row)) continue;
    const rest = row.cells.slice(LEADING).filter(Boolean);
    if (!samples) {
      samples = rest.map(cleanText);
      checkLimit('samples', samples.length, grid.place);
      continue;
    }
    const feature = ids.push(cleanText(row.cells[0])) - 1;
    lines.push(row.line);
    checkLimit('features', ids.length, grid.place);
    let reads = 0;
    for (const cell of rest) {
      const [sample, count] = /^(\d+),(\d+)$/.exec(cell)?.slice(1).map(Number) ?? [0, 0];
      if (sample < 1 || sample > samples.length) {
        throw new InputError(
          `${where(feature)}: ${quote(cell)} is not the number of a sample and its count. ${AGAIN}`,
        );
      }
      collector.add(feature, sample - 1, count);
      reads += count;
    }
    if (reads === Number(row.cells[1])) continue;
    throw new InputError(
      `${where(feature)}: the counts add up to ${withCommas(reads)}, but the total is ` +
        `${quote(row.cells[1] ?? '')}. ${AGAIN}`,
    );
  }
  samples ??= [];
  checkIds(samples, grid.place, (index) => `column ${index + LEADING + 1}`);
  checkIds(ids, grid.place, (index) => `line ${lines[index]}`);
  return {
    format: 'mothur-counts',
    rows: { ids, annotations: [] },
    columns: { ids: samples, annotations: [] },
    cells: collector.finish(ids.length, samples.length),
    orientation: { samplesAs: 'columns', reason: 'as in every mothur count table' },
  };
}
