import { exactLogCoefficient } from '../../src/model/cell-law-exact.js';
import { expm1Over, softplus } from '../../src/numeric/special.js';

/** C(α, n, y) from the exact cell law: the value of one node of the correction table. */
export function exactCorrection(logBeta: number, logCount: number, spread: number): number {
  const alpha = Math.abs(Math.expm1(logBeta));
  const count = Math.exp(logCount);
  const y = spread - logBeta;
  const depth = logCount - y;
  const logW = y + alpha * softplus(depth);
  const peak = -Math.exp(logW) * expm1Over(alpha, -softplus(depth)) + count * softplus(-depth);
  const gaussian = Math.log(2 * Math.PI) + logCount + softplus(logBeta + depth);
  const approximation = peak - 0.5 * gaussian - (0.5 - alpha) * softplus(-spread);
  return exactLogCoefficient(count, alpha, logW) - approximation;
}
