// The chance that a count goes unreported. The counts are compound Poisson: `sizes[n]` is the
// expected number of parts with n reads, up to the largest count that a filter drops.
import type { CellShape } from '../cell-law.js';
import { LARGEST_FILTERED } from '../detection.js';

const LENGTH = LARGEST_FILTERED + 1;

/** Clusters by size in these groups together, per unit rate: Σ_j θ b^α pⁿ (1−α)_(n−1) / n!. */
export function clusterSizes(shapes: readonly CellShape[]): Float64Array {
  const sizes = new Float64Array(LENGTH);
  for (const { alpha, logScale, logP } of shapes) {
    const p = Math.exp(logP);
    let term = Math.exp(logScale) * p;
    for (let n = 1; n < LENGTH; term *= (p * (n - alpha)) / ++n) sizes[n] += term;
  }
  return sizes;
}

/**
 * Adds the parts of a habitat whose rate is gamma with this shape: the coefficients of
 * −a log(1 − scale · Σ sizes[n] zⁿ).
 */
export function addHabitatSizes(
  total: Float64Array,
  sizes: Float64Array,
  scale: number,
  shape: number,
): void {
  const weighted = new Float64Array(LENGTH);
  for (let n = 1; n < LENGTH; n++) {
    let sum = n * sizes[n];
    for (let i = 1; i < n; i++) sum += weighted[i] * sizes[n - i];
    weighted[n] = scale * sum;
    total[n] += (shape * weighted[n]) / n;
  }
}

/** log[P(unreported) / P(no read)] with `rate` times these parts, by Panjer's recursion. */
export function logHiddenFactor(sizes: Float64Array, rate: number, chances: Float64Array): number {
  const overNone = new Float64Array(LENGTH);
  overNone[0] = 1;
  let odds = 0;
  for (let n = 1; n < LENGTH; n++) {
    let sum = 0;
    for (let i = 1; i <= n; i++) sum += i * sizes[i] * overNone[n - i];
    overNone[n] = (rate * sum) / n;
    odds += (1 - chances[n]) * overNone[n];
  }
  // The odds overflow only where P(no read) is below exp(−10¹⁰).
  return Math.log1p(Number.isFinite(odds) ? odds : Number.MAX_VALUE);
}
