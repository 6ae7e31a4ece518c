// Species move together between subjects, so a chance grouping of a few subjects shifts many at
// once, and the shared prior takes them for independent witnesses of real effects. Simes' test of
// "no species changes" stays valid under such dependence, and a term must pass it first.

import betainc from '@stdlib/math-base-special-betainc';
import type { Disagreement } from './disagreement.js';
import { interpolate, type Profile } from './species.js';

/** The two-sided p-value of no effect, from Student's law. */
export function pValue({ effects, roots }: Profile, { ratio, degrees }: Disagreement): number {
  const square = interpolate(effects, roots, 0) ** 2 / ratio;
  return betainc(degrees / (degrees + square), degrees / 2, 0.5);
}

export function simesTest(pValues: readonly number[]): number {
  return pValues
    .toSorted((a, b) => a - b)
    .reduce((least, p, rank) => Math.min(least, (p * pValues.length) / (rank + 1)), 1);
}
