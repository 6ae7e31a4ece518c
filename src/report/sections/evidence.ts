// How firmly a finding may be worded.
import type { Caution } from '../../comparison/cautions.js';
import type { Summary } from '../../numeric/summary.js';

export type Evidence = 'none' | 'weak' | 'clear';

export const LEVELS = { weak: 0.05, clear: 0.01 };
/** An interval all but touches zero if its near end is within this share of the estimate. */
const MARGIN = 0.05;

export const NOT_SAME = 'That does not show that they are the same.';

/** No firmer than the p-value, the interval if there is one, or the habitats of the fit allow. */
export function evidenceOf(p: number, cautions: readonly Caution[], estimate?: Summary): Evidence {
  const nearEnd = estimate
    ? Math.min(estimate['q2.5'] / estimate.mean, estimate['q97.5'] / estimate.mean)
    : 1;
  if (!(p < LEVELS.weak && nearEnd > 0)) return 'none';
  const isCircular = cautions.some(({ kind }) => kind === 'habitat');
  return p < LEVELS.clear && nearEnd > MARGIN && !isCircular ? 'clear' : 'weak';
}

const CAVEATS = {
  depth: 'Sequencing depth differs too, and may be the cause; see the warning.',
  repeats:
    'Samples look like repeats of a few subjects, and if so this is overstated; see the warning.',
  habitat: 'The habitats of the fit can make this difference by themselves; see the warning.',
};

export const caveatsOf = (cautions: readonly Caution[]) => [
  ...new Set(cautions.map(({ kind }) => CAVEATS[kind])),
];
