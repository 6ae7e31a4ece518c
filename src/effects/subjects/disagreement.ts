// An intercept for each subject does not cover all that makes a subject's samples alike: subjects
// respond differently, and drift and bloom over time. So each effect's deviance is divided by how
// much more the subjects disagree about it than the model expects. That ratio rests on few
// subjects, so it is drawn towards those of the other species, as limma does with variances.

import gammaln from '@stdlib/math-base-special-gammaln';
import { logPrior } from '../../model/priors.js';
import { addOuter, dot, invert, multiply } from '../../numeric/linear.js';
import type { Contribution, Normal } from './species.js';

/** A ratio of variances, known as well as one that rests on `degrees` normal values. */
export interface Disagreement {
  ratio: number;
  degrees: number;
}

export interface OwnDisagreement extends Disagreement {
  /** The information over what is left of it for residuals: n / (n − p) in a balanced design. */
  leastRatio: number;
}

const PRIORS = { logRatio: { mean: 0, sd: 1.5 }, logDegrees: { mean: 2, sd: 1.5 } };
const RANGES = { logRatio: [-2, 6], logDegrees: [0, 7] };
const SECTION_STEPS = 18;
/** With less of an effect's information left over for checking it, the subjects cannot disagree. */
const LEAST_RESIDUAL = 0.01;

/**
 * For each effect, its sandwich variance over what the model expects of that. With F the whole
 * information and a its inverse's column, subject s shifts the estimate by a·score_s. The model
 * gives these shifts the covariance Γ_st = δ_st a·b_s − b_s F⁻¹ b_t, where b_s = information_s a,
 * and so (tr Γ)² / tr Γ² degrees of freedom.
 */
export function disagreements(
  subjects: Contribution[],
  priors: readonly Normal[],
): OwnDisagreement[] {
  const size = subjects[0].score.length;
  const whole = new Float64Array(size * size);
  for (let i = 0; i < size; i++) whole[i * (size + 1)] = priors[i].sd ** -2;
  for (const { information } of subjects) information.forEach((value, i) => (whole[i] += value));
  const inverse = invert(whole, size);

  return Array.from({ length: size - 1 }, (_, effect) => {
    const column = inverse.subarray((effect + 1) * size, (effect + 2) * size);
    const outer = new Float64Array(size * size);
    const pulls = subjects.map(({ information }) => multiply(information, column));
    for (const pull of pulls) addOuter(outer, pull, 1);
    let [observed, total, trace, traceOfSquare] = [0, 0, 0, 0];
    pulls.forEach((pull, s) => {
      const own = dot(column, pull);
      const spread = multiply(inverse, pull);
      const fitted = dot(pull, spread);
      observed += dot(column, subjects[s].score) ** 2;
      total += own;
      trace += own - fitted;
      traceOfSquare += own * (own - 2 * fitted) + dot(spread, multiply(outer, spread));
    });
    const leastRatio = total > 0 ? total / Math.max(trace, LEAST_RESIDUAL * total) : 1;
    return trace > LEAST_RESIDUAL * column[effect + 1]
      ? { ratio: observed / trace, degrees: trace ** 2 / traceOfSquare, leastRatio }
      : { ratio: 1, degrees: 0, leastRatio };
  });
}

/** The scaled F law that fits the species' ratios best, as the knowledge that it adds to each. */
export function typicalDisagreement(all: readonly Disagreement[]): Disagreement {
  const known = all.filter(({ degrees }) => degrees > 0);
  const atDegrees = (logDegrees: number) => {
    const d = Math.exp(logDegrees);
    const constant = known.reduce(
      (sum, { degrees }) => sum + gammaln((d + degrees) / 2) - gammaln(d / 2),
      logPrior(PRIORS.logDegrees, logDegrees),
    );
    return highest(RANGES.logRatio, (logRatio) => {
      const scale = d * Math.exp(logRatio);
      const term = ({ ratio, degrees }: Disagreement) =>
        degrees * Math.log(scale) + (d + degrees) * Math.log1p((degrees * ratio) / scale);
      const prior = logPrior(PRIORS.logRatio, logRatio);
      return known.reduce((sum, own) => sum - 0.5 * term(own), constant + prior);
    });
  };
  const { at } = highest(RANGES.logDegrees, (logDegrees) => atDegrees(logDegrees).value);
  return { ratio: Math.exp(atDegrees(at).at), degrees: Math.exp(at) };
}

/** Subjects that agree by chance make no effect surer, and one subject alone makes none sure. */
export function moderate(own: OwnDisagreement, typical: Disagreement): Disagreement {
  const degrees = own.degrees + typical.degrees;
  const ratio = (own.degrees * own.ratio + typical.degrees * typical.ratio) / degrees;
  return { ratio: Math.max(1, own.leastRatio, ratio), degrees };
}

/** Student's log density in place of the normal's −root² / 2. */
export function temperedLogLikelihood(root: number, { ratio, degrees }: Disagreement): number {
  return -0.5 * (degrees + 1) * Math.log1p(root ** 2 / (degrees * ratio));
}

/** The peak of a function that has one, by golden sections. */
function highest([low, high]: number[], f: (x: number) => number) {
  const share = (3 - Math.sqrt(5)) / 2;
  let at = low + share * (high - low);
  let value = f(at);
  for (let step = 0; step < SECTION_STEPS; step++) {
    let x = at + share * (high - at > at - low ? high - at : low - at);
    const tried = f(x);
    if (tried > value) [at, x, value] = [x, at, tried];
    if (x < at) low = x;
    else high = x;
  }
  return { at, value };
}
