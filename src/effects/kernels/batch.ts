import { denseRow } from '../../table/sparse.js';
import type { SparseCounts } from '../../table/types.js';
import type { Rows } from '../rows.js';

/** Species that are sampled together, in the form that the kernels read. */
export interface Batch {
  rows: Rows;
  /** The table's row of each species. */
  features: number[];
  /** Four words for each species, as in `SPECIES`. */
  species: Uint32Array;
  /** Pairs of a sample and its count. */
  cells: Uint32Array;
}

export const SPECIES = { firstCell: 0, endCell: 1, usesNodes: 2, feature: 3, words: 4 } as const;

/**
 * Nodes count every sample as a zero, and each non-zero cell takes its share back. What is taken
 * back is at most about the species' reads, and f32 keeps a millionth of that as error. Species
 * with more reads list their zeros one by one.
 */
const MOST_READS_WITH_NODES = 4000;

function usesNodes(rows: Rows, counts: Uint32Array): boolean {
  if (rows.family === 'presence') return true;
  const reads = counts.reduce((sum, count) => sum + count, 0);
  return reads <= MOST_READS_WITH_NODES && 2 * counts.length <= rows.samples;
}

/** Species come in order of their work, so that neighbouring invocations finish together. */
export function buildBatch(rows: Rows, table: SparseCounts, chosen: readonly number[]): Batch {
  const plans = chosen.map((feature) => {
    const counts = table.count.subarray(table.start[feature], table.start[feature + 1]);
    const nodes = usesNodes(rows, counts);
    return { feature, nodes, length: nodes ? counts.length : rows.samples };
  });
  plans.sort((a, b) => Number(a.nodes) - Number(b.nodes) || b.length - a.length);

  const species = new Uint32Array(SPECIES.words * plans.length);
  const cells = new Uint32Array(2 * plans.reduce((sum, plan) => sum + plan.length, 0));
  let cell = 0;
  plans.forEach(({ feature, nodes, length }, index) => {
    species.set([cell, cell + length, Number(nodes), feature], SPECIES.words * index);
    denseRow(table, feature, rows.samples).forEach((count, sample) => {
      if (count > 0 || !nodes) cells.set([sample, count], 2 * cell++);
    });
  });
  return { rows, features: plans.map((plan) => plan.feature), species, cells };
}
