// The posterior mean share of every feature in every group. A zero's draws are nearly all far
// below its mean, so that mean is taken from its formula and not from them.
import type { Run } from '../../run/types.js';
import { keptDraw } from '../local-rates.js';
import { zeroCells, zeroMeans } from '../zero-means.js';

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
    const length = Math.min(ZERO_DRAWS, run.kept.length);
    const draws = Array.from({ length }, (_, index) => keptDraw(run, index, length));
    for (const cells of zeroCells(run, rows.keys(), [...perRate.keys()])) {
      zeroMeans(run, cells, 1, draws).rate.forEach((rate, i) => {
        rows[cells.rows[i]][cells.groups[i]] = rate * perRate[cells.groups[i]];
      });
    }
    const totals = new Float64Array(perRate.length);
    for (const own of rows) own.forEach((value, j) => (totals[j] += value));
    for (const own of rows) own.forEach((value, j) => (own[j] = value / totals[j]));
    return rows;
  }
}
