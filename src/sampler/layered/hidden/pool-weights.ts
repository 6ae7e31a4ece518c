import gammaln from '@stdlib/math-base-special-gammaln';
import { NODES, STEP } from '../kernels/grid.js';

const GROWTH = Math.exp(STEP);

/**
 * Fills `weights` with τ₀ / θ₀ on the grid, for a function that is proportional to G below the grid
 * and constant above it. Returns the number of nodes that have weight.
 */
export function poolWeights(alpha0: number, origin: number, weights: Float64Array): number {
  const logHeight = Math.log(STEP) - gammaln(1 - alpha0);
  const largest = 30 + 3 * Math.max(-alpha0, 0);
  let node = 0;
  weights.fill(0);
  for (let rate = Math.exp(origin); node === 0 || rate < largest; node++, rate *= GROWTH) {
    const logWeight = logHeight - alpha0 * (origin + STEP * node) - rate;
    weights[Math.min(node, NODES - 1)] += Math.exp(logWeight);
  }
  weights[0] /= -Math.expm1((alpha0 - 1) * STEP);
  return Math.min(node, NODES);
}
