// A class mean, or a difference of two, as weights on the groups, with one residual per subject.
// The squared residuals sum to an estimate of its variance. That is Welch's when no subject is in
// both classes, and the paired one when all are.

import type { Class } from './design.js';

export interface Contrast {
  /** The groups that the weights apply to. */
  groups: number[];
  weights: Float64Array;
  residuals: Residual[];
}

interface Residual {
  /** Which of the classes the subject is in, as bits. */
  stratum: number;
  weights: Float64Array;
}

/** The mean of `first`, less that of `second` if there is one. */
export function contrastOf(first: Class, second?: Class): Contrast {
  const sides = second ? [first, second] : [first];
  const groups = sides.flatMap(({ subjects }) => [...subjects.values()].flat());
  const place = new Map(groups.map((group, i) => [group, i]));
  const spread = (into: Float64Array, members: number[], amount: number) => {
    for (const group of members) into[place.get(group) ?? 0] += amount / members.length;
  };

  const weights = new Float64Array(groups.length);
  const residuals = new Map<string, Residual>();
  sides.forEach(({ subjects }, side) => {
    const sign = side === 0 ? 1 : -1;
    const size = subjects.size;
    const scale = sign / Math.sqrt(size * (size - 1));
    for (const [subject, members] of subjects) {
      spread(weights, members, sign / size);
      const residual = residuals.get(subject) ?? { stratum: 0, weights: weights.map(() => 0) };
      residual.stratum |= 1 << side;
      spread(residual.weights, members, scale);
      for (const others of subjects.values()) spread(residual.weights, others, -scale / size);
      residuals.set(subject, residual);
    }
  });
  return { groups, weights, residuals: [...residuals.values()] };
}

/** The sum of the squared residuals, with Satterthwaite's degrees of freedom over the strata. */
export function pooledVariance({ residuals }: Contrast, squares: number[]) {
  const strata = [1, 2, 3].map((stratum) =>
    squares.filter((_, s) => residuals[s].stratum === stratum),
  );
  const sums = strata.map((stratum) => stratum.reduce((a, b) => a + b, 0));
  const variance = sums[0] + sums[1] + sums[2];
  const spread = sums.reduce(
    (sum, part, h) => sum + part ** 2 / Math.max(strata[h].length - 1, 1),
    0,
  );
  return { variance, freedom: spread > 0 ? Math.max(variance ** 2 / spread, 1) : 1 };
}
