// Normalised weighted UniFrac (Lozupone et al. 2007). With x_bj the length of branch b times the
// share of group j that descends from it, and D_j = Σ_b x_bj, it is
//
//   Σ_b |x_bj − x_bk| / (D_j + D_k)  =  1 − 2 Σ_b min(x_bj, x_bk) / (D_j + D_k).
//
// In the second form a branch costs only the pairs of groups that both have something on it.

import type { Phylogeny } from '../table/tree/branches.js';
import type { GroupedCounts } from '../table/types.js';
import { pairCount, pairIndex } from './kernels/rates.js';

/** In a draw every share is above 0. Passing over the least changes no distance by more than this. */
export const DRAW_TOLERANCE = 1e-5;

/** Turns `values`, by feature and then by group, into shares among `rows`. */
function makeShares(values: Float64Array, groups: number, rows: readonly number[]): void {
  const totals = new Float64Array(groups);
  for (const row of rows) for (let j = 0; j < groups; j++) totals[j] += values[row * groups + j];
  for (const row of rows) for (let j = 0; j < groups; j++) values[row * groups + j] /= totals[j];
}

/** Leaves out an x only if even that many on every branch would be within the tolerance of D_j. */
function leastCounted(
  { rows, branches }: Phylogeny,
  values: Float64Array,
  groups: number,
  tolerance: number,
) {
  const depths = new Float64Array(values.length / groups);
  for (let b = branches.length - 1; b >= 0; b--) {
    const { row, length, into } = branches[b];
    depths[row] = depths[into] + length;
  }
  const reach = new Float64Array(groups);
  for (const row of rows) {
    for (let j = 0; j < groups; j++) reach[j] += depths[row] * values[row * groups + j];
  }
  return { reach, least: reach.map((total) => (tolerance * total) / (2 * branches.length)) };
}

/** The distances of all pairs, from abundances by feature and then by group, which it overwrites. */
export function weightedUnifrac(
  tree: Phylogeny,
  values: Float64Array,
  groups: number,
  tolerance = 0,
): Float64Array {
  makeShares(values, groups, tree.rows);
  const { reach, least } = leastCounted(tree, values, groups, tolerance);
  const shared = new Float64Array(pairCount(groups));
  const [holders, held] = [new Uint32Array(groups), new Float64Array(groups)];
  for (const { row, length, into } of tree.branches) {
    let size = 0;
    for (let j = 0; j < groups; j++) {
      const share = values[row * groups + j];
      if (row !== into) values[into * groups + j] += share;
      if (!(length * share > least[j])) continue;
      holders[size] = j;
      held[size++] = length * share;
    }
    for (let a = 0; a < size; a++) {
      const [offset, x] = [pairIndex(groups, holders[a], 0), held[a]];
      // Twice the smaller, without a branch that the processor could not predict.
      for (let b = a + 1; b < size; b++)
        shared[offset + holders[b]] += x + held[b] - Math.abs(x - held[b]);
    }
  }
  for (let j = 0, pair = 0; j < groups; j++) {
    for (let k = j + 1; k < groups; k++, pair++) {
      const total = reach[j] + reach[k];
      shared[pair] = total === 0 ? 0 : Math.max(0, 1 - shared[pair] / total);
    }
  }
  return shared;
}

/** From the counts. NaN for a group with no read in the tree. */
export function observedUnifrac(
  tree: Phylogeny,
  { cells, groupNames }: GroupedCounts,
): Float64Array {
  const groups = groupNames.length;
  const values = new Float64Array((cells.start.length - 1) * groups);
  for (const row of tree.rows) {
    for (let cell = cells.start[row]; cell < cells.start[row + 1]; cell++) {
      values[row * groups + cells.column[cell]] = cells.count[cell];
    }
  }
  return weightedUnifrac(tree, values, groups);
}
