// Normalised weighted UniFrac (Lozupone et al. 2007). With x_bj the length of branch b times the
// share of group j that descends from it, and D_j = Σ_b x_bj, it is
//
//   Σ_b |x_bj − x_bk| / (D_j + D_k)  =  1 − 2 Σ_b min(x_bj, x_bk) / (D_j + D_k).
//
// In the second form a branch costs only the pairs of groups that both have something on it.

import type { Phylogeny } from '../table/tree/branches.js';
import type { GroupedCounts } from '../table/types.js';
import { Overlaps } from './overlaps.js';

/** In a draw every share is above 0. Passing over the least changes no distance by more than this. */
export const DRAW_TOLERANCE = 1e-4;

/** For each group, 1 over its sum in the tree, and D_j: the mean depth of its tips. */
function totalsOf({ rows, branches }: Phylogeny, values: Float64Array, groups: number) {
  const depths = new Float64Array(values.length / groups);
  for (let b = branches.length - 1; b >= 0; b--) {
    const { row, length, into } = branches[b];
    depths[row] = depths[into] + length;
  }
  const totals = new Float64Array(groups);
  const reach = new Float64Array(groups);
  for (const row of rows) {
    const depth = depths[row];
    for (let j = 0, at = row * groups; j < groups; j++, at++) {
      totals[j] += values[at];
      reach[j] += depth * values[at];
    }
  }
  return {
    scales: totals.map((total) => 1 / total),
    reach: reach.map((sum, j) => sum / totals[j]),
  };
}

/** The distances of all pairs, from abundances by feature and then by group, which it overwrites. */
export function weightedUnifrac(
  tree: Phylogeny,
  values: Float64Array,
  groups: number,
  tolerance = 0,
): Float64Array {
  const { scales, reach } = totalsOf(tree, values, groups);
  const overlaps = new Overlaps(reach.map((own) => (tolerance * own) / (2 * tree.branches.length)));
  const x = new Float64Array(groups);
  for (const { row, length, into } of tree.branches) {
    const from = row * groups;
    for (let j = 0; j < groups; j++) x[j] = length * scales[j] * values[from + j];
    overlaps.add(x);
    if (row === into) continue;
    for (let j = 0, to = into * groups; j < groups; j++) values[to + j] += values[from + j];
  }
  const distances = overlaps.sums();
  for (let j = 0, pair = 0; j < groups; j++) {
    for (let k = j + 1; k < groups; k++, pair++) {
      const total = reach[j] + reach[k];
      distances[pair] = total === 0 ? 0 : Math.max(0, 1 - (2 * distances[pair]) / total);
    }
  }
  return distances;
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
