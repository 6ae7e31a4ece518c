// The cell law of a large count, by the saddle point of [zⁿ] e^K(z). With y the log of
// w (1 − z)^α at the saddle, everything is written in the depth m = log n − y.
import { expm1Over } from '../../numeric/special.js';
import { correction } from './correction.js';
import type { CellShape } from './shape.js';

const LOG_TWO_PI = Math.log(2 * Math.PI);

/** Halley's method stops at a step this small, which leaves an error near its cube. */
const CONVERGED = 0.01;

/** log(1 + eˣ) to 1e-16 absolute; Math.log is much quicker than Math.log1p. */
function roughSoftplus(x: number): number {
  return x > 37 ? x : Math.log(1 + Math.exp(x));
}

/** The saddle point's Gaussian factor, with a term that makes it right for a single cluster too. */
export function logWidthFactor(alpha: number, logBeta: number, logCount: number, depth: number) {
  const spread = logCount - depth + logBeta;
  const gaussian = LOG_TWO_PI + logCount + roughSoftplus(logBeta + depth);
  return -0.5 * gaussian - (0.5 - alpha) * roughSoftplus(-spread);
}

/** log P(N = count | H) for a count above `LARGEST_SMALL_COUNT`. */
export function largeCellLogPmf(
  count: number,
  logCount: number,
  logRate: number,
  shape: CellShape,
): number {
  const { alpha, logBeta, logTilt, logP } = shape;
  const logW = logRate + shape.logScale;

  // Solve α softplus(m) − m = log(w / n). Both softplus(m), `above`, and softplus(−m),
  // `below`, are kept: the smaller would be lost if it were taken from the other.
  const target = logW - logCount;
  let depth = target < 0 ? -target / (1 - alpha) : -target;
  let above: number;
  let below: number;
  let step: number;
  do {
    const tail = Math.exp(-Math.abs(depth));
    const lesser = tail / (1 + tail);
    const falling = depth > 0 ? lesser : 1 - lesser;
    const rising = depth > 0 ? 1 - lesser : lesser;
    const curvature = lesser * (1 - lesser);
    const excess = Math.log1p(tail);
    above = Math.max(depth, 0) + excess;
    below = Math.max(-depth, 0) + excess;
    const residual = alpha * below - (1 - alpha) * depth - target;
    const slope = 1 - alpha + alpha * falling;
    step = residual / Math.max(slope - (0.5 * residual * alpha * curvature) / slope, 0.5 * slope);
    depth += step;
    above += step * (0.5 * step * curvature + rising);
    below += step * (0.5 * step * curvature - falling);
  } while (Math.abs(step) > CONVERGED + 1e-5 * Math.abs(depth));

  const y = logCount - depth;
  const d = above - logTilt;
  const clusters =
    d > 0
      ? -Math.exp(logW - alpha * logTilt) * expm1Over(alpha, -d)
      : Math.exp(y) * expm1Over(alpha, d);
  return (
    clusters +
    count * (below + logP) +
    logWidthFactor(alpha, logBeta, logCount, depth) +
    correction(logBeta, logCount, y + logBeta)
  );
}
