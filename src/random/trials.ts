import erfinv from '@stdlib/math-base-special-erfinv';

/** Above this mean, the expansion is off by one count at most, and rarely. */
const EXPANSION_FROM = 30;

/** The Cornish–Fisher expansion with the skewness of a binomial law, in which 1 − p = variance / mean. */
function expandedQuantile(mean: number, variance: number, u: number): number {
  const z = Math.SQRT2 * erfinv(2 * u - 1);
  const skew = Math.min((2 * variance) / mean - 1, 1) * Math.min(variance, 1);
  return Math.max(0, Math.round(mean + Math.sqrt(variance) * z + (skew * (z * z - 1)) / 6));
}

/** Sums a law from 0 upwards, given P(0) and P(k + 1) / P(k). */
function summedQuantile(first: number, ratio: (k: number) => number, u: number): number {
  let k = 0;
  for (let mass = first, below = first; below < u; below += mass, k++) {
    mass *= ratio(k);
    if (!(mass > 0)) break;
  }
  return k;
}

export function poissonQuantile(mean: number, u: number): number {
  if (mean > EXPANSION_FROM) return expandedQuantile(mean, mean, u);
  return summedQuantile(Math.exp(-mean), (k) => mean / (k + 1), u);
}

/** The quantile of the binomial law with this mean and, as nearly as whole trials allow, this variance. */
function binomialQuantile(mean: number, variance: number, u: number): number {
  if (!(mean > 0)) return 0;
  if (mean > EXPANSION_FROM) return expandedQuantile(mean, variance, u);
  if (variance >= mean * (1 - 1e-9)) return poissonQuantile(mean, u);
  const trials = Math.max(Math.ceil(mean), Math.round(mean ** 2 / (mean - variance)));
  const chance = mean / trials;
  if (chance > 1 - 1e-9) return trials;
  const ratio = (k: number) => ((trials - k) * chance) / ((k + 1) * (1 - chance));
  return summedQuantile(Math.exp(trials * Math.log1p(-chance)), ratio, u);
}

/**
 * The number of successes among independent trials with unequal chances. The mean and variance
 * are exact; quantiles are those of a binomial law fitted to them, so they cost nothing per trial.
 */
export class Trials {
  count = 0;
  mean = 0;
  variance = 0;

  add(chance: number, times = 1): void {
    this.count += times;
    this.mean += times * chance;
    this.variance += times * chance * (1 - chance);
  }

  /** A uniform `u` gives a draw. The rarer of success and failure is what gets counted. */
  quantile(u: number): number {
    const { count, mean, variance } = this;
    if (mean <= count / 2) return Math.min(count, binomialQuantile(mean, variance, u));
    return Math.max(0, count - binomialQuantile(count - mean, variance, 1 - u));
  }
}
