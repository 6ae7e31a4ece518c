import { withCommas } from '../../common/wording.js';
import { LARGEST_FILTERED, type DetectionKind } from '../../model/detection.js';
import { rowSums } from '../../table/sparse.js';
import type { SparseCounts } from '../../table/types.js';
import { findShortage, type Shortage } from './small-counts.js';

export interface DetectionChoice {
  detection: 'none' | DetectionKind;
  reason: string;
}

const FEWEST_TO_COMPARE = 10;

/**
 * Dropping rare features also takes many counts of 1 from a sparse table. It spares the features
 * that have plenty of reads in other samples, so among those 1 stays more common than 2.
 */
function sparesCommonFeatures({ start, count }: SparseCounts, totals: Float64Array): boolean {
  const frequencies = [0, 0, 0];
  totals.forEach((total, l) => {
    for (const reads of count.subarray(start[l], start[l + 1])) {
      if (reads <= 2 && total - reads > LARGEST_FILTERED) frequencies[reads]++;
    }
  });
  const [, ones, twos] = frequencies;
  return ones > twos && ones + twos >= FEWEST_TO_COMPARE;
}

function tally({ upTo, found, expected }: Shortage): string {
  const size = upTo === 1 ? 'one read' : `up to ${upTo} reads`;
  const least = withCommas(Math.round(expected));
  return `${withCommas(found)} with ${size}, where the larger ones imply ${least} or more`;
}

/** From the samples' own counts. `pooled` says that the fit sums them into groups. */
export function chooseDetection(
  cells: SparseCounts,
  samples: number,
  pooled: boolean,
): DetectionChoice {
  const totals = rowSums(cells);
  const inTotals = findShortage(totals);
  const inCells = findShortage(cells.count);
  // Dropped counts become zeros. A table without those is of few, common features, deeply sequenced.
  const zeros = totals.length * samples - cells.count.length;
  const cellsFiltered =
    inCells &&
    zeros >= inCells.expected - inCells.found &&
    !(inTotals && sparesCommonFeatures(cells, totals));

  if (cellsFiltered && !pooled) {
    return { detection: 'cell', reason: `The samples lack small counts: ${tally(inCells)}.` };
  }
  const unfit = cellsFiltered
    ? ' The samples lack small counts, but cell does not suit pooled samples.'
    : '';
  if (inTotals) {
    return {
      detection: 'total',
      reason: `The table lacks rare features: ${tally(inTotals)}.${unfit}`,
    };
  }
  return {
    detection: 'none',
    reason: cellsFiltered
      ? `The features' totals show no filter.${unfit}`
      : "Neither the samples' counts nor the features' totals show a filter.",
  };
}
