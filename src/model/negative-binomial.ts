// The twin of the first half of shaders/effects/likelihood.wgsl. A count has mean μ and variance
// μ + μ²/φ; the dispersion is 1/φ.

import { softplus } from '../numeric/special.js';

/** Beyond e^±9 the likelihood takes the dispersion as constant: Poisson at one end, absurd at the other. */
const DISPERSION_RANGE = 9;
const FAR = 60;

/** lnΓ(x) − (x − ½) log x + x − ½ log 2π, within 1e-9. */
function stirlingError(x: number): number {
  if (x >= 6) {
    const q = 1 / (x * x);
    return (1 / 12 - q * (1 / 360 - q * (1 / 1260 - q / 1680))) / x;
  }
  const product = x * (x + 1) * (x + 2) * (x + 3) * (x + 4) * (x + 5);
  const shift = (x + 5.5) * Math.log(x + 6) - (x - 0.5) * Math.log(x) - Math.log(product) - 6;
  return stirlingError(x + 6) + shift;
}

/** What all counts with one dispersion share. */
export interface Shape {
  phi: number;
  logPhi: number;
  stirling: number;
}

export function shapeOf(logDispersion: number): Shape {
  const logPhi = -Math.max(-DISPERSION_RANGE, Math.min(DISPERSION_RANGE, logDispersion));
  const phi = Math.exp(logPhi);
  return { phi, logPhi, stirling: stirlingError(phi) };
}

export function zeroLogPmf(logMean: number, { phi, logPhi }: Shape): number {
  return -phi * softplus(logMean - logPhi);
}

/**
 * log P(count) for a count above 0, less its Poisson log-probability at mean `count`. The terms
 * are arranged around the smaller of the count and φ, so that none is large near the fit.
 */
export function positiveLogPmf(count: number, logMean: number, shape: Shape): number {
  const total = count + shape.phi;
  const smaller = Math.min(count, shape.phi);
  const logRatio = (logMean - Math.log(count)) * (count <= shape.phi ? 1 : -1);
  const near = Math.min(logRatio, FAR);
  const misfit =
    total * Math.log1p((smaller / total) * Math.expm1(near)) -
    smaller * near +
    (total - smaller) * (logRatio - near);
  return 0.5 * (shape.logPhi - Math.log(total)) + stirlingError(total) - shape.stirling - misfit;
}
