import { Matrix, solve } from 'ml-matrix';
import { LOGISTIC_SCALE } from '../kernels/group-form.js';
import type { Problem } from '../chain.js';
import { GlobalGuide, STATISTICS } from '../global-guide.js';
import type { GlobalReport } from '../global-step.js';
import { choleskyRoot, embed, gram, restrict } from './matrices.js';

/** The width of the random walk's box in conditional sds: near the best for three dimensions. */
const BOX_WIDTH = 4.75;

/** Draws that a window needs before its regression is trusted. */
const DRAWS_TO_REGRESS = 60;

/** A guide is reliable if its proposals left the chain in place less often than this. */
const LARGEST_STAY_SHARE = 0.3;

/** A row of the window: 1, the statistics, the pool's coordinates, and 1 if the guide moved it. */
const ROW = {
  statistics: 1,
  point: 1 + STATISTICS,
  jumped: 4 + STATISTICS,
  length: 5 + STATISTICS,
};

/** Learns the global step's random walk and its guide. */
export class GlobalTuning {
  /** The shape of the random walk: a lower triangular 3 × 3 matrix by rows. */
  readonly root: Float64Array;
  readonly guide = new GlobalGuide();
  /** The sums of products of the window's rows. */
  readonly window = new Float64Array(ROW.length ** 2);
  private readonly axes: number[];

  constructor({ spec, species }: Problem) {
    this.axes = spec.model === 'gamma' ? [1, 2] : [0, 1, 2];
    this.root = embed(Matrix.eye(this.axes.length).mul(BOX_WIDTH / Math.sqrt(species)), this.axes);
  }

  /**
   * A walk of many tries ends at a nearly independent point, so half the mean square of its moves
   * is the conditional covariance. A box that is too small or too large gives moves that correct it.
   */
  learnWalk(reports: readonly GlobalReport[], weight: number): void {
    const free = new Matrix(reports.map(({ walk }) => this.axes.map((axis) => walk[axis])));
    const seen = gram(free.transpose()).mul((weight * BOX_WIDTH ** 2) / (2 * reports.length));
    const kept = gram(restrict(this.root, this.axes)).mul(1 - weight);
    this.root.set(embed(choleskyRoot(kept.add(seen)), this.axes));
  }

  observe(reports: readonly GlobalReport[]): void {
    for (const { statistics, point, jumped } of reports) {
      const row = [1, ...statistics, ...point, Number(jumped)];
      for (let i = 0, at = 0; i < ROW.length; i++) {
        for (let k = 0; k < ROW.length; k++) this.window[at++] += row[i] * row[k];
      }
    }
  }

  /** Regresses the window's points on its statistics, and starts the next window. */
  refit(): void {
    const [draws] = this.window;
    if (draws < DRAWS_TO_REGRESS) return;
    const moments = Matrix.from1DArray(ROW.length, ROW.length, this.window).div(draws);
    this.window.fill(0);
    const means = moments.getRow(0);
    const covariance = moments.sub(gram(Matrix.columnVector(means)));
    const inputs = Array.from({ length: STATISTICS }, (_, i) => ROW.statistics + i);
    const outputs = this.axes.map((axis) => ROW.point + axis);

    // The ridge leaves no gain to a statistic that never varies, or that repeats another.
    const spread = covariance.selection(inputs, inputs);
    spread.add(
      Matrix.diag(
        inputs.map((i) => 1e-6 * Math.abs(covariance.get(i, i)) + 1e-12 * (1 + means[i] ** 2)),
      ),
    );
    const shared = covariance.selection(inputs, outputs);
    const gain = solve(spread, shared);
    const residual = covariance.selection(outputs, outputs).sub(shared.transpose().mmul(gain));
    const root = choleskyRoot(residual.mul(draws / (draws - STATISTICS - 1)));

    const lines = [0, 1, 2].map(() => new Array<number>(1 + STATISTICS).fill(0));
    this.axes.forEach((axis, k) => {
      const slopes = gain.getColumn(k);
      const explained = slopes.reduce((sum, slope, i) => sum + slope * means[inputs[i]], 0);
      lines[axis] = [means[outputs[k]] - explained, ...slopes];
    });
    const reliable = 1 - means[ROW.jumped] < LARGEST_STAY_SHARE;
    this.guide.set(lines.flat(), embed(root.mul(LOGISTIC_SCALE), this.axes), reliable);
  }
}
