import { DEFAULT_PRIORS, type ModelSpec } from '../../../src/model/priors.js';
import { logit } from '../../../src/numeric/special.js';

const priors = { ...DEFAULT_PRIORS, zeta: { mean: -1, sd: 1.5 } };

/** A table small enough to integrate over, with counts on both sides of the polynomial range. */
export const TINY = {
  // prettier-ignore
  rows: [[1, 0], [0, 1], [2, 0], [1, 3], [0, 12], [25, 9]],
  exposure: [1, 2.5],
  specs: [
    { model: 'flexible', zeta: 'learn', priors },
    { model: 'gg', zeta: 0.3, priors },
    { model: 'gamma', zeta: 'learn', priors },
  ] satisfies ModelSpec[],
};

/** A scale on which the parameter has light tails. */
export function onLogScale(name: string, value: number): number {
  if (name === 'alpha0') return -Math.log1p(-value);
  return name.startsWith('alpha') ? logit(value) : Math.log(value);
}
