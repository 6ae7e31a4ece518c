// The cell law of a large count, by the saddle point of [zⁿ] e^K(z). With y the log of
// w (1 − z)^α at the saddle, everything is written in the depth m = log n − y.
//
// Cells are taken many at a time, in short loops: the compiler inlines all of each, and the
// processor overlaps its cells. That is more than twice as quick as one cell after another.
import { exp, exprel, log, log1p } from '../../numeric/quick.js';
import { blankCells, type Cells } from './cells.js';
import { addCorrections, locate } from './correction.js';
import type { CellShape } from './shape.js';

const LOG_TWO_PI = Math.log(2 * Math.PI);

/** Halley's method stops at a step this small, which leaves an error near its cube. */
const CONVERGED = 0.01;

/** Beyond this depth the width's logs are straight lines in it. */
const FAR = 100;

function guess({ size, shapes, counts, logCounts, logWeights, depths, unsolved }: Cells): void {
  for (let i = 0; i < size; i++) {
    const target = logWeights[i] - (logCounts[i] = log(counts[i]));
    depths[i] = target < 0 ? -target / (1 - shapes[i].alpha) : -target;
    unsolved[i] = i;
  }
}

/** Solves α softplus(m) − m = log(w / n), in rounds of one step for each cell that needs it. */
function solve(cells: Cells): void {
  const { shapes, logCounts, logWeights, depths, above, below, unsolved } = cells;
  for (let waiting = cells.size, left = 0; waiting > 0; waiting = left, left = 0) {
    for (let k = 0; k < waiting; k++) {
      const i = unsolved[k];
      const { alpha } = shapes[i];
      const depth = depths[i];
      const size = Math.abs(depth);
      const tail = exp(-size);
      const lesser = tail / (1 + tail);
      const falling = depth > 0 ? lesser : 1 - lesser;
      const rising = depth > 0 ? 1 - lesser : lesser;
      const curvature = lesser * (1 - lesser);
      const excess = log1p(tail);
      const lower = 0.5 * (size - depth) + excess;
      const residual = alpha * lower - (1 - alpha) * depth - logWeights[i] + logCounts[i];
      const slope = 1 - alpha + alpha * falling;
      const bent = slope * slope - 0.5 * residual * alpha * curvature;
      const step = (residual * slope) / (bent > 0.5 * slope * slope ? bent : 0.5 * slope * slope);
      depths[i] = depth + step;
      above[i] = 0.5 * (size + depth) + excess + step * (0.5 * step * curvature + rising);
      below[i] = lower + step * (0.5 * step * curvature - falling);
      unsolved[left] = i;
      left += Number(Math.abs(step) > CONVERGED + 1e-5 * size);
    }
  }
}

function addExponents({
  size,
  shapes,
  counts,
  logCounts,
  logWeights,
  depths,
  above,
  below,
  logPmfs,
}: Cells): void {
  for (let i = 0; i < size; i++) {
    const { alpha, logTilt, logP } = shapes[i];
    // (H θ ζ^α − eʸ) / α, from the larger of the two terms, which differ by the factor e^(αd).
    const d = above[i] - logTilt;
    const larger = exp(d > 0 ? logWeights[i] - alpha * logTilt : logCounts[i] - depths[i]);
    logPmfs[i] = d * larger * exprel(-alpha * Math.abs(d)) + counts[i] * (below[i] + logP);
  }
}

/** The saddle point's Gaussian factor, with a term that makes it right for a single cluster too. */
function addWidths({ size, shapes, counts, logCounts, depths, logPmfs }: Cells): void {
  for (let i = 0; i < size; i++) {
    const { alpha, logBeta } = shapes[i];
    const beyond = depths[i] > FAR ? depths[i] - FAR : 0;
    const clusters = exp(logCounts[i] - depths[i] + beyond + logBeta);
    const gaussian = log(counts[i] * (1 + ((1 - alpha) * (1 - alpha) * counts[i]) / clusters));
    const narrow = log(1 + 1 / clusters);
    logPmfs[i] -= 0.5 * (LOG_TWO_PI + gaussian + beyond) + (0.5 - alpha) * (narrow + beyond);
  }
}

/** Called from a list, no stage is inlined, and so each has room to inline its own calls. */
const STAGES = [guess, solve, addExponents, addWidths, locate, addCorrections];

/** So many cells at a time stay in the processor's nearest cache. */
export const CELLS_AT_A_TIME = 256;

/** Cells with counts above `LARGEST_SMALL_COUNT`: `add` some, then `score` them. */
export class LargeCells {
  private cells = blankCells(64);

  get size(): number {
    return this.cells.size;
  }

  add(count: number, logRate: number, shape: CellShape): void {
    if (this.cells.size === this.cells.counts.length) this.grow();
    const { cells } = this;
    cells.shapes[cells.size] = shape;
    cells.counts[cells.size] = count;
    cells.logWeights[cells.size++] = logRate + shape.logScale;
  }

  /** log P(N = count | H) of each, good until the next `score`. It starts the next set. */
  score(): Float64Array {
    for (const stage of STAGES) stage(this.cells);
    this.cells.size = 0;
    return this.cells.logPmfs;
  }

  private grow(): void {
    const { size, shapes, counts, logWeights } = this.cells;
    this.cells = Object.assign(blankCells(2 * size), { size, shapes });
    this.cells.counts.set(counts);
    this.cells.logWeights.set(logWeights);
  }
}

const one = new LargeCells();

export function largeCellLogPmf(count: number, logRate: number, shape: CellShape): number {
  one.add(count, logRate, shape);
  return one.score()[0];
}
