// The plain values from the counts, which stand beside the estimates.

import { columnSums, transpose } from '../table/sparse.js';
import type { GroupedCounts } from '../table/types.js';
import { sumsOf } from './group-sums.js';
import { pairCount, pairIndex, type SharesAndRates } from './kernels/rates.js';
import type { Measure } from './measures.js';

/** For each group, the value of each measure and then Good's coverage. */
export function observedAlpha(counts: GroupedCounts, measures: Measure[], orders: number[]) {
  const { start, count } = transpose(counts.cells, counts.groupNames.length);
  return counts.groupNames.map((_, group) => {
    const values = count.subarray(start[group], start[group + 1]);
    const sums = sumsOf(values, orders);
    const singletons = values.filter((value) => value === 1).length;
    const reads = values.reduce((a, b) => a + b, 0);
    return [...measures.map((measure) => measure.of(sums)), 1 - singletons / reads];
  });
}

/** Bray-Curtis distances of the counts over `divisors`, from the species that a pair shares. */
function brayCurtis({ cells }: GroupedCounts, divisors: Float64Array): Float64Array {
  const { start, column, count } = cells;
  const groups = divisors.length;
  const shared = new Float64Array(pairCount(groups));
  for (let row = 0; row < start.length - 1; row++) {
    for (let a = start[row]; a < start[row + 1]; a++) {
      const value = count[a] / divisors[column[a]];
      const offset = pairIndex(groups, column[a], 0);
      for (let b = a + 1; b < start[row + 1]; b++) {
        shared[offset + column[b]] += Math.min(value, count[b] / divisors[column[b]]);
      }
    }
  }
  const totals = columnSums(cells, groups).map((reads, j) => reads / divisors[j]);
  for (let j = 0, pair = 0; j < groups; j++) {
    for (let k = j + 1; k < groups; k++, pair++) {
      shared[pair] = Math.max(1 - (2 * shared[pair]) / (totals[j] + totals[k]), 0);
    }
  }
  return shared;
}

export function observedDistances(counts: GroupedCounts): SharesAndRates {
  return {
    shares: brayCurtis(counts, columnSums(counts.cells, counts.groupNames.length)),
    rates: brayCurtis(counts, counts.exposure),
  };
}
