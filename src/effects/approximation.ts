import { cholesky, dot, multiplyUpper, solveLower, solveUpper } from '../numeric/linear.js';
import { PRIOR, siteLayout } from './layout.js';

/** As in shaders/effects/move.wgsl, where it keeps the factorisation alive in f32. */
const PIVOT_FLOOR = 1e-5;

/** The normal posterior that a species would have if its site were its likelihood. */
export class Approximation {
  /** The bits of the large effects that it was made for. */
  large = 0;
  readonly mean: Float64Array;
  /** Half the log-determinant of the precision. */
  logScale = 0;
  /** The log-probability of `large` and the data, up to a constant. */
  logEvidence = 0;
  private logPriorConstant = 0;
  private readonly factor: Float64Array;
  private readonly priorMean: Float64Array;
  private readonly priorPrecision: Float64Array;
  private readonly site: ReturnType<typeof siteLayout>;

  constructor(private readonly size: number) {
    this.mean = new Float64Array(size);
    this.factor = new Float64Array(size * size);
    this.priorMean = new Float64Array(size);
    this.priorPrecision = new Float64Array(size);
    this.site = siteLayout(size);
  }

  fit(sites: Float32Array, species: number, priors: Float32Array, chain: number, large: number) {
    const { size, mean, factor, site } = this;
    const at = species * site.floats;
    this.setPrior(priors, chain, large);
    for (let i = 0; i < size * size; i++) factor[i] = sites[at + site.curvature + i];
    for (let i = 0; i < size; i++) mean[i] = sites[at + site.centre + i];
    this.logEvidence = this.logPrior(mean);

    // One Newton step from the site's centre is exact for a quadratic.
    for (let i = 0; i < size; i++) {
      const pull = this.priorPrecision[i] * (mean[i] - this.priorMean[i]);
      mean[i] = sites[at + site.gradient + i] - pull;
      factor[i * size + i] += this.priorPrecision[i];
    }
    cholesky(factor, size, PIVOT_FLOOR);
    solveLower(factor, mean);
    this.logScale = 0;
    for (let i = 0; i < size; i++) this.logScale += Math.log(factor[i * size + i]);
    this.logEvidence += 0.5 * dot(mean, mean) - this.logScale;
    solveUpper(factor, mean);
    for (let i = 0; i < size; i++) mean[i] += sites[at + site.centre + i];
    return this;
  }

  /** Of the point and `large` together, up to a constant. */
  logPrior(point: Float64Array): number {
    let sum = this.logPriorConstant;
    for (let i = 0; i < this.size; i++) {
      sum -= 0.5 * this.priorPrecision[i] * (point[i] - this.priorMean[i]) ** 2;
    }
    return sum;
  }

  /** Turns a point, in place, into coordinates in which this law is standard normal. */
  whiten(point: Float64Array): Float64Array {
    for (let i = 0; i < this.size; i++) point[i] -= this.mean[i];
    return multiplyUpper(this.factor, point);
  }

  /** Undoes `whiten`. */
  colour(white: Float64Array): Float64Array {
    solveUpper(this.factor, white);
    for (let i = 0; i < this.size; i++) white[i] += this.mean[i];
    return white;
  }

  private setPrior(priors: Float32Array, chain: number, large: number): void {
    this.large = large;
    this.logPriorConstant = 0;
    for (let i = 0; i < this.size; i++) {
      const at = (chain * this.size + i) * PRIOR.floats;
      // Coordinate 0 is the intercept, so effect k is coordinate k + 1.
      const narrow = priors[at + PRIOR.narrowSd] > 0 && ((large << 1) & (1 << i)) === 0;
      const sd = priors[at + (narrow ? PRIOR.narrowSd : PRIOR.sd)];
      this.priorMean[i] = priors[at + PRIOR.mean];
      this.priorPrecision[i] = 1 / (sd * sd);
      this.logPriorConstant += (narrow ? 0 : priors[at + PRIOR.logOddsLarge]) - Math.log(sd);
    }
  }
}
