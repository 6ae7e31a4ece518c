// How firmly a finding may be worded.
import type { Caution } from '../../comparison/cautions.js';
import type { Summary } from '../../numeric/summary.js';
import { named } from '../cells.js';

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

function caveatOf({ kind, column }: Caution): string {
  return {
    depth: `Sequencing depth differs with ${named(column)} too, and may be the cause; see the warning.`,
    repeats: `If samples are repeats of a few subjects, what is found for ${named(column)} is overstated; see the warning.`,
    habitat: `The habitats of the fit can by themselves make a difference with ${named(column)}; see the warning.`,
  }[kind];
}

export const caveatsOf = (cautions: readonly Caution[]) => [...new Set(cautions.map(caveatOf))];
