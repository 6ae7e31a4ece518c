import gammaln from '@stdlib/math-base-special-gammaln';
import { logPrior } from '../../model/priors.js';
import { fitLaplace, type Laplace, type LogDensity } from '../../mcmc/laplace.js';
import { logExposures, type Block, type ExposureModel, type GroupSamples } from './model.js';
import { logSumExp } from '../../numeric/special.js';

/** On a coefficient times its column's unit. */
const COEFFICIENT_PRIOR = { mean: 0, sd: 2.5 };
const LOG_NOISE_PRIOR = { mean: -1, sd: 1.5 };
/** Less noise than this is none, and the difference of two lnΓ would be all rounding. */
const LEAST_NOISE = 1e-5;
/** Pearson's statistic per degree of freedom above which the intervals are plainly too narrow. */
const MOST_DISPERSION = 2;

/** A block's posterior, over its coefficients times their units and the log of its noise. */
export interface BlockPosterior extends Laplace {
  logDensity: LogDensity;
  /** From those coordinates to the parameters as they are reported. */
  report(point: Float64Array): Float64Array;
}

function logShares(group: GroupSamples, beta: Float64Array): Float64Array {
  const logs = logExposures(group, beta);
  const logTotal = logSumExp(logs);
  return logs.map((value) => value - logTotal);
}

/** Relative to the best possible fit, which keeps the sum small at any depth. */
function multinomial({ reads }: GroupSamples, shares: Float64Array): number {
  const total = reads.reduce((sum, count) => sum + count);
  return reads.reduce((sum, count, i) => sum + count * (shares[i] - Math.log(count / total)), 0);
}

/**
 * Each exposure is a gamma variate with the formula's mean, and with a coefficient of variation
 * of `noise` in an average sample. Their shares are Dirichlet, and integrate out.
 */
function dirichletMultinomial({ reads }: GroupSamples, shares: Float64Array, noise: number) {
  const concentration = reads.length / Math.max(noise, LEAST_NOISE) ** 2;
  const total = reads.reduce((sum, count) => sum + count);
  const rising = (from: number, steps: number) => gammaln(from + steps) - gammaln(from);
  return reads.reduce(
    (sum, count, i) => sum + rising(concentration * Math.exp(shares[i]), count),
    -rising(concentration, total),
  );
}

export function blockPosterior({ units, noise }: ExposureModel, block: Block): BlockPosterior {
  const report = (point: Float64Array) =>
    point.map((value, k) => (k < units.length ? value / units[k] : Math.exp(value)));
  const priors = block.parameters.map((_, k) =>
    k < units.length ? COEFFICIENT_PRIOR : LOG_NOISE_PRIOR,
  );
  const logDensity = (point: Float64Array) => {
    const parameters = report(point);
    let sum = point.reduce((total, value, k) => total + logPrior(priors[k], value), 0);
    for (const group of block.groups) {
      const shares = logShares(group, parameters);
      sum += noise
        ? dirichletMultinomial(group, shares, parameters[units.length])
        : multinomial(group, shares);
    }
    return sum;
  };
  const start = Float64Array.from(priors, ({ mean }) => mean);
  return { ...fitLaplace(logDensity, start), logDensity, report };
}

/** Real depths scatter far more than counting explains, and the plain model cannot know it. */
export function dispersionWarning(model: ExposureModel, posteriors: BlockPosterior[]): string[] {
  if (model.noise) return [];
  let [pearson, degrees] = [0, 0];
  model.blocks.forEach(({ groups }, b) => {
    const beta = posteriors[b].report(posteriors[b].mode);
    degrees -= beta.length;
    for (const group of groups) {
      const total = group.reads.reduce((sum, count) => sum + count);
      logShares(group, beta).forEach((logShare, i) => {
        const expected = total * Math.exp(logShare);
        pearson += (group.reads[i] - expected) ** 2 / expected;
      });
      degrees += group.reads.length - 1;
    }
  });
  const dispersion = pearson / degrees;
  const bound = Math.max(MOST_DISPERSION, 1 + 4 * Math.sqrt(2 / degrees));
  if (degrees === 0 || dispersion <= bound) return [];
  return [
    'The depths of samples scatter round --exposure-formula more than counting noise allows, so ' +
      `the intervals of beta are about ${Math.sqrt(dispersion).toFixed(1)} times too narrow. ` +
      'Add --exposure-noise to allow for it. The other parameters are not affected.',
  ];
}
