// Fits one group's proposal: to a Newton step's curvature, or to a window of draws.
import { determinant, Matrix, solve } from 'ml-matrix';
import { bend, FORM, LOGISTIC_SCALE } from '../kernels/group-form.js';
import { mean, quantile } from '../../../numeric/summary.js';
import { ALPHA, AXES, KAPPA, ZETA } from '../coordinates.js';
import { choleskyRoot, gram } from './matrices.js';

/** The old form counts as this many draws in a window's estimate. */
const PRIOR_DRAWS = 12;

/** A draw further than this from the median of log ζ belongs to the tail, not the bulk. */
const REACH_OF_BULK = 5;

/** The tail grows with the width of the bulk, up to this share. */
const LARGEST_TAIL_SHARE = 0.2;

function ratio(numerator: number, denominator: number): number {
  return denominator > 0 ? numerator / denominator : 0;
}

/** The form for a 3 × 3 covariance of (logit α, log κ_j, bent log ζ) and the sds of log ζ's halves. */
function formOf(covariance: Matrix, leftSd: number, rightSd: number): Float64Array {
  const slope = (axis: number) => ratio(covariance.get(axis, ZETA), covariance.get(ZETA, ZETA));
  const given = (a: number, b: number) => covariance.get(a, b) - slope(a) * covariance.get(b, ZETA);
  const alphaSd = Math.sqrt(Math.max(given(ALPHA, ALPHA), 0));
  const shared = ratio(given(KAPPA, ALPHA), alphaSd);
  const form = new Float64Array(FORM.stride);
  form[FORM.zetaLeft] = LOGISTIC_SCALE * leftSd;
  form[FORM.zetaRight] = LOGISTIC_SCALE * rightSd;
  form[FORM.tailShare] = Math.min(0.4 * leftSd ** 2, LARGEST_TAIL_SHARE);
  form[FORM.alphaSlope] = slope(ALPHA);
  form[FORM.kappaSlope] = slope(KAPPA);
  form[FORM.alphaScale] = LOGISTIC_SCALE * alphaSd;
  form[FORM.kappaByAlpha] = LOGISTIC_SCALE * shared;
  form[FORM.kappaScale] =
    LOGISTIC_SCALE * Math.sqrt(Math.max(given(KAPPA, KAPPA) - shared ** 2, 0));
  return form;
}

/** `covariance` is 3 × 3, with zeros for fixed coordinates. */
export function formOfNormal(covariance: Matrix): Float64Array {
  const sd = Math.sqrt(covariance.get(ZETA, ZETA));
  return formOf(covariance, sd, sd);
}

/** The covariance of the columns of `a` with those of `b`. */
function covarianceOf(a: Matrix, b = a): Matrix {
  return a.clone().center('column').transpose().mmul(b).div(a.rows);
}

/**
 * Blends the form of the given draws, one per row and zero in fixed coordinates, into `form`.
 * Returns their centre.
 */
export function fitForm(draws: Matrix, form: Float64Array): number[] {
  const median = quantile(Float64Array.from(draws.getColumn(ZETA)).sort(), 0.5);
  const offsets = draws.getColumn(ZETA).map((zeta) => zeta - median);
  // Half of a normal has mean sd / √(2π) over all draws.
  const halfSd = (sign: number) =>
    Math.sqrt(2 * Math.PI) *
    mean(offsets.map((x) => Math.min(Math.max(sign * x, 0), REACH_OF_BULK)));

  const bent = draws.clone().setColumn(ZETA, offsets.map(bend));
  const means = bent.mean('column');
  const fitted = formOf(covarianceOf(bent.center('column')), halfSd(-1), halfSd(1));
  const weight = draws.rows / (draws.rows + PRIOR_DRAWS);
  fitted.forEach((value, i) => (form[i] += weight * (value - form[i])));
  return [
    means[ALPHA] - form[FORM.alphaSlope] * means[ZETA],
    means[KAPPA] - form[FORM.kappaSlope] * means[ZETA],
    median,
  ];
}

/** The regression of draws on probes, as the matrix that multiplies a row of probes. */
export function fitGain(draws: Matrix, probes: Matrix): Matrix {
  const centred = probes.clone().center('column');
  const spread = covarianceOf(centred);
  // Probes that hardly vary carry no news: the ridge leaves their gain near zero.
  spread.add(Matrix.eye(AXES.length).mul(0.01 + 1e-6 * spread.trace()));
  return solve(spread, covarianceOf(centred, draws));
}

/** The volume that the draws fill in the free coordinates. */
export function volumeOf(draws: Matrix, axes: number[]): number {
  const centred = draws.subMatrixColumn(axes).center('column');
  return determinant(choleskyRoot(gram(centred.transpose()).div(draws.rows)));
}
