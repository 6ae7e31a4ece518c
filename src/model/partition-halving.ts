// A cell of weight 2w is two independent cells of weight w, conditioned on the sum of their
// counts. The one with fewer reads is simulated forwards, and accepted by the chance that the other
// makes up the rest. That other is then a smaller problem of the same kind. A cell with millions
// of clusters thus takes some twenty steps, each of which handles equal sizes together.

import gammaln from '@stdlib/math-base-special-gammaln';
import { exactLogPmf } from './cell-law-exact.js';
import { logistic } from '../numeric/special.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';

/** Receives `times` clusters of one size. A size may come more than once. */
export type ClusterSink = (size: number, times: number) => void;

/**
 * The partition given the count does not depend on p = M / (ζ + M), so p is free. This gives the
 * logit of one at which the mean count, w p (1 − p)^(α − 1), is just below `count`.
 */
function logOddsForMean(alpha: number, weight: number, count: number): number {
  let low = -100;
  let high = Math.log(10 * count);
  for (let step = 0; step < 40; step++) {
    const middle = (low + high) / 2;
    if (weight * logistic(middle) * logistic(-middle) ** (alpha - 1) < count) low = middle;
    else high = middle;
  }
  return low;
}

/**
 * The clusters of an unconditioned cell as [size, times], or nothing if they hold more than `most`
 * reads. Those of size c are Poisson with mean w p^c (1 − α)_(c − 1) / c!. Sizes above `most` are
 * left out, since a try with one could only fail.
 */
function simulateCell(stream: Stream, alpha: number, weight: number, logP: number, most: number) {
  const logFactor = Math.log(weight) - gammaln(1 - alpha);
  const meanAt = (c: number) =>
    Math.exp(logFactor + c * logP + gammaln(c - alpha) - gammaln(c + 1));
  const clusters: [size: number, times: number][] = [];
  let reads = 0;
  for (let first = 1; first <= most && reads <= most;) {
    // The mean falls with the size, so a run of rare sizes is thinned from the mean of its first.
    const mean = meanAt(first);
    const width = mean > 1 ? 1 : Math.min(Math.ceil(first / 4), most - first + 1);
    const points = poisson(stream, mean * width);
    if (width === 1 && points > 0) {
      clusters.push([first, points]);
      reads += first * points;
    }
    for (let i = 0; width > 1 && i < points; i++) {
      const size = first + Math.floor(stream.uniform() * width);
      if (stream.uniform() * mean > meanAt(size)) continue;
      clusters.push([size, 1]);
      reads += size;
    }
    first += width;
  }
  return reads <= most ? { clusters, reads } : undefined;
}

/** Passes the clusters of the lesser half to `sink`, and gives the count of the greater. */
export function splitOffHalf(
  stream: Stream,
  alpha: number,
  halfWeight: number,
  count: number,
  sink: ClusterSink,
): number {
  const least = Math.ceil(count / 2);
  const logOdds = logOddsForMean(alpha, halfWeight, least);
  const levy = { alpha, theta: 1, zeta: logistic(-logOdds) };
  const logPmf = (n: number) => exactLogPmf(n, Math.log(halfWeight), levy, logistic(logOdds));
  // The cell law has one mode, which lies below its mean, so it falls from `least` on.
  const logPeak = logPmf(least);
  const logP = -Math.log1p(Math.exp(-logOdds));
  for (;;) {
    const lesser = simulateCell(stream, alpha, halfWeight, logP, count - least);
    if (!lesser) continue;
    const rest = count - lesser.reads;
    // Unequal halves can come in either order, and equal ones in only one.
    const orders = rest === lesser.reads ? 0.5 : 1;
    if (stream.uniform() > orders * Math.exp(logPmf(rest) - logPeak)) continue;
    for (const [size, times] of lesser.clusters) sink(size, times);
    return rest;
  }
}
