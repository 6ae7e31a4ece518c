import type { Evaluation } from '../../../src/evaluation/types.js';
import type { FitOptions } from '../../../src/fit/options.js';

/** Scores of an independent implementation, fitted to one half of Dorado and tested on the other. */
export interface HeldOutReference {
  options: FitOptions;
  logLikelihood: number;
  newSpecies: [low: number, high: number];
  meanKs?: number;
  brayCurtisRates?: number;
}

const PAPER = { zeta: 1, exposure: 100 };

// prettier-ignore
export const DORADO_HELD_OUT: HeldOutReference[] = [
  { options: { model: 'gg', ...PAPER }, logLikelihood: -22684, newSpecies: [141, 196], meanKs: 0.041, brayCurtisRates: 0.596 },
  { options: { model: 'gamma', ...PAPER }, logLikelihood: -23848, newSpecies: [43, 75], meanKs: 0.118, brayCurtisRates: 0.65 },
  { options: { model: 'gg', zeta: 1 }, logLikelihood: -24662, newSpecies: [126, 176] },
  { options: { model: 'gg' }, logLikelihood: -22599, newSpecies: [129, 183], meanKs: 0.037, brayCurtisRates: 0.6 },
  { options: { model: 'gamma' }, logLikelihood: -22811, newSpecies: [88, 133], meanKs: 0.075, brayCurtisRates: 0.606 },
  { options: { model: 'flexible', detection: 'none', habitat: 'none' }, logLikelihood: -22509, newSpecies: [37, 69] },
];

/** The 2.5% quantile of n normal values has a standard error of 2.67 sd / √n. */
const QUANTILE_ERROR = 2.67;
const REFERENCE_DRAWS = 500;

/** The scores that lie too far from the reference: over 5, 0.01, or 4 standard errors. */
export function misses(reference: HeldOutReference, scores: Evaluation): string[] {
  const { logLikelihood, meanKs, newSpecies } = scores;
  const [low, high] = reference.newSpecies;
  const error = (QUANTILE_ERROR * newSpecies.sd) / Math.sqrt(REFERENCE_DRAWS);
  const gaps: [string, number, number][] = [
    ['log-likelihood', logLikelihood.mean - reference.logLikelihood, 5],
    ['mean KS', meanKs - (reference.meanKs ?? meanKs), 0.01],
    // The reference is rounded to whole species.
    ['lower end', newSpecies['q2.5'] - low, 0.5 + 4 * error],
    ['upper end', newSpecies['q97.5'] - high, 0.5 + 4 * error],
  ];
  return gaps
    .filter(([, gap, allowed]) => !(Math.abs(gap) <= allowed))
    .map(([name, gap]) => `${name} is off by ${gap.toPrecision(3)}`);
}
