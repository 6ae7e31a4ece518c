// Exact draws of the latent clusters of one count n. Given w, a partition of the reads into x
// clusters has weight w^x Π (1 − α)_(size − 1).

import { expm1Over } from '../numeric/special.js';
import type { Stream } from '../random/stream.js';
import { binomial, logGamma } from '../random/variates.js';
import { splitOffHalf, type ClusterSink } from './partition-halving.js';

/** Pitman-Yor proposals cost about x^1.5 for x clusters; above this, halving is cheaper. */
const FEW_CLUSTERS = 60;

/**
 * The t = θ + α of the Pitman-Yor partition that is accepted most often, to well within its
 * useful range. It balances two sums of reciprocals, taken here as integrals.
 */
function bestStrength(alpha: number, weight: number, count: number): number {
  if (alpha === 0) return weight;
  let low = Math.min(weight, 0.02);
  let high = weight;
  while (high > 1.3 * low || high - low > 0.2 * Math.sqrt(low)) {
    const t = Math.sqrt(low * high);
    const first = t + 1 - alpha;
    const last = first + count - 1;
    const clusters = Math.log(weight / t) / alpha + 0.5 / t + 0.5 / weight;
    const reads = Math.log(last / first) + 0.5 / first - 0.5 / last;
    if (clusters > reads) low = t;
    else high = t;
  }
  return high;
}

/**
 * Proposes Pitman-Yor partitions, cluster by cluster in size-biased order. Theirs differs from the
 * target's weight by Π w / (t + iα) over i < x − 1, which peaks at one x; a try ends as soon as
 * it is too far past the peak.
 */
function pitmanYorRejection(
  stream: Stream,
  alpha: number,
  weight: number,
  count: number,
  strength: number,
): number[] {
  let logPeak = 0;
  for (let i = 0; i < count - 1 && strength + i * alpha < weight; i++) {
    logPeak += Math.log(weight / (strength + i * alpha));
  }
  for (;;) {
    const sizes: number[] = [];
    let margin = -logPeak - Math.log(stream.uniform());
    for (let left = count, t = strength; ; t += alpha) {
      const odds = left > 1 ? Math.exp(logGamma(stream, 1 - alpha) - logGamma(stream, t)) : 0;
      const rest = binomial(stream, left - 1, 1 / (1 + odds));
      sizes.push(left - rest);
      left = rest;
      if (left === 0 && margin > 0) return sizes;
      margin += Math.log(weight / t);
      if (left === 0 || (t >= weight && margin <= 0)) break;
    }
  }
}

/** Draws the clusters of `count` reads and passes them to `sink`. */
export function drawPartition(
  stream: Stream,
  alpha: number,
  logWeight: number,
  count: number,
  sink: ClusterSink,
): void {
  let weight = Math.exp(Math.max(logWeight, -600));
  let left = count;
  while (left > 1) {
    const strength = bestStrength(alpha, weight, left);
    const expected = Math.min(left, weight * expm1Over(-alpha, Math.log1p(left / strength)));
    if (expected <= FEW_CLUSTERS) {
      for (const size of pitmanYorRejection(stream, alpha, weight, left, strength)) sink(size, 1);
      return;
    }
    weight /= 2;
    left = splitOffHalf(stream, alpha, weight, left, sink);
  }
  if (left === 1) sink(1, 1);
}
