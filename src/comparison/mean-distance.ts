import { variance } from '../numeric/summary.js';
import type { BetaDiversity } from '../posterior/types.js';
import type { Class } from './design.js';

/** The distance between two different groups of the run. */
export type Distances = (group: number, other: number) => BetaDiversity;

export interface MeanDistance {
  subjects: number;
  observed: number;
  draws: Float64Array;
  /** By the jackknife over subjects. NaN if leaving one out leaves no pair. */
  variance: number;
  freedom: number;
}

/**
 * The mean distance from a member of one class to a member of another, or of the same. Every pair
 * of subjects counts alike, and pairs within a subject do not count.
 */
export function meanDistance(first: Class, second: Class, distances: Distances, drawCount: number) {
  const subjects = new Map<string, { sum: number; pairs: number }>();
  for (const name of [...first.subjects.keys(), ...second.subjects.keys()]) {
    subjects.set(name, { sum: 0, pairs: 0 });
  }
  const draws = new Float64Array(drawCount);
  const all = { observed: 0, sum: 0, pairs: 0 };
  for (const [subject, groups] of first.subjects) {
    for (const [partner, others] of second.subjects) {
      if (subject === partner) continue;
      const rows = groups.flatMap((group) => others.map((other) => distances(group, other)));
      let average = 0;
      for (const row of rows) {
        average += row.mean / rows.length;
        all.observed += row.observed / rows.length;
        for (let d = 0; d < drawCount; d++) draws[d] += row.draws[d] / rows.length;
      }
      for (const tally of [all, subjects.get(subject), subjects.get(partner)]) {
        if (!tally) continue;
        tally.sum += average;
        tally.pairs++;
      }
    }
  }
  const size = subjects.size;
  const without = [...subjects.values()].map(({ sum, pairs }) =>
    pairs < all.pairs ? (all.sum - sum) / (all.pairs - pairs) : NaN,
  );
  return {
    subjects: size,
    observed: all.observed / all.pairs,
    draws: draws.map((sum) => sum / all.pairs),
    variance: (variance(without) * (size - 1) ** 2) / size,
    freedom: Math.max(first === second ? size - 1 : size - 2, 1),
  } satisfies MeanDistance;
}
