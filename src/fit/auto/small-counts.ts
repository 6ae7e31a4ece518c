// Whether a set of counts has fewer small ones than untouched reads would give.
import betainc from '@stdlib/math-base-special-betainc';
import gammainc from '@stdlib/math-base-special-gammainc';
import { quantile } from '../../numeric/summary.js';

/** Each pair sets the counts up to its first against those from there up to its second. */
// prettier-ignore
const RANGES = [[1, 2], [1, 4], [1, 8], [2, 8], [4, 16], [8, 32], [16, 64]];
const LARGEST = 64;

/** The bound on a rise is far from tight for most tables, so its test can afford the wider level. */
const RISE_LEVEL = 0.01;
const KINK_LEVEL = 0.002;

export interface Shortage {
  /** Counts up to this one are too few. */
  upTo: number;
  found: number;
  /** The least that the larger counts lead one to expect. */
  expected: number;
}

/**
 * Poisson counts from any mixture of rates have f₁ ≥ 2 f₂² / 3 f₃ in expectation, by the inequality
 * of Cauchy and Schwarz. The test is the likelihood ratio against the nearest means that obey it,
 * which are f₁ + x, f₂ − 2x and f₃ + x.
 */
function kink(frequencies: Float64Array): Shortage | undefined {
  const [, ones, twos, threes] = frequencies;
  const excess = twos ** 2 - 1.5 * ones * threes;
  if (excess <= 0) return undefined;
  const slope = 4 * twos + 1.5 * (ones + threes);
  const x = (slope - Math.sqrt(slope ** 2 - 10 * excess)) / 5;
  const term = (found: number, shift: number) => found && -found * Math.log1p(shift / found);
  const logRatio = term(ones, x) + term(twos, -2 * x) + term(threes, x);
  const chance = gammainc(Math.max(logRatio, 0), 0.5, true, true) / 2;
  return chance < KINK_LEVEL ? { upTo: 1, found: ones, expected: ones + x } : undefined;
}

/**
 * Rates with a gamma law of shape s give frequencies that rise no faster than Γ(n + s) / n!. Widely
 * spread counts mean a small s: the quartiles of a gamma law lie about 1.6 / s apart on a log scale.
 */
function rise(frequencies: Float64Array, sorted: Float64Array): Shortage | undefined {
  const spread = Math.log(quantile(sorted, 0.75) / quantile(sorted, 0.25));
  const shape = 1.6 / Math.max(spread, 0.1);
  const [found, bound] = [[0], [0]];
  for (let n = 1, weight = 1; n <= LARGEST; weight *= (n + shape) / ++n) {
    found.push(found[n - 1] + frequencies[n]);
    bound.push(bound[n - 1] + weight);
  }
  const [least] = RANGES.map(([upTo, end]) => {
    const [small, larger] = [found[upTo], found[end] - found[upTo]];
    const share = bound[upTo] / bound[end];
    // The lower tail of Binomial(small + larger, share).
    const chance = larger > 0 ? betainc(1 - share, larger, small + 1) : 1;
    return { upTo, found: small, expected: (larger * share) / (1 - share), chance };
  }).sort((a, b) => a.chance - b.chance);
  return least.chance < RISE_LEVEL ? least : undefined;
}

/** A lack of small counts that sampling noise does not explain, if there is one. */
export function findShortage(counts: ArrayLike<number>): Shortage | undefined {
  const sorted = Float64Array.from(counts).sort();
  const frequencies = new Float64Array(LARGEST + 1);
  for (const count of sorted) if (count <= LARGEST) frequencies[count]++;
  return rise(frequencies, sorted) ?? kink(frequencies);
}
