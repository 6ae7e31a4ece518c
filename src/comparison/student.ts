import betainc from '@stdlib/math-base-special-betainc';
import { mean, variance, type Summary } from '../numeric/summary.js';

/** Beyond this the t law is normal for any purpose here. */
const MOST_FREEDOM = 1e6;

function upperTail(t: number, freedom: number): number {
  const tail = 0.5 * betainc(freedom / (freedom + t * t), freedom / 2, 0.5);
  return t > 0 ? tail : 1 - tail;
}

/** The chance that Fisher's F is above a value. */
export function fisherTail(value: number, numerator: number, denominator: number): number {
  if (value <= 0) return 1;
  return betainc(denominator / (denominator + numerator * value), denominator / 2, numerator / 2);
}

/** The 97.5% quantile, which lies between the normal's and that for one degree of freedom. */
function criticalValue(freedom: number): number {
  let [low, high] = [1.9, 12.8];
  while (high - low > 1e-9) {
    const middle = (low + high) / 2;
    if (upperTail(middle, freedom) > 0.025) low = middle;
    else high = middle;
  }
  return low;
}

export interface Estimate extends Summary {
  probability_positive: number;
  p_value: number;
}

/** An estimate with its standard error, as a t law. */
export function studentSummary(centre: number, sd: number, freedom: number): Estimate {
  const half = sd * criticalValue(freedom);
  return {
    mean: centre,
    sd,
    'q2.5': centre - half,
    q50: centre,
    'q97.5': centre + half,
    probability_positive: sd > 0 ? upperTail(-centre / sd, freedom) : NaN,
    p_value: sd > 0 ? 2 * upperTail(Math.abs(centre) / sd, freedom) : NaN,
  };
}

/**
 * Joins the posterior draws of a statistic with the variance that it has from one set of subjects
 * to another, in a t law. `sd` is the standard error.
 */
export function studentEstimate(
  draws: ArrayLike<number>,
  between: { variance: number; freedom: number },
): Estimate {
  const total = between.variance + variance(draws);
  const inflation = between.variance > 0 ? (total / between.variance) ** 2 : Infinity;
  const freedom = Math.min(between.freedom * inflation, MOST_FREEDOM);
  return studentSummary(mean(draws), Math.sqrt(total), freedom);
}
