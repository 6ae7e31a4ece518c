import { sum } from '../../src/numeric/summary.js';

/** The entropy estimator of Chao, Wang and Jost (2013), which iNEXT uses. */
export function chaoWangJost(counts: ArrayLike<number>): number {
  const values = Array.from(counts);
  const reads = sum(values);
  const tails = new Float64Array(reads + 1);
  for (let k = reads - 1; k > 0; k--) tails[k] = tails[k + 1] + 1 / k;
  const seen = sum(values.map((count) => (count / reads) * tails[count]));
  const [ones, twos] = [1, 2].map((n) => values.filter((count) => count === n).length);
  if (ones === 0 || (ones === 1 && twos === 0)) return seen;
  const decay =
    twos > 0 ? (2 * twos) / ((reads - 1) * ones + 2 * twos) : 2 / ((reads - 1) * (ones - 1) + 2);
  // Their second term, as the tail Σ_(r ≥ n) (1 − A)^(r − n + 1) / r of the series for −log A.
  let unseen = 0;
  for (let r = reads, power = 1 - decay; power > 1e-12; r++, power *= 1 - decay)
    unseen += power / r;
  return seen + (ones / reads) * unseen;
}
