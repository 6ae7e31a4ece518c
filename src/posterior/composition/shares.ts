// The posterior mean share of every feature in every group. A zero's draws are nearly all far
// below its mean, so that mean is taken from its formula and not from them.
import type { Run } from '../../run/types.js';
import { forEachZeroRow } from '../zero-rows.js';

/** Kept draws behind the means of the zeros. */
const ZERO_DRAWS = 32;

export class ShareTally {
  /** Sums over the draws: of each non-zero cell's share, and of 1 / Σ σ in each group. */
  private readonly seen: Float64Array;
  private readonly perRate: Float64Array;

  constructor(private readonly run: Run) {
    this.seen = new Float64Array(run.counts.cells.count.length);
    this.perRate = new Float64Array(run.counts.groupNames.length);
  }

  /** `logRateTotals` is each group's log Σ σ over the table's features. */
  add(shares: Float64Array, logRateTotals: readonly number[]): void {
    const { start, column } = this.run.counts.cells;
    const groups = this.perRate.length;
    for (let row = 0; row < start.length - 1; row++) {
      for (let cell = start[row]; cell < start[row + 1]; cell++) {
        this.seen[cell] += shares[row * groups + column[cell]];
      }
    }
    logRateTotals.forEach((logTotal, j) => (this.perRate[j] += Math.exp(-logTotal)));
  }

  /** One array for each feature. Each group's shares sum to 1. */
  means(): Float64Array[] {
    const { run, seen, perRate } = this;
    const { start, column } = run.counts.cells;
    const rows = run.study.table.featureIds.map((_, row) => {
      const own = new Float64Array(perRate.length);
      for (let cell = start[row]; cell < start[row + 1]; cell++) own[column[cell]] = seen[cell];
      return own;
    });
    forEachZeroRow(run, { effort: 1, most: ZERO_DRAWS }, (row, zeros, { rate }) => {
      for (const j of zeros) rows[row][j] = rate[j] * perRate[j];
    });
    const totals = new Float64Array(perRate.length);
    for (const own of rows) own.forEach((value, j) => (totals[j] += value));
    for (const own of rows) own.forEach((value, j) => (own[j] = value / totals[j]));
    return rows;
  }
}
