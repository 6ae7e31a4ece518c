import { mean, variance } from '../numeric/summary.js';
import { autocovariance } from './autocovariance.js';
import { chainMoments, type DrawMatrix } from './transforms.js';

/** The potential scale reduction of chains as they are given (Vehtari et al. 2021, eq. 1 to 4). */
export function basicRhat(draws: DrawMatrix): number {
  if (draws.length < 2) return NaN;
  const { means, variances } = chainMoments(draws);
  return Math.sqrt((draws.length - 1) / draws.length + variance(means) / mean(variances));
}

/** τ = −1 + 2 Σ ρ_t, cut and smoothed by Geyer's initial monotone sequence (eq. 12 and 13). */
function autocorrelationTime(correlation: (lag: number) => number, length: number): number {
  let lag = 0;
  let even = 1;
  let pair = even + correlation(1);
  let smallestPair = Infinity;
  let sum = 0;
  while (lag < length - 5 && pair > 0) {
    smallestPair = Math.min(smallestPair, pair);
    sum += smallestPair;
    lag += 2;
    even = correlation(lag);
    pair = even + correlation(lag + 1);
  }
  // R's `posterior` gives 2 for chains too short to have a second pair.
  if (lag === 0) return 2;
  // The last even lag steadies the estimate for antithetic chains.
  return -1 + 2 * sum + (pair >= 0 || even > 0 ? even : 0);
}

/** The effective sample size of the mean of two or more chains (eq. 10 and 11). */
export function basicEss(draws: DrawMatrix): number {
  const { values, length } = draws;
  if (length < 3) return NaN;
  const { means, variances } = chainMoments(draws);
  const within = mean(variances);
  const pooled = (within * (length - 1)) / length + variance(means);
  if (!(pooled > 0)) return NaN;
  const covariance = autocovariance(draws, means);
  const time = autocorrelationTime((lag) => 1 - (within - covariance(lag)) / pooled, length);
  return values.length / Math.max(time, 1 / Math.log10(values.length));
}

/**
 * √(1 + B/W), where B is the variance between superchains and W the variance within them
 * (Margossian et al., "Nested R̂: assessing the convergence of Markov chain Monte Carlo when
 * running many short chains"). A superchain is `size` consecutive chains.
 */
export function basicNestedRhat(draws: DrawMatrix, size: number): number {
  const { means, variances } = chainMoments(draws);
  const centres: number[] = [];
  const spreads: number[] = [];
  for (let first = 0; first < means.length; first += size) {
    const members = means.subarray(first, first + size);
    const betweenChains = size > 1 ? variance(members) : 0;
    centres.push(mean(members));
    spreads.push(betweenChains + mean(variances.subarray(first, first + size)));
  }
  return Math.sqrt(1 + variance(centres) / mean(spreads));
}
