import { indicesWhere, keepFeatures, type Counts } from './matrix.js';
import { rowSums } from './sparse.js';
import type { SparseCounts } from './types.js';

/** Orders two rows of equal total by their first differing cell. */
function compareCells({ start, column, count }: SparseCounts, a: number, b: number): number {
  for (let i = start[a], j = start[b]; i < start[a + 1]; i++, j++) {
    const order = column[i] - column[j] || count[j] - count[i];
    if (order !== 0) return order;
  }
  return 0;
}

/**
 * Leaves out features without reads and puts the most abundant first. Random numbers are keyed by
 * a feature's position, so the order must follow from the counts, not from a format or from names:
 * IDs only decide between features with the same counts, which the model cannot tell apart.
 */
export function inCanonicalOrder(counts: Counts): Counts {
  const { features, cells } = counts;
  const { ids } = features;
  const totals = rowSums(cells);
  const order = indicesWhere(totals, Boolean).sort(
    (a, b) => totals[b] - totals[a] || compareCells(cells, a, b) || (ids[a] < ids[b] ? -1 : 1),
  );
  return keepFeatures(counts, order);
}
