// The law of one count given its species' global rate, in constant time. The twin of
// shaders/model/cell-law.wgsl, in f64.
import { LARGEST_SMALL_COUNT } from './cell-law/grid.js';
import { largeCellLogPmf } from './cell-law/saddle.js';
import type { CellShape } from './cell-law/shape.js';

export { cellShape, type CellShape } from './cell-law/shape.js';

const LOG_FACTORIAL = [1, 1, 2, 6, 24, 120, 720, 5040, 40320].map(Math.log);

/** Rows 1 to 8 of the Stirling triangle, end to end: row n starts at n (n − 1) / 2. */
export function stirlingTriangle(alpha: number, triangle = new Float64Array(36)): Float64Array {
  triangle[0] = 1;
  for (let n = 1, row = 0; n < LARGEST_SMALL_COUNT; row += n++) {
    const next = row + n;
    triangle[next] = (n - alpha) * triangle[row];
    for (let x = 2; x <= n; x++) {
      triangle[next + x - 1] = triangle[row + x - 2] + (n - alpha * x) * triangle[row + x - 1];
    }
    triangle[next + n] = 1;
  }
  return triangle;
}

/** Σ_x w^(x−1) S_α(n, x) for a small count n. */
export function clusterPolynomial(triangle: Float64Array, count: number, w: number): number {
  const first = (count * (count - 1)) >> 1;
  let sum = 1;
  for (let i = first + count - 2; i >= first; i--) sum = sum * w + triangle[i];
  return sum;
}

const scratch = { alpha: NaN, triangle: new Float64Array(36) };

/** log P(N = count | H = e^logRate), for α up to 0.99. Quickest when calls share a shape. */
export function cellLogPmf(count: number, logRate: number, shape: CellShape): number {
  if (count > LARGEST_SMALL_COUNT) return largeCellLogPmf(count, logRate, shape);
  const none = -Math.exp(logRate) * shape.kappa;
  if (count === 0) return none;
  if (scratch.alpha !== shape.alpha)
    stirlingTriangle((scratch.alpha = shape.alpha), scratch.triangle);
  const logW = logRate + shape.logScale;
  // Past e⁴⁰ the leading term is the whole polynomial, and its seventh power could overflow.
  const rest =
    logW > 40
      ? (count - 1) * logW
      : Math.log(clusterPolynomial(scratch.triangle, count, Math.exp(logW)));
  return none + count * shape.logP - LOG_FACTORIAL[count] + logW + rest;
}
