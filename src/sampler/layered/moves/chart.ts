// The coordinates in which groups are proposed. Within a habitat, counts often scatter little more
// than a Poisson's, and the posterior then bends sharply in (logit α, log κ_j, log ζ). It is nearly
// straight in logit α, log ψ_j(M_j / n) for a typical count n, and log(ζ / (1 − α)), which sets the
// variance. The map has Jacobian 1.
import { clamp } from '../../../numeric/special.js';
import { CLUSTER_POWER } from '../../marginal/start.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import type { LayeredProblem, Values } from '../chain.js';
import { exp, expm1Over, log, log1p, logistic, softplus } from '../../../numeric/quick.js';

export class Chart {
  /** Per group: 1 / n. */
  private readonly thinning: Float64Array;
  private readonly learnsZeta: boolean;

  constructor(private readonly problem: LayeredProblem) {
    const { start, count } = problem.layout.cells.byGroup;
    this.learnsZeta = problem.spec.zeta === 'learn';
    this.thinning = problem.exposure.map((_, j) => {
      let [logs, weights] = [0, 0];
      for (const n of count.subarray(start[j], start[j + 1])) {
        const weight = n ** CLUSTER_POWER;
        logs += weight * log(n);
        weights += weight;
      }
      return weights > 0 ? exp(-logs / weights) : 1;
    });
  }

  /** The point of group `j`, whose coordinates are in `x`. */
  pointOf(x: Float64Array, j: number): Point {
    const logitAlpha = x[3 * j];
    const logZeta = x[3 * j + 2];
    const logPull = x[3 * j + 1] + this.logShare(j, logitAlpha, logZeta);
    return [logitAlpha, logPull, logZeta + this.spread(logitAlpha)];
  }

  /** The mean point of some groups, weighted by their cells. A fixed coordinate comes back as it is. */
  meanOf(
    x: Float64Array,
    groups: Iterable<number>,
    pointOf = (j: number) => this.pointOf(x, j),
  ): Point {
    const { start } = this.problem.layout.cells.byGroup;
    const mean: Point = [0, 0, 0];
    let cells = 0;
    for (const j of groups) {
      const weight = 1 + start[j + 1] - start[j];
      const share = weight / (cells += weight);
      const point = pointOf(j);
      for (let axis = 0; axis < 3; axis++) mean[axis] += share * (point[axis] - mean[axis]);
    }
    return mean;
  }

  /** The inverse of `pointOf`. */
  place(x: Float64Array, j: number, logitAlpha: number, logPull: number, logSpread: number): void {
    x[3 * j] = logitAlpha;
    x[3 * j + 2] = logSpread - this.spread(logitAlpha);
    x[3 * j + 1] = logPull - this.logShare(j, logitAlpha, x[3 * j + 2]);
  }

  /** Puts a group in each of the `trials`, which begin as copies of `x`, at its point in `x`, plus that slot's step in this chart. */
  shift(
    x: Float64Array,
    j: number,
    trials: readonly Values[],
    stepOf: (slot: number) => ArrayLike<number>,
  ): void {
    const from = this.pointOf(x, j);
    for (let slot = 0; slot < trials.length; slot++) {
      const step = stepOf(slot);
      if (step[0] === 0 && step[1] === 0 && step[2] === 0) continue;
      const { coordinates } = trials[slot];
      this.place(coordinates, j, from[0] + step[0], from[1] + step[1], from[2] + step[2]);
    }
  }

  private spread(logitAlpha: number): number {
    return this.learnsZeta ? softplus(logitAlpha) : 0;
  }

  /** log(ψ_j(M_j / n) / κ_j). */
  private logShare(j: number, logitAlpha: number, logZeta: number): number {
    const alpha = logistic(Math.max(logitAlpha, -100));
    const ratio = exp(clamp(this.problem.logExposure[j] - logZeta, 100));
    const thinned = expm1Over(alpha, log1p(ratio * this.thinning[j]));
    return log(thinned / expm1Over(alpha, log1p(ratio)));
  }
}
