// How subjects scatter round a species' intercept, in units of their standard deviation. Both laws
// are log-concave, so a subject's intercept has one mode, and both peak at 0.

import gammaln from '@stdlib/math-base-special-gammaln';
import { logistic, softplus } from '../../numeric/special.js';

/** Minus the log of √2π times the density, and its first three derivatives. */
export type SubjectLaw = (v: number) => [number, number, number, number];

export const normalLaw: SubjectLaw = (v) => [0.5 * v * v, v, 1, 0];

/** The rates of the lower and the upper tail, and the standard deviation that they give. */
const [LOWER, UPPER, SD] = [0.5, 2, 2.3621];
const LOG_BETA = gammaln(LOWER) + gammaln(UPPER) - gammaln(LOWER + UPPER);
const CONSTANT = LOG_BETA - Math.log(SD * Math.sqrt(2 * Math.PI));

/**
 * The log of an F(1, 4) variate. A species' carriers hold it at like shares, and other subjects lie
 * far below or lack it. A normal law must stretch to reach these, and then sees little in the carriers.
 */
export const skewedLaw: SubjectLaw = (v) => {
  const w = SD * v + Math.log(LOWER / UPPER);
  const p = logistic(w);
  const bend = SD ** 2 * (LOWER + UPPER) * p * (1 - p);
  return [
    (LOWER + UPPER) * softplus(w) - LOWER * w + CONSTANT,
    SD * ((LOWER + UPPER) * p - LOWER),
    bend,
    SD * bend * (1 - 2 * p),
  ];
};
