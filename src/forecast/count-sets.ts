import { rowSums, transpose } from '../table/sparse.js';
import type { SparseCounts } from '../table/types.js';

/** The non-zero counts of the whole study, where `group` is empty, or of one group. */
export interface CountSet {
  group: string;
  counts: Float64Array;
}

/** The whole study first, then each group. */
export function countSets(cells: SparseCounts, groupNames: readonly string[]): CountSet[] {
  const { start, count } = transpose(cells, groupNames.length);
  const groups = groupNames.map((group, j) => ({
    group,
    counts: Float64Array.from(count.subarray(start[j], start[j + 1])),
  }));
  return [{ group: '', counts: rowSums(cells).filter((total) => total > 0) }, ...groups];
}
