// Posterior draws for one species in one group, given its count and its global rate H. The
// arguments follow the cell law's: count, log H, the group's Lévy density and its exposure M.

import type { Levy } from './parameters.js';
import type { Stream } from '../random/stream.js';
import { logTiltedStable } from '../random/tilted-stable.js';
import { gamma, logGamma, poisson } from '../random/variates.js';
import { exp, log } from '../numeric/quick.js';
import { drawPartition } from './partition.js';

/** log(w / H) = log θ + α log(ζ + M). */
export function logWeightPerRate({ alpha, theta, zeta }: Levy, exposure: number): number {
  return log(theta) + alpha * log(zeta + exposure);
}

/**
 * The log of the local rate σ, with the clusters summed out. With a count of 0 it is also the
 * summed rate of the clusters that have given no read, whatever the real count.
 */
export function drawLogLocalRate(
  stream: Stream,
  count: number,
  logRate: number,
  levy: Levy,
  exposure: number,
): number {
  const logWeight = logRate + logWeightPerRate(levy, exposure);
  return logTiltedStable(stream, levy.alpha, logWeight, count) - log(levy.zeta + exposure);
}

/** log H in a habitat with Σ κ_j = `kappa` that gave `clusters` clusters: Gamma(a + X, a/G + κ). */
export function drawLogHabitatRate(
  stream: Stream,
  shape: number,
  logGlobal: number,
  kappa: number,
  clusters = 0,
): number {
  const tilt = exp(logGlobal) * kappa;
  return logGlobal + logGamma(stream, shape + clusters) - log(shape + tilt);
}

/** The number X of clusters. Their rates sum to Gamma(count − αX) / (ζ + M). */
export function drawClusterCount(
  stream: Stream,
  count: number,
  logRate: number,
  levy: Levy,
  exposure: number,
): number {
  let clusters = 0;
  const logWeight = logRate + logWeightPerRate(levy, exposure);
  drawPartition(stream, levy.alpha, logWeight, count, (_, times) => (clusters += times));
  return clusters;
}

/** The count and the rate of every cluster, largest count first. */
export function drawClusters(
  stream: Stream,
  count: number,
  logRate: number,
  levy: Levy,
  exposure: number,
): { counts: number[]; rates: number[] } {
  const counts: number[] = [];
  const logWeight = logRate + logWeightPerRate(levy, exposure);
  drawPartition(stream, levy.alpha, logWeight, count, (size, times) => {
    for (let i = 0; i < times; i++) counts.push(size);
  });
  counts.sort((a, b) => b - a);
  const rates = counts.map((size) => gamma(stream, size - levy.alpha) / (levy.zeta + exposure));
  return { counts, rates };
}

/** The sum of all jumps of a generalised gamma measure. With α < 0 they are finitely many. */
export function drawTotalMass(stream: Stream, levy: Levy): number {
  const { alpha, theta, zeta } = levy;
  if (theta === 0) return 0;
  if (alpha >= 0) return exp(drawLogLocalRate(stream, 0, 0, levy, 0));
  const jumps = poisson(stream, (theta * zeta ** alpha) / -alpha);
  return jumps === 0 ? 0 : gamma(stream, -alpha * jumps) / zeta;
}
