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

/** A simulated table, reduced to the same sets of counts as it is drawn. */
export class SimulatedCounts {
  private readonly totals: number[];
  private readonly groups: number[][];

  /** Species beyond the first `species` must come in order. */
  constructor(species: number, groups: number) {
    this.totals = new Array<number>(species).fill(0);
    this.groups = Array.from({ length: groups }, () => []);
  }

  add(species: number, group: number, count: number): void {
    if (count === 0) return;
    this.totals[species] = (this.totals[species] ?? 0) + count;
    this.groups[group].push(count);
  }

  sets(): Float64Array[] {
    const all = [this.totals.filter((total) => total > 0), ...this.groups];
    return all.map((counts) => Float64Array.from(counts));
  }
}
